package dev.tenon.sql.binder;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.basic.RowWindow;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.sql.binder.lowering.Projection;
import dev.tenon.sql.binder.lowering.SetOperations;
import dev.tenon.sql.binder.syntax.UsingColumns;
import dev.tenon.sql.parser.syntax.AsofJoin;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Comparison;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import dev.tenon.sql.plan.rewrite.Decorrelator;
import dev.tenon.sql.typing.Errors;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Builds the logical plan of the tables and joins in a FROM clause. */
final class FromClause {
  private final Converter converter;
  private final Columns columns;
  private final ExactRexBuilder builder;
  private final Decorrelator decorrelator;

  /** The inputs of a join, its condition, and the names that it offers. */
  private record Pairs(
      BoundRows left,
      BoundRows right,
      RexNode condition,
      List<Scope.Name> names,
      Map<String, SqlNode> merged) {}

  FromClause(Converter converter) {
    this.converter = converter;
    this.columns = converter.columns();
    this.builder = converter.builder();
    this.decorrelator = new Decorrelator(columns);
  }

  /** Takes the enclosing scope, and the same with the tables to the left, which LATERAL sees. */
  Scope.Source convert(
      SqlNode from, @Nullable Scope outer, @Nullable Scope lateral, boolean keepOrder) {
    if (from.getKind() == SqlKind.JOIN) {
      return join((SqlJoin) from, outer, lateral);
    }
    SqlNode table = from;
    Scope visible = outer;
    while (table.isA(
        Set.of(SqlKind.AS, SqlKind.LATERAL, SqlKind.TABLE_REF, SqlKind.WITH_ITEM_TABLE_REF))) {
      visible = table.getKind() == SqlKind.LATERAL ? lateral : visible;
      table = ((SqlCall) table).operand(0);
    }
    String alias =
        Objects.requireNonNullElse(
            SqlValidatorUtil.alias(from),
            table instanceof SqlIdentifier name ? Iterables.getLast(name.names) : "");
    BoundRows rows = converter.aliased(alias, table, visible, keepOrder);
    List<String> names =
        requireNonNull(converter.validator().getNamespace(from)).getRowType().getFieldNames();
    for (int i = 0; i < names.size(); i++) {
      int column = Expressions.asColumn(rows.values().get(i));
      if (rows.node() instanceof Node.Read
          || rows.node() instanceof Node.Series
          || table.getKind() == SqlKind.VALUES) {
        columns.qualify(column, alias, names.get(i));
      }
    }
    return new Scope.Source(
        rows, names.stream().map(column -> new Scope.Name(alias, column)).toList(), Map.of());
  }

  private Scope.Source join(SqlJoin join, @Nullable Scope outer, @Nullable Scope lateral) {
    Pairs pairs = pairs(join, outer, lateral);
    Node left = pairs.left.node();
    Node right = pairs.right.node();
    boolean padsLeft = padsLeft(join);
    boolean padsRight = padsRight(join);
    List<RexNode> values =
        Expressions.concat(padded(pairs.left, padsLeft), padded(pairs.right, padsRight));
    Node node;
    if (AsofJoin.is(join)) {
      node =
          decorrelator.join(
              new Node.Join(
                  padsRight ? JoinType.LEFT : JoinType.INNER,
                  left,
                  nearest(join, pairs),
                  List.of()),
              left);
    } else if (!padsLeft && !padsRight) {
      node = Projection.filter(columns, decorrelator.lateral(left, right), pairs.condition);
    } else if (padsLeft != padsRight) {
      node =
          outerJoin(
              JoinType.LEFT, padsRight ? left : right, padsRight ? right : left, pairs.condition);
    } else if (!Projection.needsNodes(pairs.condition)) {
      node = outerJoin(JoinType.FULL, left, right, pairs.condition);
    } else {
      List<RelDataType> types = RexUtil.types(values);
      Query halves = fullJoinInHalves(pairs, pairs(join, outer, lateral), values);
      return new Scope.Source(BoundRows.of(halves, types), pairs.names, pairs.merged);
    }
    return new Scope.Source(new BoundRows(node, values), pairs.names, pairs.merged);
  }

  private static boolean padsLeft(SqlJoin join) {
    return join.getJoinType().generatesNullsOnLeft();
  }

  private static boolean padsRight(SqlJoin join) {
    return join.getJoinType().generatesNullsOnRight();
  }

  private List<RexNode> padded(BoundRows rows, boolean withNulls) {
    return withNulls ? columns.references(rows.query().outputs()) : rows.values();
  }

