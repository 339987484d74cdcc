package dev.tenon.sql.function;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.type.RelDataType;

/** Where a function's result is NULL. */
public enum Nulls {
  /** Exactly where one of its operands is. */
  STRICT,
  /** Where one of its operands is, and for some other values too. */
  STRICT_OR_UNDEFINED,
  NEVER,
  /** Only where one of its operands is, but not always there. */
  IF_ANY,
  /** Whatever its operands are, it may be. */
  POSSIBLE,
  /** Where all of its operands are. */
  IF_ALL,
  /** Where its first operand is. */
  IF_FIRST,
  /** Where the chosen result is. The operands are conditions and results in turn, then a result. */
  IF_CHOSEN;

  /** Whether a result can be NULL, given operands of these types. */
  public boolean isNullable(List<RelDataType> operands) {
    int last = operands.size() - 1;
    return switch (this) {
      case STRICT, IF_ANY -> operands.stream().anyMatch(RelDataType::isNullable);
      case STRICT_OR_UNDEFINED, POSSIBLE -> true;
      case NEVER -> false;
      case IF_ALL -> operands.stream().allMatch(RelDataType::isNullable);
      case IF_FIRST -> operands.get(0).isNullable();
      case IF_CHOSEN ->
          IntStream.rangeClosed(0, last)
              .anyMatch(i -> (i % 2 == 1 || i == last) && operands.get(i).isNullable());
    };
  }

  /** Whether any NULL operand makes the result NULL. */
  public boolean isStrict() {
    return this == STRICT || this == STRICT_OR_UNDEFINED;
  }
}
