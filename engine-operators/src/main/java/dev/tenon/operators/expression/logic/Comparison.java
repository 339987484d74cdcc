package dev.tenon.operators.expression.logic;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.Doubles;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Ordering;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Condition;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.RowList;
import java.util.List;

/** A comparison of two operands that are held alike: both text, both floating, or of one scale. */
record Comparison(Relationship relationship, Expression left, Expression right)
    implements Condition {

  @Override
  public List<Expression> operands() {
    return List.of(left, right);
  }

  @Override
  public Condition negate() {
    return new Comparison(relationship.negate(), left, right);
  }

  @Override
  public Matching matching() {
    if (left.type().isFloating()) {
      return this::matchFloating;
    } else if (!left.type().isText()) {
      return this::matchExact;
    }
    return switch (relationship) {
      case EQUAL ->
          right instanceof Constant ? Comparison::matchConstantText : Comparison::matchEqualText;
      case NOT_EQUAL -> Condition.complement(negate().matching());
      default -> this::matchByOrder;
    };
  }

  private int matchExact(Vector[] operands, int count, int[] rows) {
    if (operands[0].excess() != null || operands[1].excess() != null) {
      return matchWide(operands, count, rows);
    }
    long[] a = operands[0].values();
    long[] b = operands[1].values();
    return switch (relationship) {
      case EQUAL -> matchUnequal(a, b, count, 1, rows);
      case NOT_EQUAL -> matchUnequal(a, b, count, 0, rows);
      case LESS -> matchLess(a, b, count, 0, rows);
      case LESS_OR_EQUAL -> matchLess(b, a, count, 1, rows);
      case GREATER -> matchLess(b, a, count, 0, rows);
      case GREATER_OR_EQUAL -> matchLess(a, b, count, 1, rows);
    };
  }

  private int matchWide(Vector[] operands, int count, int[] rows) {
    long[] a = operands[0].values();
    long[] b = operands[1].values();
    int outcomes = outcomes();
    int matched = 0;
    for (int row = 0; row < count; row++) {
      long x = operands[0].orderedExcessAt(row);
      long y = operands[1].orderedExcessAt(row);
      int order = 2 * (less(y, x) - less(x, y)) + less(b[row], a[row]) - less(a[row], b[row]);
      rows[matched] = row;
      matched += (outcomes >> (1 + Integer.signum(order))) & 1;
    }
    return matched;
  }

  private static int matchUnequal(long[] a, long[] b, int count, int negated, int[] rows) {
    int matched = 0;
    for (int row = 0; row < count; row++) {
      long difference = a[row] ^ b[row];
      rows[matched] = row;
      matched += (int) ((difference | -difference) >>> 63) ^ negated;
    }
    return matched;
  }

  private static int matchLess(long[] a, long[] b, int count, int negated, int[] rows) {
    int matched = 0;
    for (int row = 0; row < count; row++) {
      rows[matched] = row;
      matched += less(a[row], b[row]) ^ negated;
    }
    return matched;
  }

  /** 1 if {@code a < b}: the sign of the difference, corrected where that overflows. */
  private static int less(long a, long b) {
    long difference = a - b;
    return (int) ((difference ^ ((a ^ b) & (difference ^ a))) >>> 63);
  }

  private int matchFloating(Vector[] operands, int count, int[] rows) {
    long[] a = operands[0].values();
    long[] b = operands[1].values();
    int outcomes = outcomes();
    int matched = 0;
    for (int row = 0; row < count; row++) {
      long x = Doubles.sortable(a[row]);
      long y = Doubles.sortable(b[row]);
      rows[matched] = row;
      matched += (outcomes >> (1 + less(y, x) - less(x, y))) & 1;
    }
    return matched;
  }

  private int matchByOrder(Vector[] operands, int count, int[] rows) {
    boolean text = operands[0].type().isText();
    int outcomes = outcomes();
    int matched = 0;
    for (int row = 0; row < count; row++) {
      Cancellation.pollIfLong(text ? Text.length(operands[0].values()[row]) : 0);
      int order = Ordering.compare(operands[0], row, operands[1], row);
      rows[matched] = row;
      matched += (outcomes >> (1 + Integer.signum(order))) & 1;
    }
    return matched;
  }

  /** Bits 0, 1 and 2 say whether less, equal and greater match. */
  private int outcomes() {
    return (relationship.holds(-1) ? 1 : 0)
        | (relationship.holds(0) ? 2 : 0)
        | (relationship.holds(1) ? 4 : 0);
  }

  /** Tests length and first word without a branch; only longer text needs a second look. */
  private static int matchConstantText(Vector[] operands, int count, int[] rows) {
    if (count == 0) {
      return 0;
    }
    long constant = operands[1].values()[0];
    int length = Text.length(constant);
    long mask = Bytes.mask(length);
    long word = Text.firstWord(operands[1].bytes(), constant);
    byte[] bytes = operands[0].bytes();
    long[] values = operands[0].values();
    int matched = 0;
    for (int row = 0; row < count; row++) {
      long text = values[row];
      long difference =
          ((Bytes.getLong(bytes, Text.offset(text)) & mask) ^ word) | (Text.length(text) ^ length);
      rows[matched] = row;
      matched += (int) (~(difference | -difference) >>> 63);
    }
    return length <= Long.BYTES ? matched : keepEqualText(operands, rows, matched);
  }

  private static int matchEqualText(Vector[] operands, int count, int[] rows) {
    return keepEqualText(operands, rows, RowList.fillAll(rows, count));
  }

  private static int keepEqualText(Vector[] operands, int[] rows, int count) {
    Vector a = operands[0];
    Vector b = operands[1];
    int kept = 0;
    for (int i = 0; i < count; i++) {
      int row = rows[i];
      rows[kept] = row;
      Cancellation.pollIfLong(Text.length(a.values()[row]));
      kept += Text.equal(a.bytes(), a.values()[row], b.bytes(), b.values()[row]) ? 1 : 0;
    }
    return kept;
  }
}
