package dev.tenon.sql.statement;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Values;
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
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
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
    boolean plain =
        values.size() == 1
            && conflict == null
            && valuesOf(source).get(0).getOperandList().stream().noneMatch(RowProgram::hasSubquery);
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
    List<DataType> types = rows.get(context, stated).parameterTypes();
    // Text for a time with a zone is read only as the statement runs.
    if (oneRow == null
        || run.runner().isProfiled()
        || (types.contains(DataType.TIMESTAMPTZ)
            && runs.get(0).stream().anyMatch(String.class::isInstance))) {
      super.applySome(run, runs, counts);
      return;
    }
    RowProgram program = oneRow.get(context, stated);
    TableWriter writer = new TableWriter(run.scope(), run.transaction(), table.name(), null);
    RowBuffer arguments = new RowBuffer(types);
    int done = 0;
    for (boolean more = true; more; ) {
      List<@Nullable Object> values = Arguments.convert(types, runs.get(done++));
      int row = arguments.extend(1);
      for (int column = 0; column < types.size(); column++) {
        Values.set(arguments.column(column), row, values.get(column));
      }
      more = done < runs.size() && isAlike(context, runs.get(done), stated, types);
      if (!more
          || arguments.size() == Batch.CAPACITY
          || arguments.memoryBytes() > context.store().pendingLimitBytes() / 2) {
        context.worker().checkCancelled();
        add(run, writer, context.worker(), program.apply(arguments, run.scope().parameters()));
        arguments = more ? new RowBuffer(types) : arguments;
      }
    }
    writer.finish();
    counts.addAll(Collections.nCopies(done, 1L));
  }

  private boolean isAlike(
      StatementContext context,
      List<@Nullable Object> arguments,
      Map<Integer, DataType> stated,
      List<DataType> types) {
    int zoned = types.indexOf(DataType.TIMESTAMPTZ);
    return rows.stated(context, arguments).equals(stated)
        && (zoned < 0 || arguments.stream().noneMatch(String.class::isInstance));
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
    AtomicLong count = new AtomicLong();
    if (statement.conflict() != null) {
      Upsert upsert =
          new Upsert(
              run.scope(), run.transaction(), table.name(), arbiters, update(context, arguments));
      Consumer<Batch> written = run.written().andThen(row -> count.incrementAndGet());
      run.runner()
          .run(
              inOrder(context),
              query,
              arguments,
              (worker, batch) -> upsert.add(worker, targets.widen(run.scope(), batch), written));
      upsert.finish();
      return count.get();
    }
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

  private Upsert.@Nullable Update update(
      StatementContext context, List<@Nullable Object> arguments) {
    if (onConflict == null) {
      return null;
    }
    RowProgram program = onConflict.forArguments(context, arguments);
    return new Upsert.Update(
        program,
        context.parameters(program.parameterTypes(), arguments),
        Modification.assigned(table, requireNonNull(statement.conflict()).assignments()));
  }
}
