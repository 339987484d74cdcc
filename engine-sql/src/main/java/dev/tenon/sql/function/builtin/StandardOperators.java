package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.DOUBLE;
import static dev.tenon.core.type.DataType.INTERVAL;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.logic.Comparisons;
import dev.tenon.operators.expression.logic.Conditionals;
import dev.tenon.operators.expression.logic.Logic;
import dev.tenon.operators.expression.logic.Relationship;
import dev.tenon.operators.expression.number.Arithmetic;
import dev.tenon.operators.expression.text.Like;
import dev.tenon.operators.expression.time.DateArithmetic;
import dev.tenon.sql.function.FunctionOperator;
import dev.tenon.sql.function.KernelCall;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.TypeRule;
import dev.tenon.sql.typing.Argument;
import dev.tenon.sql.typing.ArithmeticTypes;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.calcite.sql.SqlBinaryOperator;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.jspecify.annotations.Nullable;

/**
 * The operators that keep Calcite's own {@link SqlOperator} in a row expression, because the
 * planner reads and writes them. The grammar names them, and a call's kind leads back here.
 */
public final class StandardOperators {
  private static final Map<SqlKind, ScalarFunction> BY_KIND = new EnumMap<>(SqlKind.class);
  private static final TypeRule ONE_TRUTH = takes(BOOLEAN).gives(BOOLEAN);
  private static final TypeRule TWO_TRUTHS = takes(BOOLEAN, BOOLEAN).gives(BOOLEAN);
  private static final TypeRule ANY_VALUE = call -> new Signature(call.ownTypes(), BOOLEAN);
  private static final TypeRule COMPARED = CallTypes::compared;

  static {
    comparison(SqlStdOperatorTable.EQUALS, Relationship.EQUAL);
    comparison(SqlStdOperatorTable.NOT_EQUALS, Relationship.NOT_EQUAL);
    comparison(SqlStdOperatorTable.LESS_THAN, Relationship.LESS);
    comparison(SqlStdOperatorTable.LESS_THAN_OR_EQUAL, Relationship.LESS_OR_EQUAL);
    comparison(SqlStdOperatorTable.GREATER_THAN, Relationship.GREATER);
    comparison(SqlStdOperatorTable.GREATER_THAN_OR_EQUAL, Relationship.GREATER_OR_EQUAL);
    tests(
        SqlStdOperatorTable.IS_NOT_DISTINCT_FROM,
        SqlStdOperatorTable.IS_DISTINCT_FROM,
        COMPARED,
        call -> Comparisons.same(beside(call, 0, 1), beside(call, 1, 0)));
    tests(
        SqlStdOperatorTable.IS_NULL,
        SqlStdOperatorTable.IS_NOT_NULL,
        ANY_VALUE,
        call -> Logic.isNull(call.at(0)));
    tests(
        SqlStdOperatorTable.IS_TRUE,
        SqlStdOperatorTable.IS_NOT_TRUE,
        ONE_TRUTH,
        call -> Logic.isTrue(truth(call, 0)));
    tests(
        SqlStdOperatorTable.IS_FALSE,
        SqlStdOperatorTable.IS_NOT_FALSE,
        ONE_TRUTH,
        call -> Logic.isTrue(Logic.not(truth(call, 0))));
    add(define(SqlStdOperatorTable.NOT).form(ONE_TRUTH, call -> Logic.not(truth(call, 0))));
    add(
        define(SqlStdOperatorTable.AND)
            .with(Nulls.IF_ANY)
            .form(TWO_TRUTHS, call -> Logic.and(call.operands())));
    add(
        define(SqlStdOperatorTable.OR)
            .with(Nulls.IF_ANY)
            .form(TWO_TRUTHS, call -> Logic.or(call.operands())));
    add(
        define(SqlStdOperatorTable.CASE)
            .with(Nulls.IF_CHOSEN)
            .form(StandardOperators::choiceTypes, StandardOperators::choice));
    add(
        ScalarFunction.standard(SqlStdOperatorTable.COALESCE, "ifnull", "nvl")
            .with(Nulls.IF_ALL)
            .form(CallTypes::oneOf, call -> Conditionals.coalesce(call.type(), call.operands())));
    add(
        define(SqlStdOperatorTable.CAST)
            .form(CastFunctions::castTypes, call -> Casts.cast(call.at(0), call.type())));
    add(
        define(SqlStdOperatorTable.LIKE)
            .form(
                takes(VARCHAR, VARCHAR).optional(VARCHAR).gives(BOOLEAN),
                call -> Like.like(call.at(0), call.at(1), call.atOr(2, Like.DEFAULT_ESCAPE))));
    arithmetic(SqlStdOperatorTable.PLUS, Arithmetic.ADD);
    arithmetic(SqlStdOperatorTable.MINUS, Arithmetic.SUBTRACT);
    arithmetic(SqlStdOperatorTable.MULTIPLY, Arithmetic.MULTIPLY);
    arithmetic(SqlStdOperatorTable.DIVIDE, Arithmetic.DIVIDE);
    arithmetic(SqlStdOperatorTable.MOD, Arithmetic.REMAINDER);
    add(
        define(SqlStdOperatorTable.UNARY_PLUS)
            .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
            .form(call -> signedTypes(call, true), call -> call.at(0)));
    add(
        define(SqlStdOperatorTable.UNARY_MINUS)
            .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
            .form(
                call -> signedTypes(call, false),
                call ->
                    Casts.isNumber(call.type())
                        ? Arithmetic.negate(call.at(0))
                        : DateArithmetic.negate(call.at(0))));
  }

