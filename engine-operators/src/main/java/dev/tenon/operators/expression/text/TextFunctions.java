package dev.tenon.operators.expression.text;

import com.google.common.primitives.Ints;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.Utf8;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Call;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Kernel;
import dev.tenon.operators.expression.logic.Comparisons;
import dev.tenon.operators.expression.logic.Relationship;
import java.util.function.IntUnaryOperator;

/** Builds the functions that measure text or make new text. */
public final class TextFunctions {

  private TextFunctions() {}

  public static Expression length(Expression text) {
    Kernel kernel =
        (operands, count, result) -> {
          byte[] bytes = operands[0].bytes();
          long[] texts = operands[0].values();
          long[] lengths = result.values();
          for (int row = 0; row < count; row++) {
            int from = Text.offset(texts[row]);
            Cancellation.pollIfLong(Text.length(texts[row]));
            lengths[row] = Utf8.length(bytes, from, from + Text.length(texts[row]));
          }
        };
    return Call.total(DataType.INTEGER, kernel, text);
  }

  /** Where {@code sought} first stands in {@code text}, counted from 1; or 0. */
  public static Expression position(Expression text, Expression sought) {
    Needle fixed = sought instanceof Constant constant ? needle(constant.toVector(), 0) : null;
    Kernel.Row function =
        (operands, row, result) -> {
          byte[] bytes = operands[0].bytes();
          long value = operands[0].values()[row];
          int from = Text.offset(value);
          Needle needle = fixed != null ? fixed : needle(operands[1], row);
          int at = needle.find(bytes, from, from + Text.length(value));
          result.values()[row] = at < 0 ? 0 : Utf8.length(bytes, from, at) + 1;
        };
    return Call.total(DataType.INTEGER, Kernel.byRow(function), text, sought);
  }

  private static Needle needle(Vector vector, int row) {
    long text = vector.values()[row];
    return new Needle(vector.bytes(), Text.offset(text), Text.length(text));
  }

  public static Expression startsWith(Expression text, Expression prefix) {
    Kernel.Row function =
        (operands, row, result) -> {
          long whole = operands[0].values()[row];
          long start = operands[1].values()[row];
          long head =
              Text.reference(Text.offset(whole), Math.min(Text.length(whole), Text.length(start)));
          boolean equal = Text.equal(operands[0].bytes(), head, operands[1].bytes(), start);
          result.values()[row] = equal ? 1 : 0;
        };
    return Call.total(DataType.BOOLEAN, Kernel.byRow(function), text, prefix);
  }

  /** The {@code ||} of texts, which is NULL if any is. */
  public static Expression concatenate(Expression... texts) {
    Kernel.Row function =
        (operands, row, result) -> {
          long length = 0;
          for (Vector operand : operands) {
            length += Text.length(operand.values()[row]);
          }
          int at = result.allocateText(row, Text.checkLength(length));
          for (Vector operand : operands) {
            long text = operand.values()[row];
            System.arraycopy(
                operand.bytes(), Text.offset(text), result.bytes(), at, Text.length(text));
            at += Text.length(text);
          }
        };
    boolean binary = texts.length > 0 && texts[0].type().equals(DataType.VARBINARY);
    return Call.total(
        binary ? DataType.VARBINARY : DataType.VARCHAR, Kernel.byRow(function), texts);
  }

  public static Expression upper(Expression text) {
    return changeCase(text, 'a', Character::toUpperCase);
  }

  public static Expression lower(Expression text) {
    return changeCase(text, 'A', Character::toLowerCase);
  }

  /** Maps each code point by itself, so the length in characters never changes. */
  private static Expression changeCase(Expression text, char firstLetter, IntUnaryOperator map) {
    Kernel.Row function =
        (operands, row, result) -> {
          byte[] bytes = operands[0].bytes();
          int from = Text.offset(operands[0].values()[row]);
          int length = Text.length(operands[0].values()[row]);
          if (!Utf8.isAscii(bytes, from, from + length)) {
            int[] mapped = string(operands[0], row).codePoints().map(map).toArray();
            Values.set(result, row, new String(mapped, 0, mapped.length));
            return;
          }
          int to = result.allocateText(row, length);
          for (int i = 0; i < length; i += Long.BYTES) {
            long word = Bytes.getLong(bytes, from + i);
            Bytes.putLong(result.bytes(), to + i, flipCase(word, firstLetter));
          }
        };
    return Call.total(DataType.VARCHAR, Kernel.byRow(function), text);
  }

  /** Flips the case of the 26 letters from {@code firstLetter} on, in eight ASCII bytes. */
  private static long flipCase(long word, char firstLetter) {
    long ones = 0x0101010101010101L;
    long fromFirst = word + (0x80 - firstLetter) * ones;
    long pastLast = word + (0x80 - firstLetter - 26) * ones;
    return word ^ ((fromFirst & ~pastLast & (0x80 * ones)) >>> 2);
  }

