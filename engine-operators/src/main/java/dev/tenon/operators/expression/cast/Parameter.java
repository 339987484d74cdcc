package dev.tenon.operators.expression.cast;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A {@code ?} marker. Its value is converted to its type, but loses digits only under a cast. */
public record Parameter(int index, DataType type) implements Expression {
  /** The bound value, in the type that it came in. */
  public Constant supplied(Parameters parameters) {
    if (index >= parameters.values().size()) {
      throw new TenonException(
          SqlState.MISSING_PARAMETER, "parameter " + (index + 1) + " has no value");
    }
    Object value = parameters.values().get(index);
    if (value instanceof BigDecimal number) {
      return Casts.decimal(number);
    }
    return new Constant(value == null ? type : typeOf(value), value);
  }

  private static DataType typeOf(Object value) {
    DataType type = requireNonNull(Values.typeOf(value), "not a SQL value");
    return type.isInteger() ? DataType.BIGINT : type;
  }

  @Override
  public List<Expression> operands() {
    return List.of();
  }

  @Override
  public Vector evaluateAlone(Parameters parameters) {
    Constant ready = ready(parameters);
    return ready != null ? ready.toVector() : Expression.super.evaluateAlone(parameters);
  }

  /** The bound value, if it is sure to need no conversion. */
  private @Nullable Constant ready(Parameters parameters) {
    Object value = index < parameters.values().size() ? parameters.values().get(index) : null;
    boolean fits =
        switch (type.kind()) {
          case INTEGER -> value instanceof Integer;
          case BIGINT -> value instanceof Long;
          case DOUBLE -> value instanceof Double;
          case BOOLEAN -> value instanceof Boolean;
          case DATE -> value instanceof LocalDate;
          case UUID -> value instanceof UUID;
          case VARCHAR -> value instanceof String && type.precision() == DataType.UNBOUNDED;
          default -> false;
        };
    return fits ? new Constant(type, value) : null;
  }

  @Override
  public Evaluator evaluator(Parameters parameters) {
    Constant ready = ready(parameters);
    if (ready != null) {
      return ready.evaluator(parameters);
    }
    Constant supplied = supplied(parameters);
    Expression converted = Casts.assign(supplied, type);
    if (ExactNumbers.isExact(type)
        && supplied.value() instanceof Number given
        && converted instanceof Constant constant
        && constant.value() instanceof Number held
        && new BigDecimal(given.toString()).compareTo(new BigDecimal(held.toString())) != 0) {
      throw new TenonException(
          SqlState.TYPE_MISMATCH,
          "parameter "
              + (index + 1)
              + " is taken as "
              + type
              + ", which would round "
              + given
              + "; give it a type with CAST");
    }
    return converted.evaluator(parameters);
  }

  /** The parameter under a cast, which converts the supplied value itself. */
  record Converted(Parameter parameter, DataType type, boolean explicit) implements Expression {
    @Override
    public List<Expression> operands() {
      return List.of(parameter);
    }

    @Override
    public Evaluator evaluator(Parameters parameters) {
      Constant supplied = parameter.supplied(parameters);
      return (explicit ? Casts.cast(supplied, type) : Casts.assign(supplied, type))
          .evaluator(parameters);
    }
  }

  @Override
  public boolean canFail() {
    return false;
  }
}