  private Pairs pairs(SqlJoin join, @Nullable Scope outer, @Nullable Scope lateral) {
    Scope.Source left = convert(join.getLeft(), outer, lateral, false);
    Scope.Source right = convert(join.getRight(), outer, new Scope(lateral, left), false);
    if (padsLeft(join)
        && right.rows().node().outerColumns().intersects(left.rows().node().columns())) {
      throw Errors.at(
          join,
          SqlState.INVALID_STATEMENT,
          "LATERAL cannot use the left side of a RIGHT or FULL JOIN");
    }
    List<Scope.Name> names = Expressions.concat(left.names(), right.names());
    Map<String, SqlNode> merged = new LinkedHashMap<>(left.merged());
    merged.putAll(right.merged());
    BoundRows both =
        new BoundRows(
            left.rows().node(), Expressions.concat(left.rows().values(), right.rows().values()));
    Scalars scalars =
        new Scalars(converter, new Scope(outer, new Scope.Source(both, names, Map.copyOf(merged))));
    List<RexNode> conditions = new ArrayList<>();
    if (join.getConditionType() == JoinConditionType.ON) {
      conditions.add(scalars.condition(requireNonNull(join.getCondition()), "ON"));
    }
    List<String> shared = sharedColumns(join, left, right);
    for (String column : shared) {
      SqlNode first = requireNonNull(left.find(column, join));
      SqlNode second = requireNonNull(right.find(column, join));
      SqlOperator comparison =
          AsofJoin.is(join) && column.equals(Iterables.getLast(shared))
              ? SqlStdOperatorTable.GREATER_THAN_OR_EQUAL
              : SqlStdOperatorTable.EQUALS;
      conditions.add(
          scalars.convert(comparison.createCall(join.getParserPosition(), first, second)));
      merged.put(column, UsingColumns.merge(join, first, second));
    }
    return new Pairs(
        left.rows(), right.rows(), RexUtil.composeConjunction(builder, conditions), names, merged);
  }

  private static List<String> sharedColumns(SqlJoin join, Scope.Source left, Scope.Source right) {
    if (join.getConditionType() == JoinConditionType.USING) {
      return ((SqlNodeList) requireNonNull(join.getCondition()))
          .stream().map(name -> ((SqlIdentifier) name).getSimple()).toList();
    }
    return !join.isNatural()
        ? List.of()
        : left.names().stream()
            .map(Scope.Name::column)
            .distinct()
            .filter(column -> right.find(column, join) != null)
            .toList();
  }

  /** A condition with a subquery filters the right input for each left row, as a correlated one. */
  private Node outerJoin(JoinType type, Node kept, Node optional, RexNode condition) {
    return decorrelator.join(
        Projection.needsNodes(condition)
            ? new Node.Join(type, kept, Projection.filter(columns, optional, condition), List.of())
            : new Node.Join(
                type,
                kept,
                optional,
                RelOptUtil.conjunctions(new Projection(columns, kept).apply(condition))),
        kept);
  }

  /** A left join, and the right rows that match nothing. Takes the same join bound twice. */
  private Query fullJoinInHalves(Pairs first, Pairs second, List<RexNode> values) {
    if (Expressions.isRandom(first.condition)) {
      throw TenonException.unsupported("a random value in the condition of a FULL JOIN");
    }
    Node matched = outerJoin(JoinType.LEFT, first.left.node(), first.right.node(), first.condition);
    Node unmatched =
        outerJoin(JoinType.ANTI, second.right.node(), second.left.node(), second.condition);
    List<RexNode> nulls = Lists.transform(first.left.query().outputs(), columns::nullLike);
    return SetOperations.of(
        columns,
        SqlKind.UNION,
        true,
        RexUtil.types(values),
        List.of(
            Projection.of(columns, matched, values),
            Projection.of(columns, unmatched, Expressions.concat(nulls, second.right.values()))));
  }

  /**
   * For each left row of an ASOF JOIN, the one right row that meets its inequality most closely.
   */
  private Node nearest(SqlJoin join, Pairs pairs) {
    ImmutableBitSet leftColumns = pairs.left.node().columns();
    List<Comparison> inequalities =
        RelOptUtil.conjunctions(pairs.condition).stream()
            .filter(condition -> Expressions.columns(condition).intersects(leftColumns))
            .flatMap(condition -> Comparison.of(condition, pairs.right.node().columns()).stream())
            .filter(Comparison::isInequality)
            .toList();
    if (inequalities.size() != 1) {
      throw Errors.at(
          join,
          SqlState.SYNTAX_ERROR,
          "ASOF JOIN needs exactly one <, <=, > or >= between its two sides, and has "
              + inequalities.size());
    }
    Comparison inequality = inequalities.get(0);
    Query rows =
        Projection.of(
            columns,
            Projection.filter(columns, pairs.right.node(), pairs.condition),
            List.of(inequality.own()));
    return new Node.Order(
        rows.node(),
        List.of(),
        List.of(new SortKey(rows.outputs().get(0), inequality.isBelow(), false)),
        new RowWindow(null, new Constant(DataType.BIGINT, 1L)));
  }
}
