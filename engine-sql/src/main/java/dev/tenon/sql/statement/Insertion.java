package dev.tenon.sql.statement;

import com.google.common.collect.Lists;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Values;
import dev.tenon.operators.pipeline.BriefWorker;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.sql.binder.row.RowExpressions;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.sql.write.RowProgram;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.TableWriter;
import dev.tenon.sql.write.Upsert;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** INSERT. A single row of VALUES needs no plan, and a batch of them is evaluated as vectors. */
final class Insertion extends RowChange {
  private static final String EXCLUDED = "excluded";

  private final SqlStatement.Insert statement;
  private final TargetColumns targets;
  private final SqlNode source;
  private final List<String> arbiters;
  private final Set<Integer> assignedOnConflict;

  /** Whether its one row is a marker for each column, so that values which fit need no binding. */
  private final boolean onlyMarkers;

  private final @Nullable Variants<RowProgram> oneRow;
  private final @Nullable Variants<RowProgram> onConflict;

  Insertion(Catalog catalog, Table table, SqlStatement.Insert statement) {
    super(catalog, table, statement);
    this.statement = statement;
    List<SqlCall> values = valuesOf(statement.source());
    this.targets = new TargetColumns(table, targetNames(values));
    TargetColumns.checkInserted(table, givenColumns(values), statement.overriding());
    this.source =
        values.isEmpty()
            ? statement.source()
            : SqlStdOperatorTable.VALUES.createCall(
                statement.source().getParserPosition(),
                values.stream().map(this::withDefaults).toList());
    SqlStatement.OnConflict conflict = statement.conflict();
    this.arbiters = conflict == null ? List.of() : Upsert.arbiters(table, conflict);
    this.assignedOnConflict =
        conflict == null ? Set.of() : Modification.assigned(table, conflict.assignments());
    boolean plain =
        values.size() == 1
            && valuesOf(source).get(0).getOperandList().stream().noneMatch(RowProgram::hasSubquery);
    this.onlyMarkers =
        plain
            && values.get(0).operandCount() == targets.columns().size()
            && values.get(0).getOperandList().stream().allMatch(SqlDynamicParam.class::isInstance)
            && targets.columns().stream()
                .allMatch(column -> column.secondDigits() == Column.ALL_SECOND_DIGITS);
    if (onlyMarkers) {
      rows.assume(
          new ParameterTypes(
              targets.columns().stream()
                  .map(
                      column ->
                          new ParameterTypes.Marker(column.type(), ParameterTypes.Basis.COLUMN))
                  .toList()));
    }
    this.oneRow =
        plain ? new Variants<>(this::compileOneRow, program -> ParameterTypes.NONE) : null;
    this.onConflict =
        conflict == null || conflict.assignments().isEmpty()
            ? null
            : new Variants<>(
                (context, stated) -> compileUpdate(context, conflict, stated),
                RowProgram::parameterTypes);
  }

  private static List<SqlCall> valuesOf(SqlNode query) {
    return query.getKind() == SqlKind.VALUES
        ? ((SqlCall) query).getOperandList().stream().map(SqlCall.class::cast).toList()
        : List.of();
  }

  private SqlNode withDefaults(SqlCall row) {
    List<SqlNode> items = new ArrayList<>(row.getOperandList());
    if (items.isEmpty()) {
      items.add(SqlStdOperatorTable.DEFAULT.createCall(row.getParserPosition()));
    }
    for (int i = 0; i < Math.min(items.size(), targets.columns().size()); i++) {
      if (items.get(i).getKind() == SqlKind.DEFAULT) {
        items.set(i, TableRules.defaultOf(table, targets.columns().get(i).name()));
      }
    }
    return row.getOperator().createCall(row.getParserPosition(), items);
  }

  /** Without a list of columns, a row may have DEFAULT for the generated ones or leave them out. */
  private List<String> targetNames(List<SqlCall> values) {
    List<String> all = Lists.transform(table.visibleColumns(), Column::name);
    int width = values.isEmpty() ? -1 : values.get(0).operandCount();
    if (width == 0) {
      return all.subList(0, 1);
    }
    return statement.columns().isEmpty() && width == all.size() ? all : statement.columns();
  }

