package dev.tenon.sql.statement;

import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.typing.Quotients;
import dev.tenon.sql.write.RowProgram;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/**
 * A compiled INSERT, UPDATE, DELETE or MERGE. It suits every state of one generation, and any
 * thread.
 */
public abstract sealed class RowChange permits Insertion, Modification, Merging {
  final Catalog catalog;
  final Table table;
  final Variants<CompiledQuery> rows =
      new Variants<>(this::compileRows, CompiledQuery::parameterTypes);

  private final Map<String, TableRules> rules = new ConcurrentHashMap<>();
  private final @Nullable Variants<RowProgram> returning;

  /** One execution of the statement, or of a batch of it. */
  record Run(
      StatementContext context,
      WriteTransaction transaction,
      WriteScope scope,
      Changes.Runner runner,
      Consumer<Batch> written) {}

  RowChange(Catalog catalog, Table table, SqlStatement.Change statement) {
    this.catalog = catalog;
    this.table = table;
    this.returning =
        statement.returning().isEmpty()
            ? null
            : new Variants<>(
                (context, stated) ->
                    RowProgram.bind(
                        "RETURNING",
                        context.relations().apply(catalog),
                        table.emptied().described(statement.alias(), table.columns()),
                        withTypes(statement.returning(), stated),
                        List.of()),
                RowProgram::parameterTypes);
  }

  public static RowChange of(
      StatementContext context, Catalog catalog, SqlStatement.Change statement) {
    Table table = context.path().table(catalog, statement.table());
    if (statement instanceof SqlStatement.Merge merge) {
      return new Merging(catalog, table, merge);
    }
    return statement instanceof SqlStatement.Insert insert
        ? new Insertion(catalog, table, insert)
        : new Modification(catalog, table, (SqlStatement.Modify) statement);
  }

  static List<SqlNode> withTypes(List<SqlNode> items, Map<Integer, DataType> stated) {
    return items.stream().map(item -> Arguments.withTypes(item, stated)).toList();
  }

  /** Plans the query that gives the rows to write. */
  abstract CompiledQuery compileRows(StatementContext context, Map<Integer, DataType> stated);

  /** Runs the statement once, and returns how many rows it changed. */
  abstract long apply(Run run, List<@Nullable Object> arguments);

  /** Runs the first few of a batch, one at the least, and adds their counts. */
  void applySome(Run run, List<List<@Nullable Object>> runs, List<Long> counts) {
    counts.add(apply(run, runs.get(0)));
  }

  /** The parts after the query that may have markers, in the order of the text. */
  List<Variants<RowProgram>> laterParts() {
    return returning == null ? List.of() : List.of(returning);
  }

  /** The columns of RETURNING. */
  public List<Column> columns(StatementContext context) {
    return returning == null
        ? List.of()
        : returning.plain(context).map(RowProgram::columns).orElse(List.of());
  }

  public List<DataType> parameterTypes(StatementContext context) {
    if (laterParts().isEmpty()) {
      return rows.parameterTypes(context);
    }
    List<DataType> types = new ArrayList<>(rows.parameterTypes(context));
    for (Variants<RowProgram> part : laterParts()) {
      part.parameterTypes(context).stream().skip(types.size()).forEach(types::add);
    }
    return types;
  }

  /** Compiles it, unless that needs values and there is no run to take them from. */
  public Optional<Usage> usage(StatementContext context, List<List<@Nullable Object>> runs) {
    return rows.any(context, runs).map(query -> Usage.of(query, List.of(table.name())));
  }

  /**
   * The order in which a statement numbers rows, or meets conflicts, must not be left to chance.
   */
  static StatementContext inOrder(StatementContext context) {
    return context.pace() == Pace.ALL_WORKERS ? context.at(Pace.ONE_WORKER) : context;
  }

  /** A writer stores its table's tail under a lock, which no modelled worker could wait for. */
  StatementContext writers(Run run) {
    boolean alone =
        run.context().meter().isModelled()
            && run.transaction().table(table.name()).tail().size() > 0;
    return alone ? inOrder(run.context()) : run.context();
  }

  void refuseOnTape(StatementContext context, String what) {
    Placement.refuseOnTape(context, table, what);
  }

  /**
   * Runs a batch from the first run that has no count, for as long as its plans suit the tables,
   * and adds what RETURNING gives to {@code returned}.
   */
  void applyWhileSuited(
      StatementContext context,
      WriteTransaction transaction,
      List<List<@Nullable Object>> runs,
      Changes.Runner runner,
      Returned returned,
      List<Long> counts) {
    WriteScope scope = context.writeScope(transaction, this::rulesOf);
    long generation = transaction.version().generation();
    while (counts.size() < runs.size() && transaction.version().generation() == generation) {
      context.worker().checkCancelled();
      List<@Nullable Object> arguments = runs.get(counts.size());
      Consumer<Batch> written = changed -> {};
      boolean markers = false;
      if (returning != null) {
        RowProgram program = scaled(context, returning.forArguments(context, arguments));
        Parameters parameters = context.parameters(program.parameterTypes(), arguments);
        returned.start(program.columns());
        markers = !program.parameterTypes().isEmpty();
        written = changed -> returned.add(program.apply(changed, parameters));
      }
      applySome(
          new Run(context, transaction, scope, runner, written),
          runs.subList(counts.size(), markers ? counts.size() + 1 : runs.size()),
          counts);
      Changes.tidy(context, transaction);
    }
  }

  private static RowProgram scaled(StatementContext context, RowProgram returned) {
    Supplier<RowProgram> coarse = returned.coarse();
    if (coarse != null && context.settings().get(Quotients.COARSE)) {
      return coarse.get();
    }
    context.meter().note(coarse == null ? Quotients.Risk.NONE : Quotients.Risk.SLIGHT);
    return returned;
  }

  private TableRules rulesOf(Table target) {
    TableRules known = rules.get(target.name());
    return known != null
        ? known
        : rules.computeIfAbsent(target.name(), name -> new TableRules(target));
  }
}
