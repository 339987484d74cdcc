package dev.tenon.sql.statement;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Vector;
import dev.tenon.sql.binder.Binder;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.binder.relation.WithTargets;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Deletions;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.Version;
import dev.tenon.storage.transaction.RowLocks;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/**
 * A compiled SELECT ... FOR UPDATE or FOR SHARE: the query, with the row ids of the tables to lock
 * among its columns. It suits every state of one generation, and any thread.
 *
 * <p>To skip locked rows, the query runs again with them marked deleted, so that a LIMIT is filled
 * by others. Each table to lock is then read under a name of its own, since a subquery of the same
 * table must still see them.
 */
public final class LockingSelect {
  private static final String ROW_ID = "row id of ";

  private final Catalog catalog;
  private final SearchPath path;
  private final SqlStatement.LockingQuery statement;
  private final List<Target> targets = new ArrayList<>();
  private final SqlNode query;
  private final Variants<CompiledQuery> compiled =
      new Variants<>(this::compile, CompiledQuery::parameterTypes);

  /** A table to lock, and what the query calls it. */
  private record Target(String table, String alias) {
    String relation() {
      return alias + " with its row ids";
    }

    String rowId() {
      return ROW_ID + alias;
    }
  }

  public LockingSelect(SearchPath path, Catalog catalog, SqlStatement.LockingQuery statement) {
    this.path = path;
    this.catalog = catalog;
    this.statement = statement;
    SqlNode given = statement.query();
    this.query =
        given instanceof SqlOrderBy ordered
            ? new SqlOrderBy(
                given.getParserPosition(),
                withRowIds(ordered.query, ordered.orderList),
                ordered.orderList,
                ordered.offset,
                ordered.fetch)
            : withRowIds(given, List.of());
    for (SqlIdentifier name : statement.tables()) {
      if (targets.stream()
          .noneMatch(target -> target.alias.equals(Iterables.getLast(name.names)))) {
        throw new TenonException(
            SqlState.UNDEFINED_TABLE,
            "the locking clause names " + Iterables.getLast(name.names) + ", which is not in FROM");
      }
    }
  }

  private static TenonException refusal(String what) {
    return TenonException.unsupported("FOR UPDATE or FOR SHARE " + what);
  }

  private SqlNode withRowIds(SqlNode body, List<SqlNode> order) {
    if (!(body instanceof SqlSelect select)) {
      throw refusal("of anything but a plain SELECT");
    } else if (select.isDistinct() || select.getGroup() != null || select.getHaving() != null) {
      throw refusal("with DISTINCT or a grouping");
    }
    SqlNode from = select.getFrom();
    SqlSelect locking = SqlNode.clone(select);
    List<SqlNode> items = new ArrayList<>(select.getSelectList());
    // A star takes in the row ids, which would shift the columns after them.
    boolean shifts =
        (items.size() > 1 || from instanceof SqlJoin)
            && items.stream().anyMatch(item -> item instanceof SqlIdentifier name && name.isStar());
    if (shifts && order.stream().anyMatch(LockingSelect::isPosition)) {
      throw refusal("with both a star and ORDER BY a position");
    }
    locking.setFrom(from == null ? null : withTargets(from));
    targets.forEach(target -> items.add(Queries.column(target.alias, target.rowId())));
    locking.setSelectList(new SqlNodeList(items, select.getParserPosition()));
    return locking;
  }

  private static boolean isPosition(SqlNode key) {
    return key.isA(EnumSet.of(SqlKind.DESCENDING, SqlKind.NULLS_FIRST, SqlKind.NULLS_LAST))
        ? isPosition(((SqlCall) key).operand(0))
        : key instanceof SqlLiteral;
  }

  private SqlNode withTargets(SqlNode from) {
    if (from instanceof SqlJoin join) {
      // Hiding a row of an outer join would give a row of NULLs in its place.
      int earlier = targets.size();
      SqlNode left = withTargets(join.getLeft());
      int beforeRight = targets.size();
      SqlNode right = withTargets(join.getRight());
      if (skips()
          && ((join.getJoinType().generatesNullsOnLeft() && beforeRight > earlier)
              || (join.getJoinType().generatesNullsOnRight() && targets.size() > beforeRight))) {
        throw refusal("with SKIP LOCKED on the nullable side of an outer join");
      }
      return new SqlJoin(
          join.getParserPosition(),
          left,
          join.isNaturalNode(),
          join.getJoinTypeNode(),
          right,
          join.getConditionTypeNode(),
          join.getCondition());
    }
    List<SqlNode> parts =
        from.getKind() == SqlKind.AS ? ((SqlCall) from).getOperandList() : List.of(from, from);
    String alias = parts.get(1) instanceof SqlIdentifier name ? Iterables.getLast(name.names) : "";
    if (!statement.tables().isEmpty()
        && statement.tables().stream()
            .noneMatch(name -> Iterables.getLast(name.names).equals(alias))) {
      return from;
    } else if (parts.size() > 2 || !(parts.get(0) instanceof SqlIdentifier name)) {
      throw refusal(
          "of a subquery, a function or renamed columns (name the tables to lock after OF)");
    } else {
      Target target = new Target(path.table(catalog, name).name(), alias);
      targets.add(target);
      SqlParserPos at = from.getParserPosition();
      return SqlStdOperatorTable.AS.createCall(
          at, new SqlIdentifier(target.relation(), at), new SqlIdentifier(alias, at));
    }
  }

