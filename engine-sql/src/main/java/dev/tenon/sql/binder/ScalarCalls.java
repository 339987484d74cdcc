package dev.tenon.sql.binder;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.function.AggregateFunction;
import dev.tenon.sql.function.AggregateTypes;
import dev.tenon.sql.function.Analytic;
import dev.tenon.sql.function.Functions;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.builtin.CastFunctions;
import dev.tenon.sql.function.builtin.StandardOperators;
import dev.tenon.sql.typing.Argument;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.sql.typing.Quotients;
import dev.tenon.sql.typing.Signature;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlCase;
import org.jspecify.annotations.Nullable;

/**
 * Types the calls that Tenon types itself: all but subqueries, rows and clauses. The validator asks
 * first, and the converter gets the same answer unless an operand's type has changed, as a
 * recursive query's column may.
 */
final class ScalarCalls {
  /**
   * A typed call.
   *
   * @param operator for its row expression
   */
  record Typed(List<Argument> arguments, SqlOperator operator, Signature signature, Nulls nulls) {
    RelDataType resultType(RelDataTypeFactory factory, List<RelDataType> operandTypes) {
      return Types.toRelType(factory, signature.result(), nulls.isNullable(operandTypes));
    }
  }

  private static final int ROW_COUNT_DIGITS = 12;

  private final IdentityHashMap<SqlNode, Typed> typed = new IdentityHashMap<>();

  private final Quotients quotients;

  ScalarCalls(Quotients quotients) {
    this.quotients = quotients;
  }

  static boolean includes(SqlCall call) {
    SqlKind kind = call.getKind();
    if (SqlKind.BINARY_COMPARISON.contains(kind)) {
      return !call.operand(0).isA(Set.of(SqlKind.ROW));
    }
    return kind == SqlKind.OTHER_FUNCTION
        || kind == SqlKind.BETWEEN
        || StandardOperators.definition(call.getOperator()) != null;
  }

  /** The operands that are values. Those of CASE alternate between conditions and results. */
  static List<SqlNode> operands(SqlCall call) {
    if (call instanceof SqlCase choice) {
      List<SqlNode> operands = new ArrayList<>();
      for (int i = 0; i < choice.getWhenOperands().size(); i++) {
        operands.add(choice.getWhenOperands().get(i));
        operands.add(choice.getThenOperands().get(i));
      }
      operands.add(requireNonNull(choice.getElseOperand()));
      return operands;
    }
    return isCast(call) ? List.of(call.<SqlNode>operand(0)) : call.getOperandList();
  }

  Typed resolve(SqlCall call, List<RelDataType> operandTypes) {
    return Errors.locate(
        call,
        () -> {
          List<SqlNode> operands = operands(call);
          List<Argument> arguments = new ArrayList<>();
          for (int i = 0; i < operands.size(); i++) {
            arguments.add(
                Argument.of(operands.get(i), operandTypes.get(i))
                    .withAtMost(mostDigits(operands.get(i))));
          }
          Typed known = typed.get(call);
          if (known == null || !known.arguments.equals(arguments)) {
            known = type(call, arguments);
            typed.put(call, known);
          }
          return known;
        });
  }

  /** How firmly a call decides the type of a parameter among its operands. */
  static ParameterTypes.Basis basis(SqlCall call, Typed typed, int operand) {
    if (call.getOperator() instanceof Assignment) {
      return ParameterTypes.Basis.COLUMN;
    }
    DataType type = typed.signature.operands().get(operand);
    ScalarFunction function = StandardOperators.definition(call.getOperator());
    boolean guessed =
        type.isCharacter()
            || (function != null && function.has(ScalarFunction.Trait.TYPED_BY_OPERANDS));
    // Beside text or a floating-point number, a value of a narrower type would change nothing.
    boolean matched =
        (type.isCharacter() || type.isFloating())
            && typed.arguments.stream()
                .anyMatch(
                    other -> other.type() != null && DataType.areHeldAlike(other.type(), type));
    return guessed && !matched ? ParameterTypes.Basis.GUESS : ParameterTypes.Basis.CALL;
  }

  /** A sum's type has 38 digits, but its value can outgrow its terms only by so many. */
  private int mostDigits(SqlNode operand) {
    Typed inner = typed.get(operand);
    Analytic aggregate = inner == null ? null : Analytic.of(inner.operator);
    return inner != null
            && aggregate != null
            && aggregate.function().has(AggregateFunction.Trait.ADDS_UP)
        ? inner.arguments.get(0).digits() + ROW_COUNT_DIGITS
        : DataType.MAX_DECIMAL_DIGITS;
  }

  private Typed type(SqlCall call, List<Argument> arguments) {
    SqlOperator operator = call.getOperator();
    if (operator instanceof Analytic.Operator own) {
      Signature signature = AggregateTypes.resolve(own.analytic(), arguments);
      return new Typed(
          arguments,
          operator,
          own.analytic().function().has(AggregateFunction.Trait.DIVIDES)
              ? quotients.ofAverage(signature)
              : quotients.ofOther(signature),
          own.analytic().function().has(AggregateFunction.Trait.NEVER_NULL)
              ? Nulls.NEVER
              : Nulls.POSSIBLE);
    } else if (operator instanceof InList list) {
      return new Typed(
          arguments,
          operator,
          list.resolve(arguments),
          list.hasNull() ? Nulls.POSSIBLE : Nulls.IF_ANY);
    } else if (call.getKind() == SqlKind.BETWEEN) {
      return new Typed(arguments, operator, new CallTypes("=", arguments).compared(), Nulls.IF_ANY);
    }
    ScalarFunction function = requireNonNull(StandardOperators.definition(operator));
    ScalarFunction.Resolved resolved =
        function.resolve(new CallTypes(operator.getName(), arguments, target(call, arguments)));
    Signature signature =
        call.getKind() == SqlKind.DIVIDE
            ? quotients.ofDivision(resolved.signature())
            : quotients.ofOther(resolved.signature());
    return new Typed(arguments, resolved.operator(), signature, function.nulls());
  }

  /** The type that a conversion is to, or null for any other call. */
  private static @Nullable DataType target(SqlCall call, List<Argument> arguments) {
    if (call.getOperator() instanceof Assignment assignment) {
      DataType type = assignment.target().type();
      Assignment.check(assignment.target(), arguments.get(0).typeOr(type));
      return type;
    } else if (!isCast(call)) {
      return null;
    } else if (call.operandCount() != 2 || !(call.operand(1) instanceof SqlDataTypeSpec spec)) {
      throw TenonException.unsupported("CAST with a FORMAT");
    } else if (spec.getTypeName().toString().equals("interval with fields")) {
      throw TenonException.unsupported("CAST to an INTERVAL with fields");
    } else {
      return Types.resolve(spec);
    }
  }

  static boolean isCast(SqlCall call) {
    return call.getKind() == SqlKind.CAST
        || Functions.is(call.getOperator(), CastFunctions.TRY_CAST);
  }
}
