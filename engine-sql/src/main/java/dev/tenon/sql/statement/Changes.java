package dev.tenon.sql.statement;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.store.Version;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.table.TableLoader;
import dev.tenon.storage.upkeep.Upkeep;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs the statements that change rows, views and devices. A batch succeeds whole or not at all.
 */
public final class Changes {
  /** Runs the query behind a statement. */
  public static final Runner PLAIN = StatementContext::run;

  private Changes() {}

  /** A way to run the query behind a statement; EXPLAIN ANALYZE measures it too. */
  public interface Runner {
    void run(
        StatementContext context, CompiledQuery query, List<@Nullable Object> arguments, Sink sink);

    default boolean isProfiled() {
      return false;
    }
  }

  /** Runs an INSERT, UPDATE or DELETE, compiled for the state that it finds. */
  public static List<Long> changeRows(
      StatementContext context,
      Function<Version, RowChange> compiled,
      List<List<@Nullable Object>> runs,
      Runner runner,
      Returned returned) {
    // A profile is printed as it is made, so its statement must not run twice.
    return context
        .transactions()
        .write(
            context,
            runner.isProfiled(),
            transaction -> {
              returned.clear();
              storeOnEmulatedDevices(context, transaction);
              List<Long> counts = new ArrayList<>(runs.size());
              do {
                compiled
                    .apply(transaction.version())
                    .applyWhileSuited(context, transaction, runs, runner, returned, counts);
              } while (counts.size() < runs.size());
              storeOnEmulatedDevices(context, transaction);
              return counts;
            });
  }

  /** Rows go straight to an emulated device's pages, so that a statement is charged for its own. */
  static void storeOnEmulatedDevices(StatementContext context, WriteTransaction transaction) {
    if (!context.meter().isModelled() && transaction.catalog().devices().isEmpty()) {
      return;
    }
    for (Table table : transaction.catalog().tables().values()) {
      if (table.pendingBytes() > 0
          && (context.store().device(table.device()).isEmulated()
              || context.store().device(Table.MAIN_DEVICE).isEmulated())) {
        Upkeep.store(context.worker(), transaction, table.name());
      }
    }
  }

  /** What must wait until no row ids are held. */
  static void tidy(StatementContext context, WriteTransaction transaction) {
    for (Table table : transaction.catalog().tables().changedSince(transaction.marked().tables())) {
      Upkeep.compactIfWasteful(context.worker(), transaction, table.name());
    }
    Upkeep.boundMemory(context.worker(), transaction);
    transaction.recycle();
  }

  /** Runs any other once for each list of arguments, and returns the rows that each run added. */
  public static List<Long> apply(
      StatementContext context,
      SqlStatement statement,
      List<List<@Nullable Object>> runs,
      Runner runner) {
    return context.write(
        transaction -> {
          List<Long> counts = new ArrayList<>();
          for (List<@Nullable Object> arguments : runs) {
            counts.add(apply(context, transaction, statement, arguments, runner));
          }
          return counts;
        });
  }

  private static long apply(
      StatementContext context,
      WriteTransaction transaction,
      SqlStatement statement,
      List<@Nullable Object> arguments,
      Runner runner) {
    if (statement instanceof SqlStatement.CopyFrom copy) {
      return Copy.from(context, transaction, copy);
    } else if (statement instanceof SqlStatement.CreateTableAs create) {
      return createTableAs(context, transaction, create, arguments, runner);
    } else if (statement instanceof SqlStatement.CreateView create) {
      Views.create(context, transaction, create);

    } else if (statement instanceof SqlStatement.CreateDevice create) {
      Placement.create(transaction, create);
    } else {
      Placement.drop(context, transaction, (SqlStatement.DropDevice) statement);
    }
    return 0;
  }

  private static long createTableAs(
      StatementContext context,
      WriteTransaction transaction,
      SqlStatement.CreateTableAs statement,
      List<@Nullable Object> arguments,
      Runner runner) {
    String name = TemporaryTables.keyFor(context, transaction, statement);
    if (!Names.isFree(transaction.catalog(), name, statement.ifNotExists())) {
      return 0;
    }
    CompiledQuery query = new Source(context, transaction.catalog(), statement).queryFor(arguments);
    Table table =
        Table.empty(
            name,
            Names.rename(query.columns(), statement.columns()),
            Layout.ROW,
            Table.MAIN_DEVICE);
    TableLoader loader =
        new TableLoader(
            context.worker(),
            transaction,
            transaction.createTable(
                Placement.placed(transaction.catalog(), table, statement.options())));
    runner.run(context, query, arguments, loader::add);
    long rows = loader.finish(context.worker());
    TemporaryTables.created(context, transaction, statement, name);
    return rows;
  }

  /** The types of the {@code ?} markers of any statement, which is checked but not run. */
  public static List<DataType> parameterTypes(
      StatementContext context, Catalog catalog, SqlStatement statement) {
    if (statement instanceof SqlStatement.Explain explain) {
      return parameterTypes(context, catalog, explain.statement());
    } else if (statement instanceof SqlStatement.Change change) {
      return RowChange.of(context, catalog, change).parameterTypes(context);
    }
    return Source.isIn(statement)
        ? new Source(context, catalog, statement).parameterTypes()
        : List.of();
  }
}
