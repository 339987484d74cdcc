package dev.tenon.sql.format.csv;

import dev.tenon.sql.format.csv.spelling.DateSpelling;
import dev.tenon.sql.format.csv.spelling.NumberSpelling;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The value that keeps a column from being numbers, dates or the like.
 *
 * @param cause what is the matter with it
 */
record NearMiss(Evidence.Example example, Cause cause) {
  private static final Pattern NULL_WORD =
      Pattern.compile("(?i)n/?a|n\\.a\\.|#n/a|null|none|nil|missing|\\\\N|--?|\\?|\\.\\.?");

  private static final Pattern UNIT = Pattern.compile("\\h[\\p{L}\u00b0/]{1,4}$");

  /** Why a value does not fit. */
  enum Cause {
    WORD,
    NULL_WORD,
    /** A field that is empty, and not NULL under the options. */
    EMPTY,
    /** A number with a currency, or in brackets. */
    AMOUNT,
    PERCENTAGE,
    /** A number and a short word, such as 12 kg. */
    UNIT,
    SHORT_YEAR,
    /** A leading zero or plus, or a form such as 12E3. */
    CODE,
    TOO_PRECISE,
    OTHER_KIND,
    OTHER_SPELLING
  }

  /** Whether some programs write this for a missing value. */
  static boolean isNullWord(String value) {
    return NULL_WORD.matcher(value).matches();
  }

  /** The cause for a value that is no number, date, time or truth value. */
  static Cause of(String value) {
    if (value.isEmpty()) {
      return Cause.EMPTY;
    } else if (isNullWord(value)) {
      return Cause.NULL_WORD;
    } else if (NumberSpelling.isPercentage(value)) {
      return Cause.PERCENTAGE;
    } else if (!NumberSpelling.readAmount(value).isNone()) {
      return Cause.AMOUNT;
    } else if (!NumberSpelling.read(UNIT.matcher(value).replaceFirst("")).isNone()) {
      return Cause.UNIT;
    }
    return DateSpelling.read(value, null).isNone() && !DateSpelling.read(value, "dmy").isNone()
        ? Cause.SHORT_YEAR
        : Cause.WORD;
  }

  static @Nullable NearMiss earlier(@Nullable NearMiss one, @Nullable NearMiss other) {
    return one == null || (other != null && other.example.place().isBefore(one.example.place()))
        ? other
        : one;
  }

  /** The warning, given the column's name and the value's line. */
  String warning(String column, long line, CsvOptions options) {
    String value = example.text();
    String name = "'" + column.replace("'", "''") + "'";
    String advice =
        switch (cause) {
          case WORD ->
              "; to leave such records out, give its type in types, and ignore_errors = true";
          case NULL_WORD ->
              "; to read that as NULL, give " + options.spell("null", "[" + value + ", '']");
          case EMPTY ->
              "; to read that as NULL, give force_null = true, and list '' in any nullstr";
          case AMOUNT ->
              "; to read its amounts as numbers, give types = {" + name + ": 'DECIMAL(18,2)'}";
          case PERCENTAGE ->
              "; to get numbers, select CAST(replace(" + column + ", '%', '') AS DOUBLE)";
          case UNIT -> "; to get numbers, cut the unit off and CAST the rest";
          case SHORT_YEAR -> "; for years of two digits, give date_order = 'dmy', 'mdy' or 'ymd'";
          case CODE -> ", which may be a code; to read it as a number, give its type in types";
          case TOO_PRECISE ->
              ", whose digits no other type would keep; to round it, give its type in types";
          case OTHER_KIND -> ", which is of another type than the values above it";
          case OTHER_SPELLING -> ", which is spelt in another way than other values";
        };
    return "column " + column + " is VARCHAR because of " + value + " on line " + line + advice;
  }
}