  private StandardOperators() {}

  /** The definition behind any operator, or null if it is not a scalar one. */
  public static @Nullable ScalarFunction definition(SqlOperator operator) {
    return operator instanceof FunctionOperator own
        ? own.function()
        : BY_KIND.get(operator.getKind());
  }

  static ScalarFunction of(SqlKind kind) {
    return requireNonNull(BY_KIND.get(kind));
  }

  private static ScalarFunction define(SqlOperator operator) {
    return ScalarFunction.standard(operator);
  }

  private static void add(ScalarFunction function) {
    BY_KIND.put(function.operator().getKind(), function);
  }

  private static void comparison(SqlOperator operator, Relationship relationship) {
    add(
        define(operator)
            .form(
                COMPARED,
                call -> Comparisons.compare(relationship, beside(call, 0, 1), call.at(1))));
  }

  /** Adds a test that is never NULL, and its opposite. */
  private static void tests(
      SqlOperator test,
      SqlOperator opposite,
      TypeRule types,
      Function<KernelCall, Expression> kernel) {
    for (SqlOperator operator : List.of(test, opposite)) {
      ScalarFunction function =
          define(operator)
              .with(Nulls.NEVER)
              .form(types, operator.equals(test) ? kernel : kernel.andThen(Logic::not));
      add(
          operator instanceof SqlBinaryOperator
              ? function.with(ScalarFunction.Trait.REPEATS_OPERANDS)
              : function);
    }
  }

  private static void arithmetic(SqlOperator operator, Arithmetic operation) {
    add(
        define(operator)
            .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
            .form(
                call -> ArithmeticTypes.resolve(operation, call),
                call ->
                    Casts.isNumber(call.at(0).type()) && Casts.isNumber(call.at(1).type())
                        ? operation.of(call.type(), call.at(0), call.at(1))
                        : DateArithmetic.of(operation, call.type(), call.at(0), call.at(1))));
  }

  private static Signature signedTypes(CallTypes call, boolean takesAnyType) {
    DataType type = call.at(0).typeOr(DOUBLE);
    call.require(takesAnyType || Casts.isNumber(type) || type.equals(INTERVAL));
    return new Signature(List.of(type), type);
  }

  /** The operands are each condition and its result, then the result for ELSE. */
  private static Signature choiceTypes(CallTypes call) {
    List<Argument> results = new ArrayList<>();
    for (int i = 1; i < call.size(); i += 2) {
      DataType condition = call.at(i - 1).typeOr(BOOLEAN);
      if (!condition.equals(BOOLEAN)) {
        throw new TenonException(SqlState.TYPE_MISMATCH, "WHEN needs a BOOLEAN, not " + condition);
      }
      results.add(call.at(i));
    }
    results.add(Iterables.getLast(call.arguments()));
    DataType result = call.common(call.alike(results));
    List<DataType> operands = new ArrayList<>(Collections.nCopies(call.size(), result));
    for (int i = 1; i < call.size(); i += 2) {
      operands.set(i - 1, BOOLEAN);
    }
    return new Signature(operands, result);
  }

  private static Expression choice(KernelCall call) {
    List<Expression> conditions = new ArrayList<>();
    List<Expression> results = new ArrayList<>();
    for (int i = 1; i < call.size(); i += 2) {
      conditions.add(truth(call, i - 1));
      results.add(call.at(i));
    }
    results.add(Iterables.getLast(call.operands()));
    return Conditionals.choose(call.type(), conditions, results);
  }

  private static Expression truth(KernelCall call, int operand) {
    return Casts.cast(call.at(operand), BOOLEAN);
  }

  /** An operand; if it is a NULL, then one of the other operand's type. */
  private static Expression beside(KernelCall call, int operand, int other) {
    return call.at(operand) instanceof Constant constant && constant.value() == null
        ? new Constant(call.at(other).type(), null)
        : call.at(operand);
  }
}
