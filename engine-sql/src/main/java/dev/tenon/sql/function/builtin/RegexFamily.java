package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.INTEGER;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Text;
import dev.tenon.operators.expression.Expression;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.KernelCall;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.Row;
import dev.tenon.sql.function.ScalarFunction;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The functions and operators of regular expressions. */
public final class RegexFamily implements FunctionFamily {
  /** Counted repetitions are written out when a pattern is compiled, and nested ones multiply. */
  private static final long MAX_EXPANDED_LENGTH = 100_000;

  private static final int MAX_NESTING = 1000;
  private static final Pattern COUNT = Pattern.compile("^\\{(?:\\d*,)?(\\d{1,4}),?\\}");

  /** The regular expression that a pattern of SIMILAR TO stands for. */
  public static final ScalarFunction FROM_SIMILAR =
      scalar("$similar")
          .byRow(
              takes(VARCHAR).optional(VARCHAR).gives(VARCHAR),
              row -> fromSimilar(row.text(0), row.textOr(1, "\\")));

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        scalar("regexp_like", "regexp_matches")
            .form(
                takes(VARCHAR, VARCHAR).optional(VARCHAR).gives(BOOLEAN),
                call -> matching(call, 2, (matcher, row) -> matcher.find())),
        scalar("regexp_full_match")
            .form(
                takes(VARCHAR, VARCHAR).optional(VARCHAR).gives(BOOLEAN),
                call -> matching(call, 2, (matcher, row) -> matcher.matches())),
        scalar("regexp_replace")
            .form(
                takes(VARCHAR, VARCHAR, VARCHAR).optional(VARCHAR).gives(VARCHAR),
                call -> matching(call, 3, RegexFamily::replace)),
        scalar("regexp_substr")
            .with(Nulls.STRICT_OR_UNDEFINED)
            .form(
                takes(VARCHAR, VARCHAR).gives(VARCHAR),
                call ->
                    matching(call, 3, (matcher, row) -> matcher.find() ? matcher.group() : null)),
        scalar("regexp_extract")
            .form(
                takes(VARCHAR, VARCHAR).optional(BIGINT).gives(VARCHAR),
                call -> matching(call, 3, RegexFamily::extract)),
        scalar("regexp_count")
            .form(
                takes(VARCHAR, VARCHAR).gives(INTEGER),
                call -> matching(call, 3, RegexFamily::count)),
        scalar("regexp_instr")
            .form(
                takes(VARCHAR, VARCHAR).gives(INTEGER),
                call ->
                    matching(
                        call,
                        3,
                        (matcher, row) ->
                            matcher.find()
                                ? row.text(0).codePointCount(0, matcher.start()) + 1
                                : 0)),
        operator("~", "", false),
        operator("~*", "i", false),
        operator("!~", "", true),
        operator("!~*", "i", true));
  }

  private static ScalarFunction operator(String symbol, String flags, boolean negated) {
    return scalar(symbol)
        .rewrittenBy(
            call ->
                call.size() == 2
                    ? call.not(
                        negated,
                        call.call(
                            "regexp_like", call.operand(0), call.operand(1), call.text(flags)))
                    : null);
  }

  static Expression firstGroup(KernelCall call) {
    return matching(
        call,
        3,
        (matcher, row) -> matcher.find() ? matcher.group(Math.min(1, matcher.groupCount())) : null);
  }

  private static Expression matching(
      KernelCall call, int flags, BiFunction<Matcher, Row, @Nullable Object> body) {
    Function<List<String>, Pattern> patterns =
        Row.remembering(key -> compile(key.get(0), key.get(1)));
    return Row.compute(
        call,
        row ->
            body.apply(
                patterns.apply(List.of(row.text(1), row.textOr(flags, ""))).matcher(row.text(0)),
                row));
  }

  private static Pattern compile(String pattern, String flags) {
    Row.require(
        CharMatcher.anyOf("cgimns").matchesAllOf(flags),
        "a regular expression's flags are c, g, i, m, n and s");
    checkSize(pattern);
    int options =
        (flags.lastIndexOf('i') > flags.lastIndexOf('c') ? Pattern.CASE_INSENSITIVE : 0)
            | (CharMatcher.anyOf("mn").matchesAnyOf(flags) ? Pattern.MULTILINE : Pattern.DOTALL);
    try {
      return Pattern.compile(pattern, options);
    } catch (PatternSyntaxException invalid) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          "the regular expression is not valid: "
              + invalid.getDescription()
              + " in "
              + Ascii.truncate(invalid.getPattern(), 60, "..."),
          invalid);
    }
  }

  private static void checkSize(String pattern) {
    Deque<Long> enclosing = new ArrayDeque<>();
    long total = 0;
    long last = 0;
    for (int at = 0; at < pattern.length(); at++) {
      char next = pattern.charAt(at);
      Matcher count =
          next == '{'
              ? COUNT.matcher(pattern.substring(at, Math.min(pattern.length(), at + 12)))
              : null;
      if (next == '(') {
        enclosing.push(total);
      } else if (next == ')' && !enclosing.isEmpty()) {
        last = total - enclosing.pop();
      } else if (count != null && count.find()) {
        long more = last * Math.max(0, Long.parseLong(count.group(1)) - 1);
        total += more;
        last += more;
      } else {
        at += next == '\\' ? 1 : 0;
        last = 1;
        total++;
      }
      if (total > MAX_EXPANDED_LENGTH || enclosing.size() > MAX_NESTING) {
        throw new TenonException(SqlState.LIMIT_EXCEEDED, "the regular expression is too large");
      }
    }
  }

  private static Object extract(Matcher matcher, Row row) {
    long group = row.wholeOr(2, 0);
    Row.require(
        group >= 0 && group <= matcher.groupCount(),
        "the regular expression has no group " + group);
    return matcher.find() ? Objects.requireNonNullElse(matcher.group((int) group), "") : "";
  }

  private static Object count(Matcher matcher, Row row) {
    int count = 0;
    while (matcher.find()) {
      count++;
    }
    return count;
  }

  /**
   * In the replacement, a backslash and a digit stand for a group, and {@code \&} for the match.
   */
  private static Object replace(Matcher matcher, Row row) {
    String text = row.text(0);
    String replacement = row.text(2);
    boolean all = row.textOr(3, "").contains("g");
    StringBuilder result = new StringBuilder();
    int copied = 0;
    for (boolean more = true; more && matcher.find(); more = all) {
      result.append(text, copied, matcher.start());
      copied = matcher.end();
      for (int at = 0; at < replacement.length(); at++) {
        boolean escape = replacement.charAt(at) == '\\' && at + 1 < replacement.length();
        int group = escape ? "0123456789&\\".indexOf(replacement.charAt(at + 1)) : -1;
        if (group < 0 || group > 10) {
          result.append(replacement.charAt(at));
        } else if (group % 10 <= matcher.groupCount()) {
          result.append(Objects.requireNonNullElse(matcher.group(group % 10), ""));
        }
        at += group < 0 ? 0 : 1;
        Text.checkLength(result.length());
      }
    }
    return result.append(text, copied, text.length()).toString();
  }

  /** The regular expression that a pattern of SIMILAR TO stands for. */
  private static String fromSimilar(String pattern, String escape) {
    Row.require(escape.length() <= 1, "ESCAPE takes one character");
    StringBuilder regex = new StringBuilder();
    boolean inClass = false;
    for (int at = 0; at < pattern.length(); at++) {
      char next = pattern.charAt(at);
      if (escape.indexOf(next) == 0) {
        Row.require(++at < pattern.length(), "a pattern must not end in its escape character");
        regex.append(pattern.charAt(at) < 0x80 ? "\\" : "").append(pattern.charAt(at));
      } else if (inClass) {
        int end = pattern.startsWith("[:", at) ? pattern.indexOf(":]", at) + 1 : -1;
        regex.append(next == '\\' ? "\\" : "").append(pattern, at, Math.max(at, end) + 1);
        at = Math.max(at, end);
        inClass = next != ']';
      } else {
        inClass = next == '[';
        regex.append(
            next == '%'
                ? ".*"
                : next == '_'
                    ? "."
                    : "\\.^$".indexOf(next) >= 0 ? "\\" + next : String.valueOf(next));
      }
    }
    return regex.toString();
  }
}
