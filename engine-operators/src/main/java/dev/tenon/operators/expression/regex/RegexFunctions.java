package dev.tenon.operators.expression.regex;

import com.google.common.base.CharMatcher;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.Utf8;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Call;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Kernel;
import dev.tenon.operators.expression.text.TextFunctions;
import java.lang.ref.SoftReference;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Builds the functions whose first operands are a text and a pattern, and whose last is flags. */
public final class RegexFunctions {
  private RegexFunctions() {}

  /** Computes one row in which no operand is NULL. */
  private interface Body {
    void apply(Matcher matcher, Vector[] operands, int row, Vector result);
  }

  /** Whether the pattern matches the whole text, or else anywhere in it. */
  public static Expression test(boolean whole, Expression... inputs) {
    Body body =
        (matcher, operands, row, result) ->
            result.values()[row] =
                matcher.test(operands[0].bytes(), operands[0].values()[row]) ? 1 : 0;
    return Call.partial(DataType.BOOLEAN, new Matching(whole, body), inputs);
  }

  /** The number of matches. */
  public static Expression count(Expression... inputs) {
    return finding(
        DataType.INTEGER,
        (matcher, operands, row, result) -> {
          int count = 0;
          while (matcher.find()) {
            count++;
          }
          result.values()[row] = count;
        },
        inputs);
  }

  /** Where the first match starts, counted from 1; or 0. */
  public static Expression position(Expression... inputs) {
    return finding(
        DataType.INTEGER,
        (matcher, operands, row, result) ->
            result.values()[row] =
                matcher.find()
                    ? Utf8.length(
                            operands[0].bytes(),
                            Text.offset(operands[0].values()[row]),
                            Text.offset(matcher.group(0)))
                        + 1
                    : 0,
        inputs);
  }

  /** The first match, or if asked its first group where it has one; NULL if there is none. */
  public static Expression substring(boolean firstGroup, Expression... inputs) {
    return finding(
        DataType.VARCHAR,
        (matcher, operands, row, result) -> {
          int group = firstGroup ? Math.min(1, matcher.groups()) : 0;
          if (matcher.find() && matcher.hasGroup(group)) {
            copy(operands[0], matcher.group(group), result, row);
          } else {
            result.setNull(row);
          }
        },
        inputs);
  }

  /** The group of the first match that the third operand numbers; empty if there is none. */
  public static Expression extract(Expression... inputs) {
    return finding(
        DataType.VARCHAR,
        (matcher, operands, row, result) -> {
          long group = operands[2].values()[row];
          if (group < 0 || group > matcher.groups()) {
            throw new TenonException(
                SqlState.INVALID_PARAMETER, "the regular expression has no group " + group);
          }
          copy(operands[0], matcher.find() ? matcher.group((int) group) : 0, result, row);
        },
        inputs);
  }

  /** The text with its first match replaced by the third operand, or all under the flag g. */
  public static Expression replace(Expression... inputs) {
    return finding(DataType.VARCHAR, RegexFunctions::replaceRow, inputs);
  }

  private static void replaceRow(Matcher matcher, Vector[] operands, int row, Vector result) {
    byte[] bytes = operands[0].bytes();
    int copied = Text.offset(operands[0].values()[row]);
    int end = copied + Text.length(operands[0].values()[row]);
    boolean all = hasByte(operands[3], row, 'g');
    result.allocateText(row, 0);
    for (boolean more = true; more && matcher.find(); more = all) {
      long match = matcher.group(0);
      TextFunctions.append(bytes, Text.reference(copied, Text.offset(match) - copied), result, row);
      copied = Text.offset(match) + Text.length(match);
      appendReplacement(matcher, operands, row, result);
    }
    TextFunctions.append(bytes, Text.reference(copied, end - copied), result, row);
  }

