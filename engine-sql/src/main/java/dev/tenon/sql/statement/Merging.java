package dev.tenon.sql.statement;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Selection;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.SqlStatement.When;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.write.MergeWriter;
import dev.tenon.sql.write.RowProgram;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.fun.SqlCase;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.jspecify.annotations.Nullable;

/**
 * MERGE. It is one query over the source joined with the table, which gives for each pair the
 * number of the first WHEN clause that applies, the row's id, and a new row for every clause.
 */
final class Merging extends RowChange {
  /** No unquoted name can be either of these. */
  private static final String CHOICE = "the choice of MERGE";

  private static final Column CLAUSE = new Column("clause number", DataType.INTEGER, true);
  private static final String IN_SOURCE = "in the source";
  private static final int FIRST_ROW = 2;

  private final SqlStatement.Merge statement;
  private final SqlParserPos at;

  Merging(Catalog catalog, Table table, SqlStatement.Merge statement) {
    super(catalog, table, statement);
    this.statement = statement;
    this.at = statement.table().getParserPosition();
  }

  @Override
  CompiledQuery compileRows(StatementContext context, Map<Integer, DataType> stated) {
    if (has(When.Effect.UPDATE) || has(When.Effect.DELETE)) {
      refuseOnTape(context, "MERGE with UPDATE or DELETE");
    }
    List<SqlNode> items = new ArrayList<>(List.of(Queries.column(CHOICE, CLAUSE.name()), rowId()));
    List<Column> targets = new ArrayList<>(List.of(CLAUSE, Modification.ROW_ID.withNullable(true)));
    for (int clause = 0; clause < statement.clauses().size(); clause++) {
      for (SqlNode value : newRow(statement.clauses().get(clause))) {
        items.add(onlyFor(clause, value));
      }
      targets.addAll(table.columns());
    }
    RowProgram.checkOneRow("MERGE", items);
    SqlNode applies = SqlStdOperatorTable.IS_NOT_NULL.createCall(at, items.get(0));
    return context.plan(
        catalog,
        Modification.binder(context, catalog, table)
            .bindInsert(
                targets, Arguments.withTypes(Queries.select(items, pairs(), applies), stated)));
  }

  private boolean has(When.Effect action) {
    return statement.clauses().stream().anyMatch(clause -> clause.action() == action);
  }

  private boolean has(When.Rows rows) {
    return statement.clauses().stream().anyMatch(clause -> clause.rows() == rows);
  }

  private SqlNode rowId() {
    return Queries.column(statement.alias(), Modification.ROW_ID.name());
  }

  private SqlNode pairs() {
    boolean keepsSource = has(When.Rows.ONLY_IN_SOURCE);
    SqlNode source = statement.source();
    JoinType type = keepsSource ? JoinType.LEFT : JoinType.INNER;
    if (has(When.Rows.ONLY_IN_TARGET)) {
      // Any of the source's own columns may be NULL in a row that it has.
      source =
          join(
              source,
              JoinType.CROSS,
              oneValue(SqlLiteral.createBoolean(true, at), IN_SOURCE, IN_SOURCE),
              null);
      type = keepsSource ? JoinType.FULL : JoinType.RIGHT;
    }
    SqlNodeList conditions = new SqlNodeList(at);
    SqlNodeList numbers = new SqlNodeList(at);
    for (When clause : statement.clauses()) {
      SqlNode own = clause.condition();
      conditions.add(
          own == null
              ? test(clause.rows())
              : SqlStdOperatorTable.AND.createCall(at, test(clause.rows()), own));
      numbers.add(
          clause.action() == When.Effect.NOTHING
              ? SqlLiteral.createNull(at)
              : number(numbers.size()));
    }
    return join(
        join(source, type, Modification.target(statement), statement.on()),
        JoinType.CROSS,
        oneValue(
            new SqlCase(at, null, conditions, numbers, SqlLiteral.createNull(at)),
            CHOICE,
            CLAUSE.name()),
        null);
  }

  private SqlNode test(When.Rows rows) {
    SqlNode inSource =
        has(When.Rows.ONLY_IN_TARGET) ? Queries.column(IN_SOURCE, IN_SOURCE) : rowId();
    return switch (rows) {
      case ONLY_IN_SOURCE -> SqlStdOperatorTable.IS_NULL.createCall(at, rowId());
      case ONLY_IN_TARGET -> SqlStdOperatorTable.IS_NULL.createCall(at, inSource);
      case MATCHED ->
          SqlStdOperatorTable.AND.createCall(
              at,
              SqlStdOperatorTable.IS_NOT_NULL.createCall(at, rowId()),
              SqlStdOperatorTable.IS_NOT_NULL.createCall(at, inSource));
    };
  }

  private SqlNode oneValue(SqlNode value, String alias, String column) {
    return SqlStdOperatorTable.AS.createCall(
        at,
        SqlStdOperatorTable.LATERAL.createCall(at, Queries.select(List.of(value), null, null)),
        new SqlIdentifier(alias, at),
        new SqlIdentifier(column, at));
  }

  private SqlNode join(SqlNode left, JoinType type, SqlNode right, @Nullable SqlNode on) {
    return new SqlJoin(
        at,
        left,
        SqlLiteral.createBoolean(false, at),
        type.symbol(at),
        right,
        (on == null ? JoinConditionType.NONE : JoinConditionType.ON).symbol(at),
        on);
  }