  /** The targets that get anything but DEFAULT. */
  private List<String> givenColumns(List<SqlCall> values) {
    return IntStream.range(0, targets.columns().size())
        .filter(
            place ->
                values.isEmpty()
                    || values.stream()
                        .anyMatch(
                            row ->
                                place < row.operandCount()
                                    && row.operand(place).getKind() != SqlKind.DEFAULT))
        .mapToObj(place -> targets.columns().get(place).name())
        .toList();
  }

  @Override
  CompiledQuery compileRows(StatementContext context, Map<Integer, DataType> stated) {
    return context.plan(
        catalog,
        context.binder(catalog).bindInsert(targets.columns(), Arguments.withTypes(source, stated)));
  }

  @Override
  public Optional<Usage> usage(StatementContext context, List<List<@Nullable Object>> runs) {
    Optional<Usage> usage =
        onlyMarkers
            ? Optional.of(new Usage(Set.of(table.name()), false))
            : super.usage(context, runs);
    return usage.map(named -> new Usage(named.relations(), oneRow == null));
  }

  /** The row's values as expressions over a row of the arguments. */
  private RowProgram compileOneRow(StatementContext context, Map<Integer, DataType> stated) {
    List<DataType> types = rows.get(context, stated).parameterTypes();
    List<Column> markers = new ArrayList<>();
    types.forEach(type -> markers.add(new Column("?" + markers.size(), type, true)));
    markers.add(new Column("no column", DataType.BOOLEAN, true));
    List<SqlNode> items =
        valuesOf(source).get(0).getOperandList().stream()
            .map(
                item ->
                    Queries.replaceLeaves(
                        item,
                        leaf ->
                            leaf instanceof SqlDynamicParam marker
                                ? argument(marker, stated)
                                : leaf))
            .toList();
    return RowProgram.bind(
        "VALUES",
        context.relations().apply(catalog),
        RowExpressions.row("arguments", markers),
        items,
        targets.columns());
  }

  private static SqlNode argument(SqlDynamicParam marker, Map<Integer, DataType> stated) {
    SqlParserPos at = marker.getParserPosition();
    return Arguments.isBareNull(stated.get(marker.getIndex()))
        ? SqlLiteral.createNull(at)
        : new SqlIdentifier("?" + marker.getIndex(), at);
  }

  private RowProgram compileUpdate(
      StatementContext context, SqlStatement.OnConflict conflict, Map<Integer, DataType> stated) {
    List<Column> both = new ArrayList<>(table.columns());
    table
        .columns()
        .forEach(
            column -> both.add(new Column(EXCLUDED + "." + column.name(), column.type(), true)));
    List<SqlNode> items = Modification.newRow(table, statement.alias(), conflict.assignments());
    SqlNode where = conflict.where();
    items.add(where == null ? SqlLiteral.createBoolean(true, SqlParserPos.ZERO) : where);
    items.replaceAll(
        item ->
            Queries.replaceLeaves(
                item,
                leaf ->
                    leaf instanceof SqlIdentifier name
                            && name.names.size() == 2
                            && name.names.get(0).equals(EXCLUDED)
                        ? new SqlIdentifier(String.join(".", name.names), name.getParserPosition())
                        : leaf));
    List<Column> results = new ArrayList<>(table.columns());
    results.add(new Column("WHERE", DataType.BOOLEAN, true));
    return RowProgram.bind(
        "ON CONFLICT",
        context.relations().apply(catalog),
        RowExpressions.row(statement.alias(), both),
        withTypes(items, stated),
        results);
  }

  @Override
  List<Variants<RowProgram>> laterParts() {
    return onConflict == null
        ? super.laterParts()
        : Expressions.concat(List.of(onConflict), super.laterParts());
  }

