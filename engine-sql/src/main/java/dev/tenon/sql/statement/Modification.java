package dev.tenon.sql.statement;

import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Vector;
import dev.tenon.sql.binder.Binder;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.binder.relation.WithTargets;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.write.RowProgram;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.TableWriter;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** UPDATE and DELETE. Each is a query for the ids of its rows, and their new values. */
final class Modification extends RowChange {
  /** No unquoted name can be any of these. */
  private static final String TARGET = "the table with its row ids";

  static final Column ROW_ID = new Column("row id", DataType.BIGINT, false);
  private static final Column SUBQUERY_ROWS = new Column("row count", DataType.BIGINT, true);

  private final SqlStatement.Modify statement;
  private final @Nullable Set<Integer> assigned;

  Modification(Catalog catalog, Table table, SqlStatement.Modify statement) {
    super(catalog, table, statement);
    this.statement = statement;
    this.assigned =
        statement.assignments().isEmpty() ? null : assigned(table, statement.assignments());
  }

  static Set<Integer> assigned(Table table, List<SqlStatement.SetClause> assignments) {
    return Set.copyOf(
        Names.columns(table, Lists.transform(assignments, SqlStatement.SetClause::column)));
  }

  /** An expression for each of a table's columns after some assignments. */
  static List<SqlNode> newRow(Table table, String alias, List<SqlStatement.SetClause> assignments) {
    List<SqlNode> items =
        new ArrayList<>(
            Lists.transform(
                table.columns(),
                column ->
                    table.rules().hides(column.name())
                        ? SqlLiteral.createNull(SqlParserPos.ZERO)
                        : Queries.column(alias, column.name())));
    Rules.Identity identity = table.rules().identity();
    for (SqlStatement.SetClause assignment : assignments) {
      SqlNode value = assignment.value();
      if (value != null) {
        TargetColumns.refuseGenerated(table, List.of(assignment.column()));
      }
      if (identity != null && identity.always() && identity.column().equals(assignment.column())) {
        throw new TenonException(
            SqlState.GENERATED_ALWAYS,
            "column "
                + identity.column()
                + " of "
                + table.label()
                + " is GENERATED ALWAYS, and cannot be set");
      }
      items.set(
          Names.columns(table, List.of(assignment.column())).get(0),
          value == null ? TableRules.defaultOf(table, assignment.column()) : value);
    }
    return items;
  }

  private boolean needsRows() {
    return assigned != null || !statement.returning().isEmpty();
  }

  @Override
  CompiledQuery compileRows(StatementContext context, Map<Integer, DataType> stated) {
    refuseOnTape(context, assigned == null ? "DELETE" : "UPDATE");
    List<Column> withId = Expressions.concat(table.columns(), List.of(ROW_ID));
    List<SqlNode> items =
        needsRows() ? newRow(table, statement.alias(), statement.assignments()) : new ArrayList<>();
    items.add(Queries.column(statement.alias(), ROW_ID.name()));
    RowProgram.checkOneRow("SET", items);
    SqlParserPos at = statement.table().getParserPosition();
    SqlNode from = target(statement);
    SqlNode others = statement.from();
    if (others != null) {
      from =
          new SqlJoin(
              at,
              others,
              SqlLiteral.createBoolean(false, at),
              org.apache.calcite.sql.JoinType.COMMA.symbol(at),
              from,
              JoinConditionType.NONE.symbol(at),
              null);
    }
    List<Column> targets = new ArrayList<>(needsRows() ? withId : List.of(ROW_ID));
    for (SqlStatement.RowSubquery subquery : statement.rowSubqueries()) {
      from = joinToEachRow(from, subquery);
      items.add(Queries.column(subquery.alias(), SUBQUERY_ROWS.name()));
      targets.add(SUBQUERY_ROWS);
    }
    return context.plan(
        catalog,
        binder(context, catalog, table)
            .bindInsert(
                targets,
                Arguments.withTypes(Queries.select(items, from, statement.where()), stated)));
  }

  /** The changed table with its row ids, as an item of FROM that only {@link #binder} knows. */
  static SqlNode target(SqlStatement.Change statement) {
    SqlParserPos at = statement.table().getParserPosition();
    return SqlStdOperatorTable.AS.createCall(
        at, new SqlIdentifier(TARGET, at), new SqlIdentifier(statement.alias(), at));
  }

  static Binder binder(StatementContext context, Catalog catalog, Table table) {
    Relation target =
        new Relation.Stored(table, Expressions.concat(table.visibleColumns(), List.of(ROW_ID)));
    return context.binder(
        new WithTargets(context.relations().apply(catalog), Map.of(TARGET, target)));
  }

  /**
   * Joins a subquery, with the count of its rows. A scalar subquery for each column could give
   * values from different rows.
   */
  private static SqlNode joinToEachRow(SqlNode from, SqlStatement.RowSubquery subquery) {
    SqlParserPos at = subquery.query().getParserPosition();
    List<SqlNode> aliased =
        new ArrayList<>(List.of(subquery.query(), new SqlIdentifier(subquery.alias(), at)));
    subquery.columns().forEach(name -> aliased.add(new SqlIdentifier(name, at)));
    SqlNode count =
        SqlStdOperatorTable.AS.createCall(
            at,
            StatementParser.parseExpression("count(*) OVER ()"),
            new SqlIdentifier(SUBQUERY_ROWS.name(), at));
    SqlNode counted =
        Queries.select(
            List.of(SqlIdentifier.star(at), count),
            SqlStdOperatorTable.AS.createCall(at, aliased),
            null);
    return new SqlJoin(
        at,
        from,
        SqlLiteral.createBoolean(false, at),
        org.apache.calcite.sql.JoinType.LEFT.symbol(at),
        SqlStdOperatorTable.AS.createCall(
            at,
            SqlStdOperatorTable.LATERAL.createCall(at, counted),
            new SqlIdentifier(subquery.alias(), at)),
        JoinConditionType.ON.symbol(at),
        SqlLiteral.createBoolean(true, at));
  }

  private void checkSubqueriesGaveOneRow(Batch batch, int firstCount) {
    for (int subquery = 0; subquery < statement.rowSubqueries().size(); subquery++) {
      Vector counts = batch.column(firstCount + subquery);
      for (int row = 0; row < batch.size(); row++) {
        if (!counts.isNull(row) && counts.values()[row] > 1) {
          throw new TenonException(
              SqlState.CARDINALITY_VIOLATION, "a subquery in SET gave more than one row");
        }
      }
    }
  }

  @Override
  long apply(Run run, List<@Nullable Object> arguments) {
    TableWriter writer = new TableWriter(run.scope(), run.transaction(), table.name(), assigned);
    List<DataType> types = needsRows() ? run.scope().rules().apply(table).types() : List.of();
    AtomicLong count = new AtomicLong();
    run.runner()
        .run(
            writers(run),
            rows.forArguments(run.context(), arguments).on(run.transaction().catalog()),
            arguments,
            (worker, batch) -> {
              checkSubqueriesGaveOneRow(batch, types.size() + 1);
              long[] ids = batch.column(types.size()).values();
              Batch values = ComposedBatch.firstColumns(batch, types);
              Batch changed =
                  assigned == null
                      ? writer.delete(values, ids)
                      : writer.update(worker, values, ids);
              if (changed.size() > 0) {
                count.addAndGet(changed.size());
                run.written().accept(changed);
              }
            });
    writer.finish();
    return count.get();
  }
}
