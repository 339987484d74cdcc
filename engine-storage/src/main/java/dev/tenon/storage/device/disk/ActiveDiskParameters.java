package dev.tenon.storage.device.disk;

import com.google.common.collect.ImmutableList;
import dev.tenon.storage.device.model.DeviceParameter;
import dev.tenon.storage.device.model.Unit;

/** The parameters of an array of active disks. */
public final class ActiveDiskParameters {
  static final DeviceParameter READ_RATE = rate("read_rate", "How fast one disk reads.");
  static final DeviceParameter WRITE_RATE = rate("write_rate", "How fast one disk writes.");
  static final DeviceParameter LINK_RATE =
      rate("link_rate", "The speed of one disk's way to the bus.");
  static final DeviceParameter BUS_RATE =
      rate("bus_rate", "The speed of the shared bus, for every disks_per_bus disks.");
  static final DeviceParameter DISKS_PER_BUS =
      new DeviceParameter(
          "disks_per_bus", Unit.COUNT, "1", "256", "The bus grows by bus_rate for so many disks.");
  static final DeviceParameter SMALL_BUS_SHARE =
      new DeviceParameter(
          "small_bus_share",
          Unit.PERCENT,
          "1",
          "100",
          "How much of bus_rate an array of fewer disks has.");
  static final DeviceParameter DISK_SPEED =
      new DeviceParameter(
          "disk_speed", Unit.MEGAHERTZ, "0.01", "100000", "The speed of each disk's processor.");
  static final DeviceParameter DISK_MEMORY =
      new DeviceParameter("disk_memory", Unit.SIZE, "1MB", "2GB", "The memory of each disk.");

  public static final ImmutableList<DeviceParameter> ALL =
      ImmutableList.of(
          DeviceParameter.CAPACITY,
          DiskParameters.DISKS,
          DiskParameters.STRIPE_SIZE,
          DiskParameters.TRACK_SEEK_TIME,
          DiskParameters.SEEK_TIME,
          DiskParameters.RPM,
          READ_RATE,
          WRITE_RATE,
          LINK_RATE,
          BUS_RATE,
          DISKS_PER_BUS,
          SMALL_BUS_SHARE,
          DISK_SPEED,
          DISK_MEMORY,
          DeviceParameter.WRITE_PENALTY,
          DeviceParameter.HOST_SPEED);

  private ActiveDiskParameters() {}

  private static DeviceParameter rate(String name, String description) {
    return new DeviceParameter(name, Unit.MEGABYTES_PER_SECOND, "0.1", "100000", description);
  }
}
