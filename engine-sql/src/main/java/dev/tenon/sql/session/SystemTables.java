package dev.tenon.sql.session;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.sql.binder.BoundQuery;
import dev.tenon.sql.statement.meter.Figures;
import dev.tenon.sql.statement.meter.Modelled;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Subject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The tables of the {@code sys} schema. */
final class SystemTables {
  static final String SCHEMA = "sys";

  private SystemTables() {}

  /** Takes a name as {@link BoundQuery#relationsUsed} gives it. */
  static boolean isSystemTable(String name) {
    return name.startsWith(SCHEMA + ".") || name.startsWith(InformationSchema.SCHEMA + ".");
  }

  static Map<String, SystemTable> all(
      Database database, Catalog catalog, Settings settings, Supplier<Figures> previous) {
    return ImmutableMap.of(
        "device_parameters", DeviceTables.parameters(database.store(), catalog),
        "devices", DeviceTables.devices(database.store(), catalog, previous),
        "join_algorithms", joinAlgorithms(database.algorithms()),
        "last_query", lastQuery(previous),
        "settings", settings(settings, database.algorithms()));
  }

  static List<Column> columns(DataType type, String... names) {
    return Arrays.stream(names).map(name -> new Column(name, type, true)).toList();
  }

  static SystemTable settings(Settings settings, JoinAlgorithms algorithms) {
    return new SystemTable(
        columns(DataType.VARCHAR, "name", "value", "default_value", "scope", "description"),
        () ->
            Lists.transform(
                algorithms.settings(),
                setting ->
                    List.of(
                        setting.name(),
                        settings.text(setting),
                        setting.defaultText(),
                        setting.scope().name().toLowerCase(Locale.ROOT),
                        setting.description())));
  }

  static SystemTable comments(Catalog catalog, SearchPath path) {
    return new SystemTable(
        columns(DataType.VARCHAR, "kind", "schema_name", "relation", "name", "comment"),
        () -> {
          List<List<@Nullable Object>> rows = new ArrayList<>();
          catalog
              .comments()
              .forEach(
                  (subject, text) -> {
                    boolean whole = subject.kind() == Subject.Kind.SCHEMA;
                    QualifiedName owner =
                        whole
                            ? new QualifiedName(subject.owner(), "")
                            : catalog.nameOf(subject.owner());
                    if (path.sees(owner.schema())) {
                      rows.add(
                          Arrays.<@Nullable Object>asList(
                              SchemaScript.kindOf(catalog, subject),
                              RelationInfo.shown(owner.schema()),
                              Strings.emptyToNull(owner.name()),
                              Strings.emptyToNull(subject.part()),
                              text));
                    }
                  });
          return rows;
        });
  }

  private static SystemTable joinAlgorithms(JoinAlgorithms algorithms) {
    return new SystemTable(
        columns(DataType.VARCHAR, "name", "description"),
        () -> {
          checkPlugIns(algorithms);
          return Lists.transform(
              algorithms.all(),
              algorithm ->
                  Arrays.asList(
                      algorithm.name(),
                      JoinAlgorithms.guard(algorithm.name(), algorithm::description)));
        });
  }

  static void checkPlugIns(JoinAlgorithms algorithms) {
    if (!algorithms.faults().isEmpty()) {
      throw new TenonException(SqlState.PLUGIN_FAILURE, String.join("; ", algorithms.faults()));
    }
  }

  private static SystemTable lastQuery(Supplier<Figures> previous) {
    return new SystemTable(
        ImmutableList.<Column>builder()
            .addAll(columns(DataType.DOUBLE, "elapsed_ms", "modelled_ms"))
            .addAll(
                columns(
                    DataType.BIGINT,
                    "pages_read",
                    "pages_reread",
                    "pages_written",
                    "bytes_spilled",
                    "bus_bytes",
                    "peak_memory_bytes"))
            .addAll(columns(DataType.VARCHAR, "join_algorithms"))
            .addAll(columns(DataType.BIGINT, "erases"))
            .addAll(columns(DataType.DOUBLE, "write_amplification"))
            .addAll(columns(DataType.VARCHAR, "busy"))
            .build(),
        () -> List.of(row(previous.get())));
  }

  private static List<@Nullable Object> row(Figures figures) {
    Modelled modelled = figures.modelled();
    return Arrays.<@Nullable Object>asList(
        figures.elapsedMillis(),
        modelled == null ? null : modelled.millis(),
        figures.pagesRead(),
        figures.pagesReread(),
        figures.pagesWritten(),
        figures.bytesSpilled(),
        modelled == null ? figures.busBytes() : modelled.busBytes(),
        figures.peakMemoryBytes(),
        String.join(",", figures.joinAlgorithms()),
        modelled == null ? null : modelled.wear().erases(),
        modelled == null ? null : modelled.wear().writeAmplification(),
        modelled == null ? null : modelled.busyText());
  }
}