  public static Expression replace(Expression text, Expression sought, Expression replacement) {
    Needle fixed = sought instanceof Constant constant ? needle(constant.toVector(), 0) : null;
    Kernel.Row function =
        (operands, row, result) -> {
          Needle needle = fixed != null ? fixed : needle(operands[1], row);
          byte[] bytes = operands[0].bytes();
          int from = Text.offset(operands[0].values()[row]);
          int to = from + Text.length(operands[0].values()[row]);
          result.allocateText(row, 0);
          for (int at;
              needle.length() > 0 && (at = needle.find(bytes, from, to)) >= 0;
              from = at + needle.length()) {
            append(bytes, Text.reference(from, at - from), result, row);
            append(operands[2].bytes(), operands[2].values()[row], result, row);
          }
          append(bytes, Text.reference(from, to - from), result, row);
        };
    return Call.total(DataType.VARCHAR, Kernel.byRow(function), text, sought, replacement);
  }

  /** Lengthens the row that was given bytes last. */
  public static void append(byte[] bytes, long part, Vector result, int row) {
    if (Text.length(part) > 0) {
      long before = result.values()[row];
      int length = Text.checkLength((long) Text.length(before) + Text.length(part));
      result.setText(row, bytes, Text.offset(part), Text.length(part));
      result.values()[row] = Text.reference(Text.offset(before), length);
    }
  }

  /** Whether {@code sought} stands anywhere in {@code text}. */
  public static Expression contains(Expression text, Expression sought) {
    return Comparisons.compare(
        Relationship.GREATER, position(text, sought), new Constant(DataType.INTEGER, 0));
  }

  /** SPLIT_PART. A negative position counts from the end. */
  public static Expression splitPart(Expression text, Expression separator, Expression position) {
    Needle fixed = separator instanceof Constant constant ? needle(constant.toVector(), 0) : null;
    Kernel.Row function =
        (operands, row, result) -> {
          Needle needle = fixed != null ? fixed : needle(operands[1], row);
          byte[] bytes = operands[0].bytes();
          int from = Text.offset(operands[0].values()[row]);
          int to = from + Text.length(operands[0].values()[row]);
          long wanted = operands[2].values()[row];
          if (wanted == 0) {
            throw new TenonException(SqlState.INVALID_PARAMETER, "split_part counts from 1");
          }
          long skipped = wanted > 0 ? wanted - 1 : wanted;
          for (int at = from;
              wanted < 0 && at <= to;
              at = needle.partEnd(bytes, at, to) + Math.max(1, needle.length())) {
            skipped++;
          }
          for (; skipped > 0 && from <= to; skipped--) {
            from = needle.partEnd(bytes, from, to) + Math.max(1, needle.length());
          }
          boolean found = skipped == 0 && from <= to;
          result.setText(
              row, bytes, found ? from : 0, found ? needle.partEnd(bytes, from, to) - from : 0);
        };
    return Call.partial(DataType.VARCHAR, Kernel.byRow(function), text, separator, position);
  }

  public static Expression repeat(Expression text, Expression times) {
    Kernel.Row function =
        (operands, row, result) -> {
          int count = Ints.saturatedCast(Math.max(0, operands[1].values()[row]));
          Text.checkLength((long) count * Text.length(operands[0].values()[row]));
          Values.set(result, row, string(operands[0], row).repeat(count));
        };
    return Call.partial(DataType.VARCHAR, Kernel.byRow(function), text, times);
  }

  public static Expression reverse(Expression text) {
    Kernel.Row function =
        (operands, row, result) ->
            Values.set(
                result, row, new StringBuilder(string(operands[0], row)).reverse().toString());
    return Call.total(DataType.VARCHAR, Kernel.byRow(function), text);
  }

  /** LPAD or RPAD, which cut text that is longer than {@code length}. */
  public static Expression pad(boolean left, Expression text, Expression length, Expression fill) {
    Kernel.Row function =
        (operands, row, result) -> {
          int wanted = Text.checkLength(Math.max(0, operands[1].values()[row]));
          int[] kept = string(operands[0], row).codePoints().limit(wanted).toArray();
          int[] filler = string(operands[2], row).codePoints().toArray();
          StringBuilder padded = new StringBuilder();
          for (int i = 0; filler.length > 0 && i < wanted - kept.length; i++) {
            padded.appendCodePoint(filler[i % filler.length]);
          }
          padded.insert(left ? padded.length() : 0, new String(kept, 0, kept.length));
          Values.set(result, row, padded.toString());
        };
    return Call.partial(DataType.VARCHAR, Kernel.byRow(function), text, length, fill);
  }

  static String string(Vector vector, int row) {
    return Text.decode(vector.bytes(), vector.values()[row]);
  }
}
