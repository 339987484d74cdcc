package dev.tenon.sql.parser;

import com.google.common.base.Ascii;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.parser.text.Quoting;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds a statement's {@link Template}. It gives up on whatever it does not know. */
final class TemplateScanner {
  /** A longer IN list is better served as a set of constants. */
  private static final int MAX_LISTED_VALUES = 100;

  private static final int MAX_WORD_LENGTH = 9;
  private static final int MAX_NUMBER_LENGTH = 30;

  /** What a token means for the literals around it. */
  private enum Kind {
    OTHER,
    NAME,
    LITERAL,
    /** A literal may follow, as after a comparison's sign. */
    BEFORE_VALUE,
    OPEN,
    /** A word that ends an operand. */
    BREAK,
    /** One that also starts a clause whose literals may go. */
    FILTER,
    /** One that also starts a clause whose literals stay. */
    OUTPUT,
    AND,
    BETWEEN,
    IN,
    OFFSET,
    SET,
    VALUES,
    DATE,
    TIMESTAMP,
    NULL,
    TRUE,
    FALSE,
    DEFAULT
  }

  private static final Map<String, Kind> WORDS = words();

  private final String sql;
  private final StringBuilder text;
  private final List<List<@Nullable Object>> runs = new ArrayList<>(1);
  private List<@Nullable Object> values = new ArrayList<>();
  private int at;

  /** The start of what is not in the text yet. */
  private int copied;

  /** A bit for each open bracket, the innermost lowest, and one for outside them. */
  private long replaces;

  private long lists;
  private int depth;
  private Kind previous = Kind.OTHER;
  private boolean inBetween;
  private boolean inSet;
  private boolean inserts;
  private boolean inRows;

  /** Whether the rows of VALUES have held nothing but literals. */
  private boolean plainRows = true;

  private int rowStart;
  private int firstRowEnd = -1;
  private String firstRow = "";

  TemplateScanner(String sql) {
    this.sql = sql;
    this.text = new StringBuilder(Math.min(sql.length(), 512));
  }

  private static Map<String, Kind> words() {
    Map<String, Kind> words = new HashMap<>();
    for (Kind own : EnumSet.range(Kind.AND, Kind.DEFAULT)) {
      words.put(own.name(), own);
    }
    List.of("WHERE", "ON", "HAVING").forEach(word -> words.put(word, Kind.FILTER));
    List.of(
            "SELECT",
            "GROUP",
            "ORDER",
            "RETURNING",
            "WINDOW",
            "LIMIT",
            "FETCH",
            "CONFLICT",
            "JOIN",
            "FROM")
        .forEach(word -> words.put(word, Kind.OUTPUT));
    List.of("OR", "FOR", "LEFT", "INNER", "UNION", "THEN", "ROWS")
        .forEach(word -> words.put(word, Kind.BREAK));
    return words;
  }

  @Nullable Template scan() {
    at = skipSpace(0);
    inserts = startsWith("INSERT");
    if (!(inserts
        || startsWith("SELECT")
        || startsWith("UPDATE")
        || startsWith("DELETE")
        || startsWith("WITH"))) {
      return null;
    }
    for (; at < sql.length(); at = skipSpace(at)) {
      if (!token()) {
        return null;
      }
    }
    boolean ofRows = firstRowEnd >= 0;
    if (runs.isEmpty()) {
      runs.add(values);
      text.append(sql, copied, sql.length());
    }
    return depth != 0 || runs.get(0).isEmpty() || (!ofRows && values.size() > MAX_LISTED_VALUES)
        ? null
        : new Template(text.toString(), runs, ofRows);
  }

  /** The values of a query that is only a list of numbers and strings; else null. */
  @Nullable List<@Nullable Object> scanConstants() {
    at = skipSpace(0);
    if (!startsWith("SELECT") || isWordPart(charAt(at + "SELECT".length()))) {
      return null;
    }
    at += "SELECT".length();
    replaces = 1;
    lists = 1;
    for (char sign = ',';
        sign == ',';
        sign = charAt(at), at = skipSpace(Math.min(sql.length(), at + 1))) {
      at = skipSpace(at);
      previous = Kind.OPEN;
      int known = values.size();
      if (at == sql.length()
          || isWordPart(charAt(at)) && !isDigit(charAt(at))
          || !token()
          || values.size() == known) {
        return null;
      }
      at = skipSpace(at);
      if (at < sql.length() && ",;".indexOf(charAt(at)) < 0) {
        return null;
      }
    }
    return at == sql.length() && values.size() <= MAX_LISTED_VALUES ? values : null;
  }

  private boolean startsWith(String word) {
    return sql.regionMatches(true, at, word, 0, word.length());
  }

