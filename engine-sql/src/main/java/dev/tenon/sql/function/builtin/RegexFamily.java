package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.INTEGER;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.regex.RegexFunctions;
import dev.tenon.sql.function.FixedTypes;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.KernelCall;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.Row;
import dev.tenon.sql.function.ScalarFunction;
import java.util.List;

/** The functions and operators of regular expressions. */
public final class RegexFamily implements FunctionFamily {
  private static final Constant NO_FLAGS = new Constant(VARCHAR, "");

  /** The regular expression that a pattern of SIMILAR TO stands for. */
  public static final ScalarFunction FROM_SIMILAR =
      scalar("$similar")
          .byRow(
              takes(VARCHAR).optional(VARCHAR).gives(VARCHAR),
              row -> fromSimilar(row.text(0), row.textOr(1, "\\")));

  @Override
  public List<ScalarFunction> functions() {
    FixedTypes.Takes both = takes(VARCHAR, VARCHAR);
    return List.of(
        scalar("regexp_like", "regexp_matches")
            .form(
                both.optional(VARCHAR).gives(BOOLEAN),
                call -> RegexFunctions.test(false, call.at(0), call.at(1), call.atOr(2, NO_FLAGS))),
        scalar("regexp_full_match")
            .form(
                both.optional(VARCHAR).gives(BOOLEAN),
                call -> RegexFunctions.test(true, call.at(0), call.at(1), call.atOr(2, NO_FLAGS))),
        scalar("regexp_replace")
            .form(
                takes(VARCHAR, VARCHAR, VARCHAR).optional(VARCHAR).gives(VARCHAR),
                call ->
                    RegexFunctions.replace(
                        call.at(0), call.at(1), call.at(2), call.atOr(3, NO_FLAGS))),
        scalar("regexp_substr")
            .with(Nulls.STRICT_OR_UNDEFINED)
            .form(
                both.gives(VARCHAR),
                call -> RegexFunctions.substring(false, call.at(0), call.at(1), NO_FLAGS)),
        scalar("regexp_extract")
            .form(
                both.optional(BIGINT).gives(VARCHAR),
                call ->
                    RegexFunctions.extract(
                        call.at(0), call.at(1), call.atOr(2, new Constant(BIGINT, 0L)), NO_FLAGS)),
        scalar("regexp_count")
            .form(
                both.gives(INTEGER),
                call -> RegexFunctions.count(call.at(0), call.at(1), NO_FLAGS)),
        scalar("regexp_instr")
            .form(
                both.gives(INTEGER),
                call -> RegexFunctions.position(call.at(0), call.at(1), NO_FLAGS)),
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
    return RegexFunctions.substring(true, call.at(0), call.at(1), NO_FLAGS);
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
