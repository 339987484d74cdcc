package dev.tenon.sql.format.csv;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes fields so that they read back exactly, or else so that no spreadsheet runs them. */
public final class CsvWriter {
  /** What a spreadsheet would run. A signed number, or a sign alone, is harmless. */
  private static final Pattern FORMULA = Pattern.compile("\\s*+([=@]|[+-](?![\\d.]*+\\z))");

  private static final int EXCERPT_CHARACTERS = 40;

  private final CsvFormat format;
  private final boolean safe;
  private final CharMatcher special;
  private volatile @Nullable String formula;

  public CsvWriter(CsvOptions options) {
    format = options.format(options.delimiter().orElse((byte) ','), false);
    safe = options.flag("spreadsheet_safe").orElse(false);
    // Any usual delimiter is quoted, so that a reader that must guess cannot go wrong.
    special =
        CharMatcher.anyOf(
                CsvFormat.USUAL_DELIMITERS
                    + (char) format.delimiter()
                    + (char) format.quote()
                    + '\ufeff')
            .or(CharMatcher.inRange('\0', '\u001f'))
            .precomputed();
  }

  public static boolean wantsHeader(CsvOptions options) {
    return options.flag("header").orElse(true);
  }

  /** Adds a field, or NULL, and the delimiter or line break after it. */
  public void append(StringBuilder out, @Nullable String value, boolean isText, boolean last) {
    if (value == null) {
      out.append(format.nullText());
    } else {
      appendValue(out, isText ? guarded(value) : value);
    }
    out.append(last ? '\n' : (char) format.delimiter());
  }

  public void appendHeader(StringBuilder out, List<String> labels) {
    for (int column = 0; column < labels.size(); column++) {
      append(out, labels.get(column), true, column == labels.size() - 1);
    }
  }

  private String guarded(String text) {
    if (text.isEmpty() || text.charAt(0) > '@' || !FORMULA.matcher(text).lookingAt()) {
      return text;
    } else if (!safe && formula == null) {
      formula = Ascii.truncate(text, EXCERPT_CHARACTERS, "...");
    }
    return safe ? "'" + text : text;
  }

  private void appendValue(StringBuilder out, String text) {
    if (!text.isEmpty()
        && !text.equals(format.nullText())
        && text.charAt(0) != ' '
        && text.charAt(text.length() - 1) != ' '
        && special.matchesNoneOf(text)) {
      out.append(text);
      return;
    }
    out.append((char) format.quote());
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == format.quote() || c == format.escape()) {
        out.append((char) format.escape());
      }
      out.append(c);
    }
    out.append((char) format.quote());
  }

  /** If some text that was written would be run, a warning that names the option against it. */
  public Optional<String> formulaWarning(String option) {
    return Optional.ofNullable(formula)
        .map(
            text ->
                "a spreadsheet would run the text '"
                    + text
                    + "' as a formula; "
                    + option
                    + " puts an apostrophe before such text");
  }
}