  private int skipSpace(int from) {
    int end = from;
    while (end < sql.length()) {
      if (sql.charAt(end) <= ' ') {
        end++;
      } else if (Quoting.startsComment(sql, end) && Quoting.skip(sql, end) > end) {
        end = Quoting.skip(sql, end);
      } else {
        break;
      }
    }
    return end;
  }

  private char charAt(int offset) {
    return offset < sql.length() ? sql.charAt(offset) : 0;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static boolean isWordPart(char c) {
    return (c | 32) >= 'a' && (c | 32) <= 'z' || c == '_' || isDigit(c) || c > 127;
  }

  /** Reads a token, and returns whether there can still be a template. */
  private boolean token() {
    char c = sql.charAt(at);
    if (c == '\'' || isDigit(c) || (c == '-' && takesValue() && isDigit(charAt(at + 1)))) {
      return literal(at, Kind.LITERAL);
    } else if (isWordPart(c) || c == '"') {
      return word();
    }
    at++;
    Kind before = previous;
    previous = Kind.OTHER;
    switch (c) {
      case '(' -> {
        boolean row = inRows && depth == 0;
        plainRows &= row || !inRows;
        rowStart = row ? flush(at - 1) : rowStart;
        replaces = replaces << 1 | (replaces & 1);
        lists = lists << 1 | (row || before == Kind.IN ? 1 : 0);
        previous = Kind.OPEN;
        return ++depth < Long.SIZE - 1;
      }
      case ')' -> {
        replaces >>>= 1;
        lists >>>= 1;
        return --depth > 0 || (depth == 0 && (!inRows || endRow()));
      }
      case ',' -> previous = Kind.OPEN;
      case '=', '<', '>', '!' -> {
        int start = at - 1;
        while ("=<>".indexOf(charAt(at)) >= 0) {
          at++;
        }
        boolean compares =
            at - start == 1
                ? c != '!'
                : at - start == 2
                    && (sql.startsWith("<>", start) || (c != '=' && sql.charAt(at - 1) == '='));
        // A comparison of two literals, as in "WHERE 1 = 1", is for the planner to fold.
        previous =
            compares
                    && before != Kind.LITERAL
                    && "-#@|~".indexOf(start == 0 ? ' ' : sql.charAt(start - 1)) < 0
                ? Kind.BEFORE_VALUE
                : Kind.OTHER;
        plainRows &= !inRows;
      }
      case '?', '$', '{', '[', '`' -> {
        return false;
      }
      default -> plainRows &= !inRows || c == ';';
    }
    return true;
  }

  private boolean word() {
    int start = at;
    at = endOfWord(at);
    if (at == Quoting.UNCLOSED || charAt(at) == '\'' && kindOf(start, at) == Kind.NAME) {
      // The word is a prefix, as of a string with escapes.
      return false;
    }
    Kind kind = start > 0 && sql.charAt(start - 1) == '.' ? Kind.NAME : kindOf(start, at);
    boolean inRow = inRows && depth == 1;
    if (((kind == Kind.DATE || kind == Kind.TIMESTAMP) && charAt(skipSpace(at)) == '\'')
        || (inRow && (kind == Kind.NULL || kind == Kind.TRUE || kind == Kind.FALSE))) {
      return literal(start, kind);
    }
    plainRows &= !inRows || kind == Kind.DEFAULT;
    switch (kind) {
      case FILTER, SET, OFFSET -> replaces |= 1;
      case OUTPUT -> replaces &= ~1L;
      case VALUES -> replaces = inserts && depth == 0 ? replaces | 1 : replaces & ~1L;
      default -> {}
    }
    if (kind == Kind.FILTER || kind == Kind.OUTPUT || kind == Kind.VALUES || kind == Kind.SET) {
      lists &= ~1L;
      inRows = depth == 0 ? kind == Kind.VALUES && inserts : inRows;
      inSet = depth == 0 ? kind == Kind.SET : inSet;
    }
    boolean leadsToValue =
        kind == Kind.BETWEEN
            || kind == Kind.OFFSET
            || (kind == Kind.AND && inBetween)
            || (inSet && depth == 0 && skipsToStep(start));
    inBetween = kind == Kind.BETWEEN || (inBetween && kind != Kind.AND);
    previous = leadsToValue ? Kind.BEFORE_VALUE : kind;
    return true;
  }

  private int endOfWord(int start) {
    int end = start;
    while (isWordPart(charAt(end))) {
      end++;
    }
    return end == start ? Quoting.skip(sql, start) : end;
  }

  private Kind kindOf(int start, int end) {
    return end - start > MAX_WORD_LENGTH || end - start < 2
        ? Kind.NAME
        : WORDS.getOrDefault(Ascii.toUpperCase(sql.substring(start, end)), Kind.NAME);
  }

  /** At a column's name in SET: moves past {@code = name +} if a number follows that. */
  private boolean skipsToStep(int name) {
    int equals = skipSpace(at);
    int again = skipSpace(equals + 1);
    if (charAt(equals) != '=' || !sql.regionMatches(again, sql, name, at - name)) {
      return false;
    }
    int sign = skipSpace(again + at - name);
    boolean steps =
        (charAt(sign) == '+' || charAt(sign) == '-') && isDigit(charAt(skipSpace(sign + 1)));
    at = steps ? sign + 1 : at;
    return steps;
  }

  private boolean takesValue() {
    return (replaces & 1) != 0
        && (previous == Kind.BEFORE_VALUE || (previous == Kind.OPEN && (lists & 1) != 0));
  }

  /** Reads a literal that starts at an offset, of which a leading word has been read. */
  private boolean literal(int start, Kind kind) {
    Object value = kind == Kind.TRUE ? Boolean.TRUE : kind == Kind.FALSE ? Boolean.FALSE : null;
    boolean known = kind == Kind.NULL || value != null;
    if (!known) {
      int from = skipSpace(at);
      at = sql.charAt(from) == '\'' ? Quoting.skip(sql, from) : endOfNumber(from);
      if (at == Quoting.UNCLOSED) {
        return false;
      }
      value = takesValue() ? valueOf(from, kind) : null;
      known = value != null;
    }
    if (known && takesValue() && endsOperand()) {
      flush(start);
      text.append('?');
      copied = at;
      values.add(value);
    } else {
      plainRows &= !inRows;
    }
    previous = Kind.LITERAL;
    return true;
  }

  private int endOfNumber(int start) {
    int end = start + 1;
    while (isWordPart(charAt(end)) || charAt(end) == '.') {
      end++;
    }
    return end;
  }

  /** The value of the literal that has just been read, unless it is one for the grammar. */
  private @Nullable Object valueOf(int from, Kind kind) {
    if (sql.charAt(from) != '\'') {
      return number(from);
    }
    String string = sql.substring(from + 1, at - 1).replace("''", "'");
    try {
      return kind == Kind.LITERAL
          ? string
          : ValueParser.parse(string, kind == Kind.DATE ? DataType.DATE : DataType.TIMESTAMP);
    } catch (TenonException leftToTheGrammar) {
      return null;
    }
  }

  private @Nullable Object number(int from) {
    int points = 0;
    for (int i = from + 1; i < at; i++) {
      points += sql.charAt(i) == '.' ? 1 : isDigit(sql.charAt(i)) ? 0 : 2;
    }
    if (points > 1 || at - from > MAX_NUMBER_LENGTH || sql.charAt(at - 1) == '.') {
      return null;
    } else if (points == 0 && at - from > DataType.MAX_LONG_DIGITS) {
      BigInteger whole = new BigInteger(sql.substring(from, at));
      return whole.bitLength() < Long.SIZE && whole.bitLength() >= Integer.SIZE
          ? whole.longValue()
          : null;
    } else if (points == 1) {
      return new BigDecimal(sql.substring(from, at));
    }
    long whole = Long.parseLong(sql, from, at, 10);
    return whole == (int) whole ? (Object) (int) whole : (Object) whole;
  }

  private boolean endsOperand() {
    int next = skipSpace(at);
    char c = charAt(next);
    if (!isWordPart(c)) {
      return next == sql.length() || c == ')' || c == ',' || c == ';';
    }
    Kind kind = kindOf(next, endOfWord(next));
    return kind == Kind.BREAK
        || kind == Kind.FILTER
        || kind == Kind.OUTPUT
        || kind == Kind.AND
        || kind == Kind.OFFSET;
  }

  /** Brings the text up to an offset of the statement, and returns its length. */
  private int flush(int end) {
    text.append(sql, copied, end);
    copied = end;
    return text.length();
  }

  /** After a row of VALUES. Several must be alike, and end the statement; the text keeps one. */
  private boolean endRow() {
    int end = flush(at);
    int next = skipSpace(at);
    boolean more = charAt(next) == ',';
    if (firstRowEnd < 0) {
      firstRowEnd = end;
      firstRow = more ? text.substring(rowStart, end).replace(" ", "") : "";
      if (!more) {
        return true;
      }
    }
    if (!plainRows || !isLikeFirstRow(end)) {
      return false;
    }
    Cancellation.poll();
    runs.add(values);
    values = new ArrayList<>(values.size());
    text.setLength(firstRowEnd);
    at = skipSpace(more || charAt(next) == ';' ? next + 1 : next);
    copied = at;
    return more ? charAt(at) == '(' : at == sql.length();
  }

  private boolean isLikeFirstRow(int end) {
    return text.substring(rowStart, end).replace(" ", "").equals(firstRow);
  }
}
