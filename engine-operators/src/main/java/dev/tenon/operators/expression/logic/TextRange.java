package dev.tenon.operators.expression.logic;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.core.type.TypeKind;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Inclusive bounds on a VARCHAR column, as UTF-8. A null bound is none. */
@SuppressWarnings("ArrayRecordComponent")
public record TextRange(int column, byte @Nullable [] min, byte @Nullable [] max) {
  /** Ranges that columns must lie in for a condition to be TRUE. To know none is always right. */
  public static List<TextRange> impliedBy(Expression condition, Parameters parameters) {
    Expression resolved = LateComparison.resolve(condition, parameters);
    if (resolved instanceof Junction junction && junction.all()) {
      return junction.operands().stream()
          .flatMap(operand -> impliedBy(operand, parameters).stream())
          .toList();
    } else if (resolved instanceof Membership in && !in.negated() && isText(in.operand())) {
      return List.of(in.members().textRange(((ColumnReference) in.operand()).column()));
    } else if (resolved instanceof Comparison test
        && isText(test.left())
        && test.right() instanceof Constant constant
        && constant.value() instanceof String text) {
      byte[] bound = text.getBytes(UTF_8);
      return List.of(
          new TextRange(
              ((ColumnReference) test.left()).column(),
              test.relationship().holds(-1) ? null : bound,
              test.relationship().holds(1) ? null : bound));
    }
    return List.of();
  }

  private static boolean isText(Expression operand) {
    return operand instanceof ColumnReference && operand.type().kind() == TypeKind.VARCHAR;
  }

  /** Whether it shares a value with another range. */
  public boolean mayMeet(byte[] least, byte[] greatest) {
    return (max == null || Arrays.compareUnsigned(least, max) <= 0)
        && (min == null || Arrays.compareUnsigned(greatest, min) >= 0);
  }
}
