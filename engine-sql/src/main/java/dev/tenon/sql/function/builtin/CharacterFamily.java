package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.INTEGER;
import static dev.tenon.core.type.DataType.VARBINARY;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import com.google.common.base.CharMatcher;
import com.google.common.math.LongMath;
import com.google.common.primitives.Ints;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Text;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.Row;
import dev.tenon.sql.function.ScalarFunction;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;

/** The rarer functions of text, and those of bytes, which are computed a row at a time. */
public final class CharacterFamily implements FunctionFamily {

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        scalar("ascii")
            .byRow(
                takes(VARCHAR).gives(INTEGER),
                row -> row.text(0).codePoints().findFirst().orElse(0)),
        scalar("chr").byRow(takes(BIGINT).gives(VARCHAR), row -> character(row.whole(0))),
        scalar("initcap").byRow(takes(VARCHAR).gives(VARCHAR), row -> capitalise(row.text(0))),
        scalar("translate")
            .byRow(
                takes(VARCHAR, VARCHAR, VARCHAR).gives(VARCHAR),
                row -> translate(row.text(0), row.text(1), row.text(2))),
        scalar("overlay")
            .byRow(
                takes(VARCHAR, VARCHAR, BIGINT).optional(BIGINT).gives(VARCHAR),
                CharacterFamily::overlay),
        scalar("ends_with")
            .byRow(
                takes(VARCHAR, VARCHAR).gives(BOOLEAN), row -> row.text(0).endsWith(row.text(1))),
        scalar("to_hex").byRow(takes(BIGINT).gives(VARCHAR), row -> Long.toHexString(row.whole(0))),
        scalar("encode")
            .byRow(
                takes(VARBINARY, VARCHAR).gives(VARCHAR),
                row ->
                    isHex(row.text(1))
                        ? HexFormat.of().formatHex(row.bytes(0))
                        : Base64.getEncoder().encodeToString(row.bytes(0))),
        scalar("decode")
            .byRow(
                takes(VARCHAR, VARCHAR).gives(VARBINARY), row -> decode(row.text(0), row.text(1))),
        ofTextOrBytes("octet_length", INTEGER, row -> Text.length(row.whole(0))),
        ofTextOrBytes("bit_length", BIGINT, row -> (long) Byte.SIZE * Text.length(row.whole(0))),
        ofTextOrBytes("md5", VARCHAR, row -> digest("MD5", row.bytes(0))),
        ofTextOrBytes("sha256", VARCHAR, row -> digest("SHA-256", row.bytes(0))));
  }

  private static ScalarFunction ofTextOrBytes(String name, DataType result, Row.Body body) {
    return scalar(name)
        .byRow(takes(VARCHAR).gives(result), body)
        .byRow(takes(VARBINARY).gives(result), body);
  }

  private static String character(long code) {
    Row.require(
        code > 0
            && code <= Character.MAX_CODE_POINT
            && Character.getType((int) code) != Character.SURROGATE,
        "there is no character with the code " + code);
    return Character.toString((int) code);
  }

  private static String capitalise(String text) {
    StringBuilder result = new StringBuilder();
    boolean inWord = false;
    for (int code : text.codePoints().toArray()) {
      result.appendCodePoint(inWord ? Character.toLowerCase(code) : Character.toUpperCase(code));
      inWord = Character.isLetterOrDigit(code);
    }
    return result.toString();
  }

  private static String translate(String text, String from, String to) {
    int[] sought = from.codePoints().toArray();
    int[] replacements = to.codePoints().toArray();
    StringBuilder result = new StringBuilder();
    text.codePoints()
        .forEach(
            code -> {
              Cancellation.pollIfLong(sought.length);
              int at = Ints.indexOf(sought, code);
              if (at < replacements.length) {
                result.appendCodePoint(at < 0 ? code : replacements[at]);
              }
            });
    return result.toString();
  }

  private static String overlay(Row row) {
    int[] text = row.text(0).codePoints().toArray();
    String placed = row.text(1);
    Row.require(row.whole(2) > 0, "overlay counts from 1");
    long end =
        LongMath.saturatedAdd(
            row.whole(2) - 1, row.wholeOr(3, placed.codePointCount(0, placed.length())));
    int rest = (int) Math.max(0, Math.min(text.length, end));
    return new String(text, 0, (int) Math.min(text.length, row.whole(2) - 1))
        + placed
        + new String(text, rest, text.length - rest);
  }

  private static boolean isHex(String format) {
    Row.require(
        format.equalsIgnoreCase("hex") || format.equalsIgnoreCase("base64"),
        "the encoding must be 'hex' or 'base64'");
    return format.equalsIgnoreCase("hex");
  }

  private static byte[] decode(String text, String format) {
    String digits = CharMatcher.whitespace().removeFrom(text);
    try {
      return isHex(format) ? HexFormat.of().parseHex(digits) : Base64.getDecoder().decode(digits);
    } catch (IllegalArgumentException invalid) {
      throw new TenonException(
          SqlState.INVALID_TEXT, "the text to decode is not valid " + format, invalid);
    }
  }

  private static String digest(String algorithm, byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance(algorithm).digest(bytes));
    } catch (NoSuchAlgorithmException absent) {
      throw new TenonException(SqlState.NOT_SUPPORTED, "this JVM has no " + algorithm, absent);
    }
  }
}