  private SqlNode number(int value) {
    return SqlLiteral.createExactNumeric(Integer.toString(value), at);
  }

  /** Keeps a value from failing, or drawing from a sequence, in the rows of other clauses. */
  private SqlNode onlyFor(int clause, SqlNode value) {
    if (value instanceof SqlLiteral || value instanceof SqlDynamicParam) {
      // These must stay bare to take their column's type.
      return value;
    }
    SqlNode chosen =
        SqlStdOperatorTable.EQUALS.createCall(
            at, Queries.column(CHOICE, CLAUSE.name()), number(clause));
    return new SqlCase(
        at, null, SqlNodeList.of(chosen), SqlNodeList.of(value), SqlLiteral.createNull(at));
  }

  /**
   * A value for each column of the table. An INSERT's defaults are computed as its rows are added.
   */
  private List<SqlNode> newRow(When clause) {
    if (clause.action() != When.Effect.INSERT) {
      return Modification.newRow(table, statement.alias(), clause.assignments());
    }
    List<SqlNode> row =
        new ArrayList<>(Collections.nCopies(table.columns().size(), SqlLiteral.createNull(at)));
    given(clause).forEach((column, value) -> row.set(table.position(column), fromSource(value)));
    return row;
  }

  /** The columns for which an INSERT has anything but DEFAULT. */
  private Map<String, SqlNode> given(When clause) {
    List<String> names = Lists.transform(clause.assignments(), SqlStatement.SetClause::column);
    if (names.contains("")) {
      List<Column> all =
          names.size() == table.visibleColumns().size()
              ? table.visibleColumns()
              : new TargetColumns(table, List.of()).columns();
      if (names.size() != all.size()) {
        throw new TenonException(
            SqlState.SYNTAX_ERROR,
            "the INSERT of MERGE gives " + names.size() + " values for " + all.size() + " columns");
      }
      names = Lists.transform(all, Column::name);
    }
    Names.columns(table, names);
    Map<String, SqlNode> given = new LinkedHashMap<>();
    for (int place = 0; place < names.size(); place++) {
      SqlNode value = clause.assignments().get(place).value();
      if (value != null) {
        given.put(names.get(place), value);
      }
    }
    TargetColumns.checkInserted(table, List.copyOf(given.keySet()), clause.overriding());
    return given;
  }

  /** An INSERT sees only the source, so a bare name that the table has too is not ambiguous. */
  private SqlNode fromSource(SqlNode value) {
    String source = SqlValidatorUtil.alias(statement.source());
    Set<SqlNode> outsideSubqueries = Sets.newIdentityHashSet();
    Queries.parts(value).forEach(outsideSubqueries::add);
    return Queries.replaceLeaves(
        value,
        leaf ->
            source != null
                    && outsideSubqueries.contains(leaf)
                    && leaf instanceof SqlIdentifier name
                    && name.isSimple()
                    && table.position(name.getSimple()) >= 0
                ? new SqlIdentifier(List.of(source, name.getSimple()), name.getParserPosition())
                : leaf);
  }

  @Override
  long apply(Run run, List<@Nullable Object> arguments) {
    try (MergeWriter writer =
        new MergeWriter(run.scope(), run.transaction(), table.name(), run.context().budget())) {
      List<DataType> types = table.types();
      List<MergeWriter.Step> steps =
          statement.clauses().stream().map(clause -> step(run, writer, clause)).toList();
      run.runner()
          .run(
              inOrder(run.context()),
              rows.forArguments(run.context(), arguments).on(run.transaction().catalog()),
              arguments,
              (worker, batch) -> {
                long[] clauses = batch.column(0).values();
                for (int clause = 0; clause < steps.size(); clause++) {
                  int number = clause;
                  int[] chosen =
                      IntStream.range(0, batch.size())
                          .filter(row -> clauses[row] == number)
                          .toArray();
                  if (chosen.length > 0) {
                    Batch own = new Selection(batch.types()).of(batch, chosen, chosen.length);
                    ComposedBatch values = new ComposedBatch(types);
                    values.setSize(chosen.length);
                    for (int column = 0; column < types.size(); column++) {
                      values.set(column, own, FIRST_ROW + clause * types.size() + column);
                    }
                    steps.get(clause).add(values, own.column(1).values());
                  }
                }
              });
      return writer.finish(run.written());
    }
  }

  private MergeWriter.Step step(Run run, MergeWriter writer, When clause) {
    return switch (clause.action()) {
      case DELETE -> writer::delete;
      case UPDATE -> {
        Set<Integer> assigned = Modification.assigned(table, clause.assignments());
        yield (changed, ids) -> writer.update(changed, ids, assigned);
      }
      case INSERT -> {
        Set<String> given = given(clause).keySet();
        yield (added, ids) -> writer.insert(withDefaults(run.scope(), added, given));
      }
      case NOTHING -> (passed, ids) -> {};
    };
  }

  private Batch withDefaults(WriteScope scope, Batch added, Set<String> given) {
    ComposedBatch whole = ComposedBatch.firstColumns(added, added.types());
    for (String column : Sets.difference(table.rules().defaults().keySet(), given)) {
      int position = table.position(column);
      whole.set(
          position,
          scope
              .rules()
              .apply(table)
              .defaults(table.columns().get(position), added, scope.parameters()));
    }
    return whole;
  }
}
