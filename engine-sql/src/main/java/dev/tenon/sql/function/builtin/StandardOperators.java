package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.DOUBLE;
import static dev.tenon.core.type.DataType.INTERVAL;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.standard;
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
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.jspecify.annotations.Nullable;

/**
 * The operators that keep Calcite's own {@link SqlOperator} in a row expression, because the
 * planner reads and writes them. The grammar names them, and a call's kind leads back here.
 */
public final class StandardOperators {
  /**
   * Each is made when it is first used, since linking all their kernels would delay a first answer.
   */
  private static final Map<SqlKind, ScalarFunction> BY_KIND = new ConcurrentHashMap<>();

  private static final TypeRule ONE_TRUTH = takes(BOOLEAN).gives(BOOLEAN);
  private static final TypeRule TWO_TRUTHS = takes(BOOLEAN, BOOLEAN).gives(BOOLEAN);

  private StandardOperators() {}

  /** The definition behind any operator, or null if it is not a scalar one. */
  public static @Nullable ScalarFunction definition(SqlOperator operator) {
    return operator instanceof FunctionOperator own ? own.function() : find(operator.getKind());
  }

  static ScalarFunction of(SqlKind kind) {
    return requireNonNull(find(kind));
  }

  private static @Nullable ScalarFunction find(SqlKind kind) {
    ScalarFunction known = BY_KIND.get(kind);
    ScalarFunction function = known != null ? known : define(kind);
    if (known == null && function != null) {
      BY_KIND.put(kind, function);
    }
    return function;
  }