  private boolean skips() {
    return statement.waiting() == RowLocks.Waiting.SKIP_LOCKED;
  }

  /** A target's table, under the name by which the plan reads it. */
  private Table tableOf(Catalog state, Target target) {
    Table table = state.table(target.table);
    return skips() ? table.described(target.relation(), table.columns()) : table;
  }

  private CompiledQuery compile(StatementContext context, Map<Integer, DataType> stated) {
    Map<String, Relation> relations = new HashMap<>();
    for (Target target : targets) {
      Placement.refuseOnTape(context, catalog.table(target.table), "FOR UPDATE or FOR SHARE");
      Table table = tableOf(catalog, target);
      List<Column> columns = new ArrayList<>(table.visibleColumns());
      columns.add(new Column(target.rowId(), DataType.BIGINT, false));
      relations.put(target.relation(), new Relation.Stored(table, columns));
    }
    try {
      Binder binder =
          context.binder(new WithTargets(context.relations().apply(catalog), relations));
      return context.plan(catalog, binder.bindQuery(Arguments.withTypes(query, stated)));
    } catch (TenonException failure) {
      throw failure.state() == SqlState.GROUPING_ERROR ? refusal("with an aggregate") : failure;
    }
  }

  public ParameterTypes parameterTypes(StatementContext context) {
    return compiled.parameterTypes(context);
  }

  public List<Column> columns(StatementContext context) {
    return compiled
        .plain(context)
        .map(plain -> Lists.transform(shown(plain), plain.columns()::get))
        .orElse(List.of());
  }

  /** Compiles it, unless that needs values and there is no run to take them from. */
  public Optional<Usage> usage(StatementContext context, List<List<@Nullable Object>> runs) {
    return compiled
        .any(context, runs)
        .map(any -> Usage.of(any, Lists.transform(targets, Target::table)));
  }

  /** The positions of the columns that the user asked for. */
  private static List<Integer> shown(CompiledQuery query) {
    return IntStream.range(0, query.columns().size())
        .filter(column -> !query.columns().get(column).name().startsWith(ROW_ID))
        .boxed()
        .toList();
  }

  /**
   * Runs a statement, compiled for the state that it finds, and gives its rows once all are locked.
   */
  public static void run(
      StatementContext context,
      SqlStatement.LockingQuery statement,
      Function<Version, LockingSelect> compiled,
      List<@Nullable Object> arguments,
      Returned returned) {
    context
        .transactions()
        .lockRows(
            context,
            statement.waiting(),
            (version, locks) -> {
              compiled.apply(version).lock(context, version.catalog(), arguments, locks, returned);
              return returned;
            });
  }

  private void lock(
      StatementContext context,
      Catalog state,
      List<@Nullable Object> arguments,
      RowLocks locks,
      Returned returned) {
    CompiledQuery typed = compiled.forArguments(context, arguments);
    List<Integer> shown = shown(typed);
    List<Column> columns = List.copyOf(Lists.transform(shown, typed.columns()::get));
    Map<Target, Deletions.Cursor> hidden = new HashMap<>();
    Catalog visible = state;
    for (Target target : targets) {
      Table table = tableOf(state, target);
      visible = visible.withTable(table.name(), table);
    }
    do {
      Catalog reading = visible;
      hidden.clear();
      returned.clear();
      returned.start(columns);
      ComposedBatch output = new ComposedBatch(Column.types(columns));
      RowChange.inOrder(context)
          .run(
              typed.on(reading),
              arguments,
              (worker, rows) -> {
                for (int i = 0; i < targets.size(); i++) {
                  Target target = targets.get(i);
                  Vector ids = rows.column(rows.types().size() - targets.size() + i);
                  for (int row = 0; row < rows.size(); row++) {
                    if (!ids.isNull(row)
                        && !locks.add(worker, target.table, ids.values()[row], statement.mode())) {
                      hidden
                          .computeIfAbsent(
                              target,
                              any ->
                                  reading.table(target.relation()).deleted(context.store().file()))
                          .add(ids.values()[row]);
                    }
                  }
                }
                output.setSize(rows.size());
                for (int column = 0; column < shown.size(); column++) {
                  output.set(column, rows, shown.get(column));
                }
                returned.add(output);
              });
      for (Map.Entry<Target, Deletions.Cursor> skipped : hidden.entrySet()) {
        Table table = visible.table(skipped.getKey().relation());
        visible = visible.withTable(table.name(), table.withDeletions(skipped.getValue().finish()));
      }
    } while (!hidden.isEmpty());
  }
}
