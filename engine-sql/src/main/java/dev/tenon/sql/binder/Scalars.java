package dev.tenon.sql.binder;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.binder.lowering.Subquery;
import dev.tenon.sql.binder.syntax.OuterColumns;
import dev.tenon.sql.function.Analytic;
import dev.tenon.sql.function.Functions;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.Literals;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.fun.SqlInOperator;
import org.apache.calcite.sql.fun.SqlQuantifyOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.jspecify.annotations.Nullable;

/** Turns the validated expressions of one scope into row expressions. */
final class Scalars {
  static final String NOT_ONE_COLUMN = "a subquery that is used as a value must have one column";

  private final Converter converter;
  private final Scope scope;
  private final ExactRexBuilder builder;

  /** The value of an expression that grouping has computed, or null for any other. */
  private final Function<SqlNode, @Nullable RexNode> grouped;

  private boolean inWindow;

  Scalars(Converter converter, Scope scope, Function<SqlNode, @Nullable RexNode> grouped) {
    this.converter = converter;
    this.scope = scope;
    this.builder = converter.builder();
    this.grouped = grouped;
  }

  Scalars(Converter converter, Scope scope) {
    this(converter, scope, node -> null);
  }

  Scope scope() {
    return scope;
  }

  /** A value for a clause that can hold no window function and no series. */
  RexNode plain(SqlNode node, String clause) {
    return refuseWindows(convert(node), node, clause);
  }

  RexNode condition(SqlNode node, String clause) {
    return builder.convert(plain(node, clause), DataType.BOOLEAN);
  }

  static RexNode refuseWindows(RexNode value, SqlNode place, String clause) {
    if (Functions.calls(
        value, operator -> Analytic.of(operator) != null && !operator.isAggregator())) {
      throw Errors.at(
          place, SqlState.GROUPING_ERROR, "a window function cannot stand in " + clause);
    } else if (Functions.calls(value, Functions::isSeries)) {
      throw Errors.unsupported(
          place, "a function that gives rows, such as generate_series, in " + clause);
    }
    return value;
  }

  RexNode convert(SqlNode node) {
    if (OuterColumns.isHidden(node)) {
      return convert(((SqlCall) node).operand(0));
    }
    RexNode known = grouped.apply(node);
    if (known != null) {
      return known;
    } else if (node instanceof SqlIdentifier name) {
      SqlNode qualified = scope.qualify(name);
      return qualified instanceof SqlIdentifier column
          ? scope.column(new SqlIdentifier(column.names, name.getParserPosition()))
          : convert(qualified);
    } else if (node instanceof SqlDynamicParam parameter) {
      return builder.makeDynamicParam(
          converter.validator().typeOf(parameter), parameter.getIndex());
    } else if (Literals.isValue(node)) {
      return builder.literal(Literals.toConstant((SqlLiteral) node));
    } else if (SqlUtil.isNullLiteral(node, false)) {
      return builder.constantNull();
    } else if (!(node instanceof SqlCall call)) {
      throw Errors.unsupported(node, "an expression of this form");
    } else if (call.getOperator().isAggregator()) {
      throw Errors.at(call, SqlState.GROUPING_ERROR, "an aggregate cannot stand here");
    } else {
      return ScalarCalls.includes(call) ? call(call) : subquery(call);
    }
  }

  /** A scalar call, or an aggregate over this scope's rows. */
  RexNode call(SqlCall call) {
    boolean enclosed = inWindow;
    if (Analytic.of(call.getOperator()) != null) {
      if (enclosed) {
        throw Errors.at(
            call,
            SqlState.GROUPING_ERROR,
            "a window function cannot stand inside another, or inside an aggregate");
      }
      inWindow = true;
    }
    List<RexNode> operands = new ArrayList<>();
    for (SqlNode operand : ScalarCalls.operands(call)) {
      operands.add(convert(operand));
    }
    inWindow = enclosed;
    return new CallBuilder(converter.validator().calls(), builder, converter.limits())
        .build(call, operands);
  }

  private RexNode subquery(SqlCall call) {
    SqlKind kind = call.getKind();
    if (kind == SqlKind.AS) {
      return convert(call.operand(0));
    } else if (kind == SqlKind.EXISTS) {
      return subquery(
          converter.query(call.operand(0), scope, false), kind, truth(false), List.of());
    } else if (kind == SqlKind.SCALAR_QUERY || call.isA(SqlKind.QUERY)) {
      BoundRows rows =
          converter.query(kind == SqlKind.SCALAR_QUERY ? call.operand(0) : call, scope, false);
      if (rows.values().size() != 1) {
        throw Errors.at(call, SqlState.SYNTAX_ERROR, NOT_ONE_COLUMN);
      }
      RelDataType type =
          builder.getTypeFactory().createTypeWithNullability(rows.types().get(0), true);
      return subquery(rows, SqlKind.SCALAR_QUERY, type, List.of());
    } else if (!(call.getOperator() instanceof SqlInOperator)) {
      throw Errors.unsupported(
          call, kind == SqlKind.ROW ? "a row value in this place" : call.getOperator().getName());
    }
    List<RexNode> tested = RowValues.fields(call.operand(0)).stream().map(this::convert).toList();
    BoundRows rows = converter.query(call.operand(1), scope, false);
    if (tested.stream().anyMatch(CallBuilder::isJson)) {
      throw Errors.unsupported(call, "comparing JSON with the rows of a subquery");
    }
    SqlKind comparison =
        call.getOperator() instanceof SqlQuantifyOperator quantifier
            ? quantifier.comparisonKind
            : kind == SqlKind.IN ? SqlKind.EQUALS : SqlKind.NOT_EQUALS;
    boolean all = kind == SqlKind.ALL || kind == SqlKind.NOT_IN;
    SqlKind some = all ? comparison.negateNullSafe() : comparison;
    boolean nullable =
        Expressions.concat(tested, rows.values()).stream()
            .anyMatch(value -> value.getType().isNullable());
    RexNode any = subquery(rows, some, truth(nullable), tested);
    return all ? not(any) : any;
  }

  private RexNode subquery(BoundRows rows, SqlKind test, RelDataType type, List<RexNode> tested) {
    return builder.makeCall(type, new Subquery(rows.query(), test), tested);
  }

  private RelDataType truth(boolean nullable) {
    return Types.toRelType(builder.getTypeFactory(), DataType.BOOLEAN, nullable);
  }

  private RexNode not(RexNode operand) {
    return builder.makeCall(SqlStdOperatorTable.NOT, operand);
  }
}