  /** Null for a kind that is no scalar operator. */
  private static @Nullable ScalarFunction define(SqlKind kind) {
    return switch (kind) {
      case EQUALS -> comparison(SqlStdOperatorTable.EQUALS, Relationship.EQUAL);
      case NOT_EQUALS -> comparison(SqlStdOperatorTable.NOT_EQUALS, Relationship.NOT_EQUAL);
      case LESS_THAN -> comparison(SqlStdOperatorTable.LESS_THAN, Relationship.LESS);
      case LESS_THAN_OR_EQUAL ->
          comparison(SqlStdOperatorTable.LESS_THAN_OR_EQUAL, Relationship.LESS_OR_EQUAL);
      case GREATER_THAN -> comparison(SqlStdOperatorTable.GREATER_THAN, Relationship.GREATER);
      case GREATER_THAN_OR_EQUAL ->
          comparison(SqlStdOperatorTable.GREATER_THAN_OR_EQUAL, Relationship.GREATER_OR_EQUAL);
      case IS_NOT_DISTINCT_FROM ->
          standard(SqlStdOperatorTable.IS_NOT_DISTINCT_FROM)
              .with(Nulls.NEVER)
              .with(ScalarFunction.Trait.REPEATS_OPERANDS)
              .form(
                  CallTypes::compared,
                  call -> Comparisons.same(beside(call, 0, 1), beside(call, 1, 0)));
      case IS_DISTINCT_FROM ->
          opposite(SqlStdOperatorTable.IS_DISTINCT_FROM, SqlKind.IS_NOT_DISTINCT_FROM)
              .with(ScalarFunction.Trait.REPEATS_OPERANDS);
      case IS_NULL ->
          standard(SqlStdOperatorTable.IS_NULL)
              .with(Nulls.NEVER)
              .form(
                  call -> new Signature(call.ownTypes(), BOOLEAN),
                  call -> Logic.isNull(call.at(0)));
      case IS_NOT_NULL -> opposite(SqlStdOperatorTable.IS_NOT_NULL, SqlKind.IS_NULL);
      case IS_TRUE ->
          standard(SqlStdOperatorTable.IS_TRUE)
              .with(Nulls.NEVER)
              .form(ONE_TRUTH, call -> Logic.isTrue(truth(call, 0)));
      case IS_NOT_TRUE -> opposite(SqlStdOperatorTable.IS_NOT_TRUE, SqlKind.IS_TRUE);
      case IS_FALSE ->
          standard(SqlStdOperatorTable.IS_FALSE)
              .with(Nulls.NEVER)
              .form(ONE_TRUTH, call -> Logic.isTrue(Logic.not(truth(call, 0))));
      case IS_NOT_FALSE -> opposite(SqlStdOperatorTable.IS_NOT_FALSE, SqlKind.IS_FALSE);
      case NOT ->
          standard(SqlStdOperatorTable.NOT).form(ONE_TRUTH, call -> Logic.not(truth(call, 0)));
      case AND ->
          standard(SqlStdOperatorTable.AND)
              .with(Nulls.IF_ANY)
              .form(TWO_TRUTHS, call -> Logic.and(call.operands()));
      case OR ->
          standard(SqlStdOperatorTable.OR)
              .with(Nulls.IF_ANY)
              .form(TWO_TRUTHS, call -> Logic.or(call.operands()));
      case CASE ->
          standard(SqlStdOperatorTable.CASE)
              .with(Nulls.IF_CHOSEN)
              .form(StandardOperators::choiceTypes, StandardOperators::choice);
      case COALESCE ->
          standard(SqlStdOperatorTable.COALESCE, "ifnull", "nvl")
              .with(Nulls.IF_ALL)
              .form(CallTypes::oneOf, call -> Conditionals.coalesce(call.type(), call.operands()));
      case CAST ->
          standard(SqlStdOperatorTable.CAST)
              .form(CastFunctions::castTypes, call -> Casts.cast(call.at(0), call.type()));
      case LIKE ->
          standard(SqlStdOperatorTable.LIKE)
              .form(
                  takes(VARCHAR, VARCHAR).optional(VARCHAR).gives(BOOLEAN),
                  call -> Like.like(call.at(0), call.at(1), call.atOr(2, Like.DEFAULT_ESCAPE)));
      case PLUS -> arithmetic(SqlStdOperatorTable.PLUS, Arithmetic.ADD);
      case MINUS -> arithmetic(SqlStdOperatorTable.MINUS, Arithmetic.SUBTRACT);
      case TIMES -> arithmetic(SqlStdOperatorTable.MULTIPLY, Arithmetic.MULTIPLY);
      case DIVIDE -> arithmetic(SqlStdOperatorTable.DIVIDE, Arithmetic.DIVIDE);
      case MOD -> arithmetic(SqlStdOperatorTable.MOD, Arithmetic.REMAINDER);
      case PLUS_PREFIX ->
          standard(SqlStdOperatorTable.UNARY_PLUS)
              .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
              .form(call -> signedTypes(call, true), call -> call.at(0));
      case MINUS_PREFIX ->
          standard(SqlStdOperatorTable.UNARY_MINUS)
              .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
              .form(
                  call -> signedTypes(call, false),
                  call ->
                      Casts.isNumber(call.type())
                          ? Arithmetic.negate(call.at(0))
                          : DateArithmetic.negate(call.at(0)));
      default -> null;
    };
  }

  private static ScalarFunction comparison(SqlOperator operator, Relationship relationship) {
    return standard(operator)
        .form(
            CallTypes::compared,
            call -> Comparisons.compare(relationship, beside(call, 0, 1), call.at(1)));
  }

  /** The negation of a test that is never NULL. */
  private static ScalarFunction opposite(SqlOperator operator, SqlKind negated) {
    ScalarFunction.Form test = requireNonNull(define(negated)).onlyForm();
    return standard(operator)
        .with(Nulls.NEVER)
        .form(test.types(), test.kernel().andThen(Logic::not));
  }

  private static ScalarFunction arithmetic(SqlOperator operator, Arithmetic operation) {
    return standard(operator)
        .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
        .form(
            call -> ArithmeticTypes.resolve(operation, call),
            call ->
                Casts.isNumber(call.at(0).type()) && Casts.isNumber(call.at(1).type())
                    ? operation.of(call.type(), call.at(0), call.at(1))
                    : DateArithmetic.of(operation, call.type(), call.at(0), call.at(1)));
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
