package dev.tenon.sql.format.csv.spelling;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ExactNumbers;
import org.jspecify.annotations.Nullable;

/** A question that one value may leave open, and that the rest of its file may answer. */
public enum Doubt {
  DECIMAL_SEPARATOR,
  DATE_ORDER;

  /** The question that a type's values raise, if any. */
  public static @Nullable Doubt of(DataType type) {
    if (ExactNumbers.isExact(type) || type.isFloating()) {
      return DECIMAL_SEPARATOR;
    }
    return switch (type.kind()) {
      case DATE, TIMESTAMP, TIMESTAMPTZ -> DATE_ORDER;
      default -> null;
    };
  }

  public SqlState state() {
    return this == DATE_ORDER ? SqlState.INVALID_DATETIME : SqlState.INVALID_TEXT;
  }

  /** The value of the option that chooses a reading. */
  public String optionValue(Reading reading) {
    if (this == DATE_ORDER) {
      return reading == Reading.USUAL ? "'dmy'" : "'mdy'";
    }
    return reading == Reading.USUAL ? "'.'" : "','";
  }

  public String describe(Reading reading) {
    if (this == DATE_ORDER) {
      return reading == Reading.USUAL ? "the day first" : "the month first";
    }
    return reading == Reading.USUAL ? "a decimal point" : "a decimal comma";
  }
}
