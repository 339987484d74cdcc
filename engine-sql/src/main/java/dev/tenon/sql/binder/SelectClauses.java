package dev.tenon.sql.binder;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.basic.RowWindow;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.Frame;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.binder.lowering.Aggregates;
import dev.tenon.sql.binder.lowering.SetOperations;
import dev.tenon.sql.binder.lowering.Subquery;
import dev.tenon.sql.expression.ExpressionTranslator;
import dev.tenon.sql.function.AggregateFunction;
import dev.tenon.sql.function.Analytic;
import dev.tenon.sql.function.builtin.WindowFamily;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.Labels;
import dev.tenon.sql.typing.Types;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.validate.AggregatingSelectScope;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.Litmus;
import org.jspecify.annotations.Nullable;

/** Builds the logical plan of one SELECT, clause by clause. */
final class SelectClauses {
  private final Converter converter;
  private final ExactRexBuilder builder;
  private final SqlSelect select;
  private final @Nullable Scope outer;
  private final List<SqlNode> items;
  private final List<RexNode> values = new ArrayList<>();
  private final Columns columns;

  SelectClauses(Converter converter, SqlSelect select, @Nullable Scope outer) {
    this.converter = converter;
    this.builder = converter.builder();
    this.columns = converter.columns();
    this.select = select;
    this.outer = outer;
    this.items = select.getSelectList().stream().map(SqlUtil::stripAs).toList();
  }

  BoundRows convert(boolean keepOrder) {
    SqlNode from = select.getFrom();
    Scope scope =
        new Scope(
            outer,
            from == null
                ? converter.oneRow()
                : new FromClause(converter).convert(from, outer, outer, !select.hasOrderBy()));
    Scalars input = new Scalars(converter, scope);
    BoundRows rows = scope.source().rows();
    if (select.getWhere() != null) {
      rows = rows.filter(columns, input.condition(select.getWhere(), "WHERE"));
    }
    Groups groups =
        converter.validator().isAggregate(select) ? new Groups(input, rows.node()) : null;
    Scalars scalars = groups == null ? input : groups.scalars;
    items.forEach(item -> values.add(scalars.convert(item)));
    List<SortKey> order = new ArrayList<>();
    Objects.requireNonNullElse(select.getOrderList(), SqlNodeList.EMPTY)
        .forEach(key -> order.add(Analytics.sortKey(key, value -> position(value, scalars))));
    int kept = values.size();
    SqlNode qualify = select.getQualify();
    int distinctOn = 0;
    if (qualify instanceof SqlCall call && Normalizer.isClause(call, Normalizer.DISTINCT_ON)) {
      qualify = call.operand(0);
      distinctOn = call.<SqlLiteral>operand(1).intValue(true);
    }
    if (qualify != null) {
      values.add(builder.convert(scalars.convert(qualify), DataType.BOOLEAN));
    }
    if (groups != null) {
      RexNode having =
          select.getHaving() == null ? null : scalars.condition(select.getHaving(), "HAVING");
      rows = rows.withNode(groups.aggregates.node());
      rows = having == null ? rows : rows.filter(columns, having);
    }
    rows = rows.project(columns, values);
    nameComputedColumns(rows);
    if (qualify != null) {
      rows = rows.filter(columns, rows.values().get(kept)).firstColumns(kept);
    }
    if (select.isDistinct()) {
      if (kept > items.size()) {
        throw Errors.at(
            select,
            SqlState.GROUPING_ERROR,
            "with DISTINCT, what ORDER BY names must be in the select list");
      }
      rows = rows.withNode(SetOperations.distinct(rows.query()).node());
    }
    List<SortKey> keys = order.subList(distinctOn, order.size());
    if (distinctOn > 0) {
      rows =
          keepRanks(
              rows,
              WindowCall.Kind.ROW_NUMBER,
              order.subList(0, distinctOn).stream().map(SortKey::column).toList(),
              keys,
              builder.makeBigintLiteral(BigDecimal.ONE));
    }
    return sort(rows, keys, keepOrder).firstColumns(items.size());
  }

  private void nameComputedColumns(BoundRows rows) {
    for (int i = 0; i < items.size(); i++) {
      SqlNode item = select.getSelectList().get(i);
      if (item.getKind() == SqlKind.AS
          && !(values.get(i) instanceof RexInputRef)
          && !Labels.isGenerated(item)) {
        columns.alias(Expressions.asColumn(rows.values().get(i)), Labels.of(item));
      }
    }
  }

  /** Where a value of ORDER BY is among the values, to which it is added if need be. */
  private int position(SqlNode key, Scalars scalars) {
    List<String> names =
        requireNonNull(converter.validator().getNamespace(select)).getRowType().getFieldNames();
    if (key instanceof SqlNumericLiteral ordinal) {
      return ordinal.intValue(false) - 1;
    } else if (key instanceof SqlIdentifier name
        && name.isSimple()
        && names.contains(name.getSimple())) {
      return names.indexOf(name.getSimple());
    }
    SqlNode expanded =
        Validator.withAliases(
            key,
            select,
            name ->
                scalars.scope().source().names().stream()
                    .anyMatch(column -> column.column().equals(name.getSimple())));
    int index = Iterables.indexOf(items, item -> item.equalsDeep(expanded, Litmus.IGNORE));
    if (index >= 0) {
      return index;
    }
    RexNode value = scalars.convert(expanded);
    if (!values.contains(value)) {
      values.add(value);
    }
    return values.indexOf(value);
  }

