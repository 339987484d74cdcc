package dev.tenon.sql.parser.text;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableMap;
import dev.tenon.core.error.TenonException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns JDBC's escapes, such as <code>{d '2024-01-31'}</code>, into plain SQL. */
public final class JdbcEscapes {
  private static final int MAX_DEPTH = 200;
  private static final Pattern ESCAPE = Pattern.compile("\\s*+(\\w++|\\?)(.*)", Pattern.DOTALL);
  private static final Pattern CALL =
      Pattern.compile("\\s*+(\\w++)\\s*+(?:\\((.*)\\))?\\s*+", Pattern.DOTALL);

  /** A function and its number of arguments, and what it stands for. Arguments keep their order. */
  private static final ImmutableMap<String, String> FUNCTIONS =
      ImmutableMap.<String, String>builder()
          .put("CHAR/1", "chr(%s)")
          .put("CONCAT/2", "((%s) || (%s))")
          .put("CURDATE/0", "CURRENT_DATE")
          .put("CURRENT_DATE/0", "CURRENT_DATE")
          .put("CURRENT_TIME/0", "LOCALTIME")
          .put("CURRENT_TIMESTAMP/0", "CURRENT_TIMESTAMP")
          .put("CURTIME/0", "LOCALTIME")
          .put("DAYOFMONTH/1", "EXTRACT(DAY FROM %s)")
          .put("DAYOFWEEK/1", "(EXTRACT(DOW FROM %s) + 1)")
          .put("DAYOFYEAR/1", "EXTRACT(DOY FROM %s)")
          .put("HOUR/1", "EXTRACT(HOUR FROM %s)")
          .put("IFNULL/2", "COALESCE(%s, %s)")
          .put("LCASE/1", "lower(%s)")
          .put("LENGTH/1", "char_length(TRIM(TRAILING ' ' FROM %s))")
          .put("LOCATE/2", "POSITION(CAST(%s AS VARCHAR) IN CAST(%s AS VARCHAR))")
          .put("LOG/1", "ln(%s)")
          .put("MINUTE/1", "EXTRACT(MINUTE FROM %s)")
          .put("MONTH/1", "EXTRACT(MONTH FROM %s)")
          .put("NOW/0", "CURRENT_TIMESTAMP")
          .put("QUARTER/1", "EXTRACT(QUARTER FROM %s)")
          .put("RAND/0", "random()")
          .put("SECOND/1", "CAST(floor(EXTRACT(SECOND FROM %s)) AS INTEGER)")
          .put("SPACE/1", "repeat(' ', %s)")
          .put("TRUNCATE/2", "trunc(%s, %s)")
          .put("UCASE/1", "upper(%s)")
          .put("WEEK/1", "EXTRACT(WEEK FROM %s)")
          .put("YEAR/1", "EXTRACT(YEAR FROM %s)")
          .buildOrThrow();

  private static final ImmutableMap<String, String> TYPES =
      ImmutableMap.of(
          "BIT",
          "BOOLEAN",
          "TINYINT",
          "SMALLINT",
          "CHAR",
          "VARCHAR",
          "LONGVARCHAR",
          "VARCHAR",
          "NVARCHAR",
          "VARCHAR",
          "BINARY",
          "VARBINARY",
          "LONGVARBINARY",
          "VARBINARY");

  private final String sql;
  private int at;

  private JdbcEscapes(String sql) {
    this.sql = sql;
  }

  /** Leaves whatever is malformed to the parser, which can say where it is. */
  public static String translate(String sql) {
    return sql.indexOf('{') < 0 ? sql : new JdbcEscapes(sql).text(0);
  }

  /** Translates up to the end, or, within an escape, up to its closing brace. */
  private String text(int depth) {
    StringBuilder out = new StringBuilder();
    while (at < sql.length() && (depth == 0 || sql.charAt(at) != '}')) {
      if (sql.charAt(at) == '{' && depth < MAX_DEPTH) {
        at++;
        String inner = text(depth + 1);
        out.append(at++ < sql.length() ? escape(inner) : "{" + inner);
      } else {
        int end = next(sql, at);
        out.append(sql, at, end);
        at = end;
      }
    }
    return out.toString();
  }

  private static int next(String text, int offset) {
    int end = Quoting.skip(text, offset);
    return end == Quoting.UNCLOSED ? text.length() : end;
  }

  private static String escape(String inner) {
    Matcher parts = ESCAPE.matcher(inner);
    String kind = parts.matches() ? Ascii.toLowerCase(parts.group(1)) : "";
    return switch (kind) {
      case "d" -> " DATE " + parts.group(2);
      case "t" -> " TIME " + parts.group(2);
      case "ts" -> " TIMESTAMP " + parts.group(2);
      case "escape", "limit" -> " " + inner + " ";
      case "oj" -> "   " + parts.group(2) + " ";
      case "fn" -> " " + function(parts.group(2)) + " ";
      case "call", "?" -> throw TenonException.unsupported("calling a stored procedure");
      default -> "{" + inner + "}";
    };
  }

  private static String function(String call) {
    Matcher parts = CALL.matcher(call);
    if (!parts.matches()) {
      return call;
    }
    String name = Ascii.toUpperCase(parts.group(1));
    List<String> arguments = arguments(Objects.requireNonNullElse(parts.group(2), ""));
    if (name.equals("CONVERT") && arguments.size() == 2) {
      String type = withoutPrefix(arguments.get(1), "SQL_");
      return "CAST(" + arguments.get(0) + " AS " + TYPES.getOrDefault(type, type) + ")";
    } else if (name.startsWith("TIMESTAMP") && arguments.size() == 3) {
      arguments.set(0, withoutPrefix(arguments.get(0), "SQL_TSI_"));
      return name + "(" + String.join(",", arguments) + ")";
    }
    String template = FUNCTIONS.get(name + "/" + arguments.size());
    return template == null ? call : String.format(Locale.ROOT, template, arguments.toArray());
  }

  private static String withoutPrefix(String word, String prefix) {
    String upper = Ascii.toUpperCase(word.strip());
    return upper.startsWith(prefix) ? upper.substring(prefix.length()) : upper;
  }

  private static List<String> arguments(String list) {
    List<String> arguments = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int offset = 0; offset < list.length(); offset = next(list, offset)) {
      char c = list.charAt(offset);
      depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      if (c == ',' && depth == 0) {
        arguments.add(list.substring(start, offset));
        start = offset + 1;
      }
    }
    if (!list.isBlank()) {
      arguments.add(list.substring(start));
    }
    return arguments;
  }
}
