package dev.tenon.sql.session;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.statement.Placement;
import dev.tenon.sql.statement.meter.Figures;
import dev.tenon.sql.statement.meter.Modelled;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.device.model.Emulation;
import dev.tenon.storage.device.preset.Presets;
import dev.tenon.storage.store.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** {@code sys.devices} and {@code sys.device_parameters}. */
final class DeviceTables {
  private static final double BYTES_PER_MEGABYTE = 1e6;

  private DeviceTables() {}

  static SystemTable devices(Store store, Catalog catalog, Supplier<Figures> previous) {
    return new SystemTable(
        ImmutableList.<Column>builder()
            .addAll(SystemTables.columns(DataType.VARCHAR, "name", "preset", "tables"))
            .addAll(SystemTables.columns(DataType.DOUBLE, "read_mb_per_s", "write_mb_per_s"))
            .addAll(
                SystemTables.columns(
                    DataType.BIGINT,
                    "capacity_bytes",
                    "used_bytes",
                    "pages_read",
                    "pages_written",
                    "erases"))
            .addAll(SystemTables.columns(DataType.DOUBLE, "write_amplification"))
            .addAll(SystemTables.columns(DataType.VARCHAR, "last_busy", "parameters"))
            .build(),
        () -> {
          Modelled last = previous.get().modelled();
          return Lists.transform(Placement.names(catalog), name -> row(store, catalog, name, last));
        });
  }

  private static List<@Nullable Object> row(
      Store store, Catalog catalog, String name, @Nullable Modelled last) {
    DeviceProfile profile = store.profile(name);
    Emulation device = store.device(name) instanceof Emulation emulated ? emulated : null;
    int pageBytes = store.file().pageBytes();
    return Arrays.<@Nullable Object>asList(
        name,
        device == null ? Presets.FILE : device.specification().preset(),
        String.join(",", Placement.tablesOn(catalog, name)),
        Math.rint(profile.readBytesPerSecond() / BYTES_PER_MEGABYTE),
        Math.rint(profile.writeBytesPerSecond() / BYTES_PER_MEGABYTE),
        device == null ? null : device.capacityBytes(),
        device == null ? null : device.usedBytes(),
        device == null ? null : device.traffic().pages(IoCounters.Kind.READ, pageBytes),
        device == null ? null : device.traffic().pages(IoCounters.Kind.WRITTEN, pageBytes),
        device == null ? null : device.wear().erases(),
        device == null ? null : device.wear().writeAmplification(),
        last == null ? null : last.busyText(name),
        device == null
            ? null
            : device.specification().texts().entrySet().stream()
                .map(value -> value.getKey().name() + "=" + value.getValue())
                .collect(Collectors.joining(", ")));
  }

  static SystemTable parameters(Store store, Catalog catalog) {
    return new SystemTable(
        SystemTables.columns(DataType.VARCHAR, "device", "name", "value", "allowed", "description"),
        () -> {
          List<List<String>> rows = new ArrayList<>();
          for (String name : Placement.names(catalog)) {
            if (store.device(name) instanceof Emulation device) {
              device
                  .specification()
                  .texts()
                  .forEach(
                      (parameter, value) ->
                          rows.add(
                              List.of(
                                  name,
                                  parameter.name(),
                                  value,
                                  parameter.range(),
                                  parameter.description())));
            }
          }
          return rows;
        });
  }
}