  private BoundRows sort(BoundRows input, List<SortKey> keys, boolean keepOrder) {
    BoundRows rows = input;
    RexNode offset = count(select.getOffset(), "OFFSET");
    RexNode limit;
    if (select.getFetch() instanceof SqlCall ties
        && Normalizer.isClause(ties, Normalizer.WITH_TIES)) {
      RexNode last = requireNonNull(count(ties.operand(0), "FETCH"));
      rows =
          keepRanks(
              rows,
              WindowCall.Kind.RANK,
              List.of(),
              keys,
              offset == null
                  ? last
                  : builder.makeCall(
                      last.getType(), SqlStdOperatorTable.PLUS, List.of(offset, last)));
      limit = null;
    } else {
      limit = count(select.getFetch(), "LIMIT");
    }
    if (offset == null && limit == null && (keys.isEmpty() || !keepOrder)) {
      return rows;
    }
    Set<Integer> seen = new HashSet<>();
    List<Integer> outputs = rows.query().outputs();
    List<SortKey> distinct =
        keys.stream()
            .filter(key -> seen.add(key.column()))
            .map(key -> key.on(outputs.get(key.column())))
            .toList();
    return rows.withNode(
        new Node.Order(
            rows.node(), List.of(), distinct, new RowWindow(rowCount(offset), rowCount(limit))));
  }

  private static @Nullable Expression rowCount(@Nullable RexNode count) {
    return count == null
        ? null
        : Casts.cast(ExpressionTranslator.translate(count), DataType.BIGINT);
  }

  private @Nullable RexNode count(@Nullable SqlNode count, String clause) {
    if (count == null) {
      return null;
    }
    RexNode value =
        new Scalars(converter, new Scope(outer, converter.oneRow())).plain(count, clause);
    if (!Converter.isConstant(value)) {
      throw Errors.unsupported(count, "a column or a subquery in " + clause);
    }
    return Errors.locate(count, () -> builder.convert(value, DataType.BIGINT));
  }

  /** The rows whose rank in their partition is at most the given one. */
  private BoundRows keepRanks(
      BoundRows rows,
      WindowCall.Kind function,
      List<Integer> partition,
      List<SortKey> order,
      RexNode last) {
    Analytic rank =
        new Analytic(
            WindowFamily.rank(function, DataType.BIGINT),
            0,
            false,
            false,
            List.of(),
            -1,
            new Analytic.Over(partition, order, Frame.wholePartition()));
    RexNode ranks =
        builder.makeCall(
            Types.toRelType(builder.getTypeFactory(), DataType.BIGINT, false),
            rank.operator(),
            rows.values());
    BoundRows ranked = rows.project(columns, List.of(ranks));
    RexNode within =
        builder.makeCall(SqlStdOperatorTable.LESS_THAN_OR_EQUAL, ranked.values().get(0), last);
    return rows.withNode(ranked.filter(columns, within).node());
  }

  /** The grouping. Its aggregates are gathered as the clauses after it are converted. */
  private final class Groups {
    final Scalars scalars;
    final Aggregates aggregates;
    private final Scalars input;
    private final ImmutableBitSet inputColumns;
    private final List<SqlNode> keyNodes;
    private final List<RexNode> keys;
    private final List<RexNode> keyColumns = new ArrayList<>();
    private final Map<RexCall, RexNode> results = new HashMap<>();

    Groups(Scalars input, Node rows) {
      AggregatingSelectScope.Resolved resolved =
          ((AggregatingSelectScope) converter.validator().getSelectScope(select)).resolved.get();
      this.input = input;
      this.inputColumns = rows.columns();
      this.keyNodes = resolved.groupExprList;
      this.keys = keyNodes.stream().map(key -> input.plain(key, "GROUP BY")).toList();
      this.aggregates = new Aggregates(columns, rows, keys, resolved.groupSets.asList());
      for (int i = 0; i < keys.size(); i++) {
        RelDataType type = keys.get(i).getType();
        boolean nullable = type.isNullable() || resolved.isNullable(i);
        keyColumns.add(
            new RexInputRef(
                aggregates.keys().get(i),
                builder.getTypeFactory().createTypeWithNullability(type, nullable)));
      }
      this.scalars = new Scalars(converter, input.scope().grouped(keys, keyColumns), this::find);
    }

    private @Nullable RexNode find(SqlNode node) {
      if (!(node instanceof SqlCall call)) {
        return null;
      } else if (call.getOperator().isAggregator()) {
        return results.computeIfAbsent(
            aggregate(call),
            aggregate -> new RexInputRef(aggregates.add(aggregate), aggregate.getType()));
      }
      int index = Iterables.indexOf(keyNodes, key -> key.equalsDeep(node, Litmus.IGNORE));
      return index < 0 ? null : keyColumns.get(index);
    }

    private RexCall aggregate(SqlCall call) {
      RexCall aggregate = (RexCall) input.call(call);
      List<RexNode> operands = aggregate.getOperands();
      ImmutableBitSet read = Expressions.columns(aggregate);
      if (requireNonNull(Analytic.of(call.getOperator()))
              .function()
              .has(AggregateFunction.Trait.GROUPING)
          && !keys.containsAll(operands)) {
        throw Errors.at(
            call, SqlState.GROUPING_ERROR, "the arguments of GROUPING must be in GROUP BY");
      } else if (!read.isEmpty() && !read.intersects(inputColumns) && !Subquery.isIn(aggregate)) {
        // SQL gives such an aggregate to the outer query, which the validator does not.
        throw Errors.unsupported(call, "an aggregate of nothing but an outer query's columns");
      }
      operands.forEach(operand -> Scalars.refuseWindows(operand, call, "an aggregate"));
      return aggregate;
    }
  }
}