  /** A backslash and a digit stand for a group, {@code \&} for the match, and two for one. */
  private static void appendReplacement(
      Matcher matcher, Vector[] operands, int row, Vector result) {
    byte[] template = operands[2].bytes();
    int plainFrom = Text.offset(operands[2].values()[row]);
    int end = plainFrom + Text.length(operands[2].values()[row]);
    Cancellation.pollIfLong(end - plainFrom);
    for (int at = plainFrom; at + 1 < end; at++) {
      int escape = template[at] == '\\' ? "0123456789&\\".indexOf(template[at + 1]) : -1;
      if (escape >= 0) {
        boolean backslash = template[at + 1] == '\\';
        TextFunctions.append(
            template, Text.reference(plainFrom, at - plainFrom + (backslash ? 1 : 0)), result, row);
        if (!backslash && escape % 10 <= matcher.groups()) {
          TextFunctions.append(operands[0].bytes(), matcher.group(escape % 10), result, row);
        }
        plainFrom = ++at + 1;
      }
    }
    TextFunctions.append(template, Text.reference(plainFrom, end - plainFrom), result, row);
  }

  private static void copy(Vector text, long part, Vector result, int row) {
    result.setText(row, text.bytes(), Text.offset(part), Text.length(part));
  }

  private static boolean hasByte(Vector text, int row, char wanted) {
    int from = Text.offset(text.values()[row]);
    for (int at = from + Text.length(text.values()[row]) - 1; at >= from; at--) {
      if (text.bytes()[at] == wanted) {
        return true;
      }
    }
    return false;
  }

  private static Expression finding(DataType type, Body body, Expression... inputs) {
    Body started =
        (matcher, operands, row, result) -> {
          matcher.reset(operands[0].bytes(), operands[0].values()[row]);
          body.apply(matcher, operands, row, result);
        };
    return Call.partial(type, new Matching(false, started), inputs);
  }

  /** A matcher, and what it was made from. */
  private record Compiled(Vector source, Matcher matcher) {
    static Compiled of(Vector pattern, Vector flags, int row, boolean whole) {
      Vector source = new Vector(DataType.VARCHAR);
      source.reset(2);
      source.set(0, pattern, row);
      source.set(1, flags, row);
      String letters = Text.decode(flags.bytes(), flags.values()[row]);
      if (!CharMatcher.anyOf("cgimns").matchesAllOf(letters)) {
        throw new TenonException(
            SqlState.INVALID_PARAMETER, "a regular expression's flags are c, g, i, m, n and s");
      }
      int options =
          (letters.lastIndexOf('i') > letters.lastIndexOf('c') ? RegexParser.IGNORE_CASE : 0)
              | (CharMatcher.anyOf("mn").matchesAnyOf(letters)
                  ? RegexParser.MULTILINE
                  : RegexParser.DOT_ALL);
      return new Compiled(
          source, new Matcher(Text.decode(pattern.bytes(), pattern.values()[row]), options, whole));
    }

    boolean isFor(Vector pattern, Vector flags, int row) {
      return Text.equal(source.bytes(), source.values()[0], pattern.bytes(), pattern.values()[row])
          && Text.equal(source.bytes(), source.values()[1], flags.bytes(), flags.values()[row]);
    }
  }

  /**
   * A worker borrows a matcher for each batch, so the states that it has made serve later batches
   * and later runs. A pattern is compiled only where it differs from the last row's.
   */
  private record Matching(boolean whole, Body body, Queue<SoftReference<Compiled>> idle)
      implements Kernel {
    Matching(boolean whole, Body body) {
      this(whole, body, new ConcurrentLinkedQueue<>());
    }

    @Override
    public void apply(Vector[] operands, int count, Vector result) {
      SoftReference<Compiled> kept = idle.poll();
      Compiled compiled = kept == null ? null : kept.get();
      Vector flags = operands[operands.length - 1];
      for (int row = 0; row < count; row++) {
        if (result.isNull(row)) {
          result.values()[row] = 0;
          continue;
        }
        if (compiled == null || !compiled.isFor(operands[1], flags, row)) {
          compiled = Compiled.of(operands[1], flags, row, whole);
        }
        body.apply(compiled.matcher, operands, row, result);
      }
      if (compiled != null) {
        compiled.matcher.release();
        idle.add(new SoftReference<>(compiled));
      }
    }
  }
}
