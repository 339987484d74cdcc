package dev.tenon.operators.join.active;

import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.StoredInput;
import dev.tenon.operators.offload.OffloadSettings;
import dev.tenon.storage.device.DeviceProfile;
import java.util.Optional;

/** What all joins on active disks need. */
final class ActiveDiskRule {
  private ActiveDiskRule() {}

  /** Why a join cannot use a device's processors, if it cannot. */
  static Optional<String> obstacle(JoinFacts join, DeviceProfile device) {
    if (!device.hasActiveDisks()) {
      return Optional.of("it runs only on active disks");
    }
    return join.settings().get(OffloadSettings.OFFLOAD) == OffloadSettings.Mode.OFF
        ? Optional.of("offload is off")
        : Optional.empty();
  }

  /** The device of the probe rows: their table's, or else where joins below would leave them. */
  static DeviceProfile probeDevice(JoinFacts join) {
    return join.probe().stored().map(StoredInput::device).orElse(join.spillDevice());
  }
}
