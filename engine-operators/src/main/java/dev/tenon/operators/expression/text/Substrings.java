package dev.tenon.operators.expression.text;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.Utf8;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Call;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Kernel;

/** Builds the functions whose result is a part of their first operand. They copy no bytes. */
public final class Substrings {
  private Substrings() {}

  /** Finds the part of one row's text, given as a range of bytes, and returns its reference. */
  private interface Part {
    long of(byte[] bytes, int from, int to, Vector[] operands, int row);
  }

  /** SUBSTRING of a text, a start counted from 1, and perhaps a length. */
  public static Expression substring(Expression... operands) {
    boolean total =
        operands.length == 2
            || (operands[2] instanceof Constant length
                && length.value() instanceof Number number
                && number.longValue() >= 0);
    return Call.of(DataType.VARCHAR, total, Substrings::substrings, operands);
  }

  private static void substrings(Vector[] operands, int count, Vector result) {
    byte[] bytes = operands[0].bytes();
    long[] texts = operands[0].values();
    long[] starts = operands[1].values();
    long[] lengths = operands.length == 2 ? null : operands[2].values();
    long[] parts = result.values();
    result.borrow(bytes);
    for (int row = 0; row < count; row++) {
      int from = Text.offset(texts[row]);
      int to = from + Text.length(texts[row]);
      long start = starts[row];
      Cancellation.pollIfLong(to - from);
      if (start > 1) {
        from = Utf8.skip(bytes, from, to, start - 1);
      }
      if (lengths != null) {
        long length = lengths[row];
        if (length < 0 && !result.isNull(row)) {
          throw new TenonException(
              SqlState.SUBSTRING_ERROR, "the length of a substring must not be negative");
        }
        // Positions before the first character use up some of the length.
        long kept = length <= 0 ? 0 : start >= 1 ? length : Math.max(length + start, 1) - 1;
        to = Utf8.skip(bytes, from, to, kept);
      }
      parts[row] = between(from, to);
    }
  }

  /** LEFT. A negative count drops that many characters from the end. */
  public static Expression left(Expression text, Expression count) {
    return part(
        (bytes, from, to, operands, row) -> {
          long n = operands[1].values()[row];
          long kept = n >= 0 ? n : Math.max(0, Utf8.length(bytes, from, to) + n);
          return between(from, Utf8.skip(bytes, from, to, kept));
        },
        text,
        count);
  }

  /** RIGHT. A negative count drops that many characters from the start. */
  public static Expression right(Expression text, Expression count) {
    return part(
        (bytes, from, to, operands, row) -> {
          long n = Math.max(operands[1].values()[row], -Long.MAX_VALUE);
          long dropped = n >= 0 ? Math.max(0, Utf8.length(bytes, from, to) - n) : -n;
          return between(Utf8.skip(bytes, from, to, dropped), to);
        },
        text,
        count);
  }

  /** Removes any of some characters from one end of a text, or both. */
  public static Expression trim(
      boolean leading, boolean trailing, Expression text, Expression characters) {
    return part(
        (bytes, from, to, operands, row) -> {
          int start = from;
          while (leading && start < to) {
            int next = Utf8.next(bytes, start, to);
            if (!contains(operands[1], row, bytes, between(start, next))) {
              break;
            }
            start = next;
          }
          int end = to;
          for (int at = to - 1; trailing && at >= start; at--) {
            if (!Utf8.isContinuation(bytes[at])) {
              if (!contains(operands[1], row, bytes, between(at, end))) {
                break;
              }
              end = at;
            }
          }
          return between(start, end);
        },
        text,
        characters);
  }

  private static boolean contains(Vector set, int row, byte[] bytes, long character) {
    int from = Text.offset(set.values()[row]);
    int length = Text.length(character);
    int last = from + Text.length(set.values()[row]) - length;
    Cancellation.pollIfLong(last - from);
    for (int at = from; at <= last; at++) {
      if (Text.equal(set.bytes(), Text.reference(at, length), bytes, character)) {
        return true;
      }
    }
    return false;
  }

  private static Expression part(Part part, Expression... inputs) {
    Kernel kernel =
        (operands, count, result) -> {
          byte[] bytes = operands[0].bytes();
          result.borrow(bytes);
          for (int row = 0; row < count; row++) {
            long text = operands[0].values()[row];
            int from = Text.offset(text);
            Cancellation.pollIfLong(Text.length(text));
            result.values()[row] = part.of(bytes, from, from + Text.length(text), operands, row);
          }
        };
    return Call.total(DataType.VARCHAR, kernel, inputs);
  }

  private static long between(int from, int to) {
    return Text.reference(from, to - from);
  }
}
