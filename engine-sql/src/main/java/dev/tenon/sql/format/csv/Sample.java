package dev.tenon.sql.format.csv;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Iterables;
import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import dev.tenon.sql.format.csv.spelling.DateSpelling;
import dev.tenon.sql.format.csv.spelling.NumberSpelling;
import java.util.ArrayList;
import java.util.List;

/** A file's first records under one format. One that is malformed has no fields. */
record Sample(CsvFormat format, List<Line> lines) {
  /** Enough to see past any title, and few enough to try each delimiter on at once. */
  private static final int MAX_RECORDS = 200;

  /**
   * One record.
   *
   * @param end the offset after its line break
   * @param linesThrough the line breaks up to there
   * @param padded whether a space, or below the first record a quote, follows each delimiter
   */
  record Line(List<String> fields, int end, long linesThrough, boolean padded) {
    int width() {
      return fields.size();
    }

    int filled() {
      return (int) fields.stream().filter(field -> !field.isBlank()).count();
    }

    boolean isEmpty() {
      return width() > 0 && filled() == 0;
    }

    /** The width without empty fields at the end. */
    int usedWidth() {
      int used = width();
      while (used > 0 && fields.get(used - 1).isBlank()) {
        used--;
      }
      return used;
    }
  }

  /** Reads from an offset with so many lines before it. Unless whole, the text is cut short. */
  static Sample of(CsvFormat format, byte[] text, boolean whole, int from, long linesBefore) {
    Chunk chunk = Chunk.of(text, 0);
    FieldCursor cursor =
        new FieldCursor(
            new CsvLayout(format, 0, 0, List.of(""), false, true, CsvLayout.Leniency.NONE));
    cursor.open(chunk);
    cursor.validText = true;
    cursor.position = from;
    List<Line> lines = new ArrayList<>();
    int records = 0;
    while (cursor.position < text.length && records < MAX_RECORDS) {
      List<String> fields = new ArrayList<>();
      boolean padded = true;
      try {
        do {
          padded &=
              fields.isEmpty()
                  || chunk.bytes[cursor.position] == ' '
                  || (records > 0 && chunk.bytes[cursor.position] == format.quote())
                  || ByteSearch.isLineBreak(chunk.bytes[cursor.position]);
          cursor.read(-1);
          fields.add(cursor.text());
        } while (cursor.skipDelimiter());
      } catch (BadRecord malformed) {
        if (!whole && cursor.end == text.length) {
          break;
        }
        fields.clear();
        cursor.position =
            ByteSearch.find(chunk.bytes, cursor.position, text.length, '\n', '\r', '\r');
      }
      cursor.skipLineBreak();
      if (whole || cursor.position < text.length) {
        Line line = new Line(fields, cursor.position, linesBefore + chunk.lines, padded);
        records += line.isEmpty() ? 0 : 1;
        lines.add(line);
      }
    }
    return new Sample(format, lines);
  }

  /** The records that hold something, from one on. */
  List<Line> filledFrom(int first) {
    return lines.subList(first, lines.size()).stream().filter(line -> !line.isEmpty()).toList();
  }

  /** The most common number of fields; in a tie, that of the earliest record. */
  int usualWidth() {
    Multiset<Integer> widths = LinkedHashMultiset.create();
    filledFrom(0).stream()
        .filter(line -> line.width() > 0)
        .forEach(line -> widths.add(line.width()));
    return Iterables.getFirst(Multisets.copyHighestCountFirst(widths), 1);
  }

  /** Whether a field is a number, a date or a truth value, and so hardly a column's name. */
  static boolean isValue(String field) {
    return CharMatcher.inRange('0', '9').matchesAnyOf(field)
        ? !NumberSpelling.read(field).isNone() || !DateSpelling.read(field, "dmy").isNone()
        : field.strip().equalsIgnoreCase("true") || field.strip().equalsIgnoreCase("false");
  }

  /** Digits alone are a number, though they could be read as a date. */
  static boolean isDate(String field) {
    return NumberSpelling.read(field).isNone() && !DateSpelling.read(field, "dmy").isNone();
  }
}
