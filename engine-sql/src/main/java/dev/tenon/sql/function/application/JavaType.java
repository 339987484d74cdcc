package dev.tenon.sql.function.application;

import com.google.common.primitives.Primitives;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.Values;
import dev.tenon.sql.typing.Literals;
import dev.tenon.sql.typing.Types;
import java.lang.reflect.InvocationTargetException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** A class of a program's values, and the SQL type that stands for it. */
record JavaType(Class<?> javaClass, DataType type) {
  /** As many fractional digits as a quotient or an average has. */
  private static final DataType DECIMAL = DataType.decimal(DataType.MAX_DECIMAL_DIGITS, 18);

  static JavaType of(Class<?> given) {
    Class<?> boxed = Primitives.wrap(given);
    DataType type =
        boxed.isEnum()
            ? DataType.VARCHAR
            : boxed == BigDecimal.class
                ? DECIMAL
                : boxed == Instant.class ? DataType.TIMESTAMPTZ : Values.typeOfClass(boxed);
    if (type == null) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER, "no SQL type stands for " + given.getTypeName());
    }
    return new JavaType(boxed, type);
  }

  /** The type to convert an operand to, or null if it will not do. No digits are lost. */
  @Nullable DataType operandType(DataType given) {
    if (type.equals(DECIMAL) && given.kind() == TypeKind.DECIMAL) {
      return given;
    } else if (type.equals(DECIMAL) && given.isInteger()) {
      return DataType.decimal(DataType.MAX_DECIMAL_DIGITS, 0);
    }
    return (type.isInteger() ? given.isInteger() : Types.areAlike(given, type)) ? type : null;
  }

  /** An object of {@link Values} as the program's. */
  Object toJava(Object value) {
    if (javaClass.isEnum()) {
      return Arrays.stream(javaClass.getEnumConstants())
          .filter(constant -> ((Enum<?>) constant).name().equals(value))
          .findFirst()
          .orElseThrow(
              () ->
                  new IllegalArgumentException(
                      javaClass.getSimpleName() + " has no constant " + value));
    }
    return javaClass == Instant.class ? ((OffsetDateTime) value).toInstant() : value;
  }

  /** The reverse, which refuses a value that the type cannot hold. */
  @Nullable Object toEngine(@Nullable Object value) {
    if (value instanceof Enum<?> constant) {
      return constant.name();
    } else if (value instanceof Instant instant) {
      return toEngine(instant.atOffset(ZoneOffset.UTC));
    } else if (value instanceof BigDecimal || value instanceof Temporal) {
      return Literals.parse(
              value instanceof BigDecimal ? value.toString() : ValueFormatter.format(value), type)
          .value();
    }
    return javaClass.cast(value);
  }

  /** Runs a program's code, so that whatever it throws fails only the statement, and names it. */
  static <T extends @Nullable Object> T guard(String what, Callable<T> code) {
    try {
      return code.call();
    } catch (Exception | LinkageError | AssertionError | StackOverflowError thrown) {
      if (thrown instanceof TenonException own && own.state() == SqlState.CANCELLED) {
        throw own;
      }
      Throwable cause =
          thrown instanceof InvocationTargetException
              ? Objects.requireNonNullElse(thrown.getCause(), thrown)
              : thrown;
      throw new TenonException(
          SqlState.PLUGIN_FAILURE,
          what + " failed: " + (cause instanceof TenonException ? cause.getMessage() : cause),
          cause);
    }
  }
}
