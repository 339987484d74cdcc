package dev.tenon.sql.function;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.number.Arithmetic;
import dev.tenon.operators.window.Frame;
import dev.tenon.sql.typing.Argument;
import dev.tenon.sql.typing.ArithmeticTypes;
import dev.tenon.sql.typing.Signature;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * One call of an aggregate or a window function as it is typed, and the steps that type rules are
 * made of.
 */
public final class AggregateTypes {
  private final Analytic call;
  private final List<Argument> arguments;
  private final List<DataType> types = new ArrayList<>();

  private AggregateTypes(Analytic call, List<Argument> arguments) {
    this.call = call;
    this.arguments = arguments;
    arguments.forEach(argument -> types.add(argument.typeOr(DataType.VARCHAR)));
  }

  public static Signature resolve(Analytic call, List<Argument> arguments) {
    AggregateTypes typing = new AggregateTypes(call, arguments);
    typing.checkClauses();
    DataType result = call.function().types().apply(typing);
    return new Signature(typing.types, result);
  }

  private void checkClauses() {
    AggregateFunction function = call.function();
    String name = function.name();
    Analytic.Over over = call.over();
    boolean grouping = function.has(AggregateFunction.Trait.GROUPING);
    if (function.value() == null && !grouping && over == null) {
      throw new TenonException(SqlState.WRONG_OBJECT_TYPE, name + " needs an OVER clause");
    } else if (function.value() == null
        && (call.distinct() || call.filter() >= 0 || !call.order().isEmpty())) {
      throw TenonException.unsupported("DISTINCT, FILTER or an order of its own in " + name);
    } else if ((grouping && over != null)
        || (call.ignoresNulls() && !function.has(AggregateFunction.Trait.TAKES_IGNORE_NULLS))) {
      throw TenonException.unsupported(
          name + (call.ignoresNulls() ? " with IGNORE NULLS" : " with OVER"));
    }
    if (call.filter() >= 0) {
      expect(call.filter(), DataType.BOOLEAN, DataType.BOOLEAN::equals);
    }
    for (int offset :
        over == null
            ? List.<Integer>of()
            : Iterables.concat(over.frame().start().values(), over.frame().end().values())) {
      DataType key =
          requireNonNull(over).frame().unit() == Frame.Unit.RANGE
              ? types.get(over.order().get(0).column())
              : null;
      DataType type =
          arguments
              .get(offset)
              .typeOr(
                  key == null ? DataType.BIGINT : Casts.isNumber(key) ? key : DataType.INTERVAL);
      if (!(key == null
          ? type.isInteger()
          : Casts.isNumber(key)
              ? Casts.isNumber(type)
              : type.equals(DataType.INTERVAL)
                  ? ArithmeticTypes.result(Arithmetic.ADD, key, type) != null
                  : key.equals(DataType.DATE) && type.isInteger())) {
        throw new TenonException(
            SqlState.TYPE_MISMATCH,
            "a frame over "
                + (key == null ? "rows" : key)
                + " cannot take an offset of type "
                + type);
      }
      types.set(offset, key == null ? DataType.BIGINT : type);
    }
  }

  public Analytic clauses() {
    return call;
  }

  public Argument argument(int operand) {
    require(operand < types.size());
    return arguments.get(operand);
  }

  /** An operand's type so far. The values of WITHIN GROUP follow the arguments. */
  public DataType type(int operand) {
    require(operand < types.size());
    return types.get(operand);
  }

  /** Converts an operand to a type, if its own passes a test; refuses the call if not. */
  public AggregateTypes expect(int operand, DataType type, Predicate<DataType> converts) {
    require(converts.test(argument(operand).typeOr(type)));
    types.set(operand, type);
    return this;
  }

  public AggregateTypes whole(int operand) {
    return expect(operand, DataType.BIGINT, DataType::isInteger);
  }

  public AggregateTypes real(int operand) {
    return expect(operand, DataType.DOUBLE, Casts::isNumber);
  }

  public AggregateTypes truth(int operand) {
    return expect(operand, DataType.BOOLEAN, DataType.BOOLEAN::equals);
  }

  /** Refuses a call with fewer or more arguments, and returns the result's type. */
  public DataType taking(int least, int most, DataType result) {
    require(call.arguments() >= least && call.arguments() <= most);
    return result;
  }

  /** Refuses the call, naming its arguments' types, unless something holds. */
  public void require(boolean fits) {
    if (!fits) {
      String given =
          arguments.stream()
              .limit((long) call.arguments() + call.order().size())
              .map(argument -> argument.typeOr(DataType.VARCHAR).toString())
              .collect(Collectors.joining(", "));
      throw new TenonException(
          SqlState.TYPE_MISMATCH, call.function().name() + " cannot take (" + given + ")");
    }
  }
}
