package dev.tenon.operators.join.active;

import dev.tenon.core.setting.Setting;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.device.MediumProfile;
import java.util.List;
import java.util.OptionalDouble;

/** Shares the keys between the disks and the host, so that both finish at about the same time. */
public final class ActiveHashJoin extends BucketJoin {
  private static final Setting<OptionalDouble> RHO =
      new Setting<>(
          "active_hash_rho",
          Setting.Scope.CONNECTION,
          "auto",
          "The share of active_hash's keys that the disks join; auto follows the processors' speeds.",
          ActiveHashJoin::share);

  private static OptionalDouble share(String text) {
    if (text.equalsIgnoreCase("auto")) {
      return OptionalDouble.empty();
    }
    Double share = com.google.common.primitives.Doubles.tryParse(text);
    if (share == null || !(share >= 0 && share <= 1)) {
      throw new IllegalArgumentException("a number from 0 to 1, or auto");
    }
    return OptionalDouble.of(share);
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(RHO);
  }

  @Override
  public String name() {
    return "active_hash";
  }

  @Override
  public String description() {
    return "Active disks join a share of the buckets while the host joins the rest.";
  }

  @Override
  double diskShare(JoinFacts join) {
    return join.setting(RHO).orElseGet(() -> balancedShare(join));
  }

  /** Equation 8, raised to meet inequality 10 if inequality 11 does not hold. */
  private static double balancedShare(JoinFacts join) {
    DeviceProfile device = join.spillDevice();
    MediumProfile.ActiveDisks disks = device.activeDisks();
    double diskSpeed = device.disks() * disks.cyclesPerSecond();
    double hostSpeed = join.workers() * device.cyclesPerSecond();
    double share = diskSpeed / (diskSpeed + hostSpeed);
    boolean hostOutrunsBus = hostSpeed / BucketCost.cyclesPerByte(join) > disks.busBytesPerSecond();
    return hostOutrunsBus
        ? Math.max(
            share, 1 - disks.busBytesPerSecond() / (device.disks() * disks.readBytesPerSecond()))
        : share;
  }
}