  @Override
  void applySome(Run run, List<List<@Nullable Object>> runs, List<Long> counts) {
    StatementContext context = run.context();
    Map<Integer, DataType> stated = rows.stated(context, runs.get(0));
    boolean asGiven = onlyMarkers && stated.isEmpty();
    List<DataType> types =
        asGiven ? rows.parameterTypes(context) : rows.get(context, stated).parameterTypes();
    // Text for a time with a zone is read only as the statement runs.
    if (oneRow == null || run.runner().isProfiled() || hasTextForInstant(types, runs.get(0))) {
      super.applySome(run, runs, counts);
      return;
    }
    RowProgram program = asGiven ? null : oneRow.get(context, stated);
    UnaryOperator<Batch> compute =
        given -> program == null ? given : program.apply(given, run.scope().parameters());
    RowBuffer arguments = new RowBuffer(types);
    if (statement.conflict() != null) {
      append(runs.get(0), arguments);
      Batch proposed = compute.apply(arguments);
      counts.add(upsert(run, runs.get(0), sink -> sink.accept(context.worker(), proposed)));
      return;
    }
    TableWriter writer = new TableWriter(run.scope(), run.transaction(), table.name(), null);
    long limitBytes = context.store().pendingLimitBytes() / 2;
    int done = 0;
    for (boolean more = true; more; ) {
      append(runs.get(done++), arguments);
      more =
          done < runs.size()
              && rows.stated(context, runs.get(done)).equals(stated)
              && !hasTextForInstant(types, runs.get(done));
      if (!more || arguments.size() == Batch.CAPACITY || arguments.memoryBytes() > limitBytes) {
        context.worker().checkCancelled();
        add(run, writer, context.worker(), compute.apply(arguments));
        arguments = more ? new RowBuffer(types) : arguments;
      }
    }
    writer.finish();
    counts.addAll(Collections.nCopies(done, 1L));
  }

  private static void append(List<@Nullable Object> arguments, RowBuffer rows) {
    List<@Nullable Object> values = Arguments.convert(rows.types(), arguments);
    int row = rows.extend(1);
    for (int column = 0; column < values.size(); column++) {
      Values.set(rows.column(column), row, values.get(column));
    }
  }

  private static boolean hasTextForInstant(List<DataType> types, List<@Nullable Object> arguments) {
    for (int i = 0; i < types.size(); i++) {
      if (arguments.get(i) instanceof String && types.get(i).kind() == TypeKind.TIMESTAMPTZ) {
        return true;
      }
    }
    return false;
  }

  private void add(Run run, TableWriter writer, Worker worker, Batch values) {
    Batch complete = writer.complete(targets.widen(run.scope(), values));
    writer.add(worker, complete);
    run.written().accept(complete);
  }

  @Override
  long apply(Run run, List<@Nullable Object> arguments) {
    StatementContext context = run.context();
    CompiledQuery query = rows.forArguments(context, arguments).on(run.transaction().catalog());
    if (context.pace() == Pace.BRIEF
        && !query.plan().isOneRow()
        && !table.rules().defaults().isEmpty()) {
      // A default may use a sequence, which starting again would not undo.
      throw BriefWorker.TOO_LARGE;
    } else if (statement.conflict() != null) {
      return upsert(
          run, arguments, sink -> run.runner().run(inOrder(context), query, arguments, sink));
    }
    AtomicLong count = new AtomicLong();
    TableWriter writer = new TableWriter(run.scope(), run.transaction(), table.name(), null);
    run.runner()
        .run(
            targets.numbersRows() ? inOrder(context) : writers(run),
            query,
            arguments,
            (worker, batch) -> {
              add(run, writer, worker, batch);
              count.addAndGet(batch.size());
            });
    writer.finish();
    return count.get();
  }

  /** Takes what pushes the proposed rows, from one worker. */
  private long upsert(Run run, List<@Nullable Object> arguments, Consumer<Sink> proposals) {
    Upsert upsert =
        new Upsert(
            run.scope(),
            run.transaction(),
            table.name(),
            arbiters,
            update(run.context(), arguments));
    AtomicLong count = new AtomicLong();
    Consumer<Batch> written = run.written().andThen(row -> count.incrementAndGet());
    proposals.accept(
        (worker, batch) -> upsert.add(worker, targets.widen(run.scope(), batch), written));
    upsert.finish();
    return count.get();
  }

  private Upsert.@Nullable Update update(
      StatementContext context, List<@Nullable Object> arguments) {
    if (onConflict == null) {
      return null;
    }
    RowProgram program = onConflict.forArguments(context, arguments);
    return new Upsert.Update(
        program, context.parameters(program.parameterTypes(), arguments), assignedOnConflict);
  }
}
