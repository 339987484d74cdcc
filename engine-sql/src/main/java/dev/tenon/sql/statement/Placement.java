package dev.tenon.sql.statement;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.scan.IndexScanOperator;
import dev.tenon.operators.scan.ScanOperator;
import dev.tenon.sql.parser.Alteration;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.calcite.sql.SqlIdentifier;

/** CREATE DEVICE and DROP DEVICE, and the questions of which device a name or statement means. */
public final class Placement {
  private static final String DEVICE = "device";
  private static final String LAYOUT = "layout";

  private Placement() {}

  static void create(WriteTransaction transaction, SqlStatement.CreateDevice statement) {
    if (names(transaction.catalog()).contains(statement.name())) {
      throw new TenonException(
          SqlState.DUPLICATE_OBJECT, "device " + statement.name() + " already exists");
    }
    transaction.createDevice(statement.name(), statement.options());
  }

  static void drop(
      StatementContext context, WriteTransaction transaction, SqlStatement.DropDevice statement) {
    Catalog catalog = transaction.catalog();
    String name = statement.name();
    if (name.equals(Table.MAIN_DEVICE)) {
      throw new TenonException(SqlState.NOT_PERMITTED, "the main device cannot be dropped");
    } else if (statement.ifExists() && !catalog.devices().containsKey(name)) {
      return;
    }
    List<String> tables = tablesOn(catalog, device(catalog, name));
    if (!tables.isEmpty()) {
      throw new TenonException(
          SqlState.DEPENDENT_OBJECTS,
          "cannot drop device "
              + name
              + ": table "
              + tables.get(0)
              + " is on it; drop that first, or move it with ALTER TABLE ... SET (device = 'main')");
    } else if (context.settings().get(Settings.TEMP_DEVICE).equals(name)) {
      throw new TenonException(
          SqlState.OBJECT_IN_USE,
          "cannot drop device " + name + ": it is this connection's temp_device");
    }
    transaction.setCatalog(catalog.withDevice(name, null));
  }

  /** The main device, then those that the user has created. */
  public static List<String> names(Catalog catalog) {
    return ImmutableList.<String>builder()
        .add(Table.MAIN_DEVICE)
        .addAll(catalog.devices().keySet())
        .build();
  }

  /** Returns the name if there is such a device. */
  public static String device(Catalog catalog, String name) {
    List<String> names = names(catalog);
    if (!names.contains(name)) {
      throw new TenonException(
          SqlState.UNDEFINED_OBJECT,
          "there is no device "
              + name
              + "; the devices are "
              + String.join(", ", names)
              + ", and CREATE DEVICE adds one");
    }
    return name;
  }

  /** A table without rows, with the layout and device that some options give it. */
  public static Table placed(Catalog catalog, Table table, Map<String, String> options) {
    for (String option : options.keySet()) {
      if (!option.equals(LAYOUT) && !option.equals(DEVICE)) {
        throw new TenonException(
            SqlState.INVALID_PARAMETER,
            "a table has no option " + option + "; the options are layout and device");
      }
    }
    String name = options.getOrDefault(LAYOUT, table.layout().name());
    Layout layout =
        Arrays.stream(Layout.values())
            .filter(known -> known.name().equalsIgnoreCase(name))
            .findFirst()
            .orElseThrow(
                () ->
                    new TenonException(
                        SqlState.INVALID_PARAMETER,
                        "'" + name + "' is not a layout: expected 'row' or 'pax'"));
    return table.emptied(
        table.columns(), layout, device(catalog, options.getOrDefault(DEVICE, table.device())));
  }

  /** Tape can only be appended to, and read in order. */
  public static void refuseOnTape(StatementContext context, Table table, String what) {
    if (context.store().profile(table.device()).isTape()) {
      throw TenonException.unsupported(what + " on tape (" + table.label() + ")");
    }
  }

  public static List<String> tablesOn(Catalog catalog, String device) {
    return catalog.tables().values().stream()
        .filter(table -> table.device().equals(device))
        .map(Table::name)
        .toList();
  }

  /** The devices that a query may spill to or read from. */
  public static List<String> usedBy(
      StatementContext context, Catalog catalog, CompiledQuery query) {
    List<String> devices =
        new ArrayList<>(List.of(device(catalog, context.settings().get(Settings.TEMP_DEVICE))));
    if (!catalog.devices().isEmpty()) {
      query
          .plan()
          .root()
          .descendants()
          .forEach(
              node -> {
                if (node.operator() instanceof ScanOperator scan) {
                  devices.add(scan.table().device());
                } else if (node.operator() instanceof IndexScanOperator indexed) {
                  devices.add(indexed.scan().table().device());
                }
              });
    }
    return devices;
  }

  /** The devices that any statement may use, apart from the main one. A bad name is left out. */
  public static List<String> usedBy(
      StatementContext context, Catalog catalog, SqlStatement statement) {
    if (statement instanceof SqlStatement.Explain explain) {
      return explain.analyze() ? usedBy(context, catalog, explain.statement()) : List.of();
    } else if (catalog.devices().isEmpty()) {
      return List.of();
    }
    List<String> devices = new ArrayList<>();
    Consumer<SqlIdentifier> target =
        name ->
            context
                .path()
                .find(catalog, name)
                .map(catalog.tables()::get)
                .map(Table::device)
                .ifPresent(devices::add);
    if (statement instanceof SqlStatement.Change change) {
      target.accept(change.table());
    } else if (statement instanceof SqlStatement.CopyFrom copy) {
      target.accept(copy.table());
    } else if (statement instanceof SqlStatement.CreateIndex create) {
      target.accept(create.table());
    } else if (statement instanceof SqlStatement.AlterTable alter) {
      target.accept(alter.name());
      Iterables.filter(alter.actions(), Alteration.SetOptions.class)
          .forEach(set -> devices.add(set.options().getOrDefault(DEVICE, Table.MAIN_DEVICE)));
    } else if (statement instanceof SqlStatement.Vacuum
        || statement instanceof SqlStatement.LockingQuery
        || statement instanceof SqlStatement.Backup
        || statement instanceof SqlStatement.CheckDatabase) {
      return names(catalog);
    } else if (statement instanceof SqlStatement.CreateTableAs create) {
      if (!create.isTemporary()
          && !Names.isFree(
              catalog, context.path().forNew(catalog, create.name()), create.ifNotExists())) {
        return List.of();
      }
      devices.add(create.options().getOrDefault(DEVICE, Table.MAIN_DEVICE));
    }
    if (!devices.isEmpty()) {
      // An index may be sorted, and a foreign key may lead to any table that has one.
      devices.add(context.settings().get(Settings.TEMP_DEVICE));
      catalog
          .tables()
          .values()
          .forEach(
              table ->
                  table
                      .rules()
                      .foreignKeys()
                      .forEach(
                          key ->
                              devices.addAll(
                                  List.of(table.device(), catalog.table(key.parent()).device()))));
    }
    if (Source.isIn(statement)) {
      Source source = new Source(context, catalog, statement);
      devices.addAll(
          source.parameterTypes().needsValues()
              ? names(catalog)
              : usedBy(context, catalog, source.query(Map.of())));
    }
    devices.retainAll(names(catalog));
    return devices;
  }
}
