package dev.tenon.sql.format.csv;

import com.google.common.collect.Comparators;
import com.google.common.collect.Iterables;
import dev.tenon.core.type.Column;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Where the table would be if a sample's format were the right one.
 *
 * @param first the sample's record that starts the table
 * @param header whether that record holds the names of the columns
 * @param matches how many of those are the names of columns that are being loaded
 */
record TableGuess(Sample sample, int first, boolean header, int matches, List<Column> targets) {
  /** The most records that are taken for a title and notes. */
  private static final int MAX_PREAMBLE = 50;

  private static final int RECORDS_FOR_TYPES = 20;

  private static final Predicate<String> YEAR =
      Pattern.compile("(1[89]|2[01])\\d\\d").asMatchPredicate();

  /** The likeliest last. */
  static final Comparator<TableGuess> LIKELIHOOD =
      Comparator.comparingInt(TableGuess::matches)
          .thenComparing(guess -> guess.width() > 0 && guess.width() == guess.targets.size())
          .thenComparing(guess -> guess.width() > 1)
          .thenComparingInt(guess -> -guess.misfits())
          .thenComparingDouble(TableGuess::shareOfValues)
          .thenComparingInt(TableGuess::width)
          .thenComparing(guess -> guess.sample.format().delimiter() == '\t');

  /** Takes the columns being loaded, or none if the file is to name its own. */
  static TableGuess of(Sample sample, CsvOptions options, List<Column> targets) {
    List<Sample.Line> lines = sample.lines();
    int top = Iterables.indexOf(lines, line -> !line.isEmpty());
    Optional<Boolean> stated = options.flag("header");
    if (top < 0 || !stated.orElse(true)) {
      return new TableGuess(sample, top < 0 ? lines.size() : top, false, 0, targets);
    }
    int last = options.skip().isPresent() ? top : Math.min(lines.size() - 1, top + MAX_PREAMBLE);
    for (int at = top; at <= last && !targets.isEmpty(); at++) {
      int matches = HeaderMatch.count(lines.get(at).fields(), targets);
      boolean most = 2 * matches > Math.min(targets.size(), lines.get(at).filled());
      if (most && isPreamble(sample, at, true) && !isOutdone(sample, at, matches, targets)) {
        return new TableGuess(sample, at, true, matches, targets);
      }
    }
    int matches = HeaderMatch.count(lines.get(top).fields(), targets);
    if (!targets.isEmpty() && stated.isEmpty()) {
      boolean header = matches > 0 && lines.get(top).fields().stream().noneMatch(Sample::isValue);
      return new TableGuess(sample, top, header, header ? matches : 0, targets);
    }
    int width = sample.usualWidth();
    for (int at = top + 1; at <= last; at++) {
      if (namesEveryColumn(sample, at, width) && isPreamble(sample, at, false)) {
        return new TableGuess(sample, at, true, 0, targets);
      }
    }
    boolean header =
        stated.isPresent()
            || lines.get(top).fields().stream().noneMatch(Sample::isValue)
            || standsOverValues(sample, top)
            || namesPeriods(sample, top);
    return new TableGuess(sample, top, header, matches, targets);
  }

  /** A title may be the name of a column, such as Sales. */
  private static boolean isOutdone(Sample sample, int at, int matches, List<Column> targets) {
    return sample.lines().get(at).filled() == 1
        && sample.filledFrom(at + 1).stream()
            .limit(MAX_PREAMBLE)
            .anyMatch(line -> HeaderMatch.count(line.fields(), targets) > matches);
  }

  private static boolean namesEveryColumn(Sample sample, int at, int width) {
    Sample.Line line = sample.lines().get(at);
    return line.width() >= width
        && line.filled() > 1
        && line.filled() >= line.usedWidth() - (line.fields().get(0).isBlank() ? 1 : 0)
        && (line.fields().stream().noneMatch(Sample::isValue) || namesPeriods(sample, at))
        && sample.filledFrom(at).stream()
            .limit(RECORDS_FOR_TYPES)
            .allMatch(below -> below.usedWidth() <= line.usedWidth());
  }

  /** Whether all that is above a record can be a title and notes, and none of it the table. */
  private static boolean isPreamble(Sample sample, int at, boolean surelyHeader) {
    List<Sample.Line> above = sample.lines().subList(0, at);
    int filled = sample.lines().get(at).filled();
    int fullest = above.stream().mapToInt(Sample.Line::filled).max().orElse(0);
    boolean setApart = at > 0 && above.get(at - 1).isEmpty();
    if (surelyHeader) {
      return fullest < filled || setApart;
    }
    // A header whose first name is left out, as some programs write one, is no title.
    boolean indexHeader =
        above.stream()
            .anyMatch(
                line ->
                    line.width() > 1
                        && line.filled() == filled - 1
                        && line.fields().get(0).isBlank()
                        && line.usedWidth() == filled);
    return fullest < filled
        && !indexHeader
        && (fullest <= 1 || setApart || standsOverValues(sample, at));
  }

  /** Whether some field of a record is a word, with only values below it. */
  private static boolean standsOverValues(Sample sample, int at) {
    List<String> fields = sample.lines().get(at).fields();
    List<Sample.Line> below = sample.filledFrom(at + 1);
    for (int index = 0; index < fields.size(); index++) {
      int field = index;
      List<String> cells =
          below.stream()
              .limit(RECORDS_FOR_TYPES)
              .filter(line -> line.width() > field)
              .map(line -> line.fields().get(field))
              .filter(cell -> !cell.isBlank())
              .toList();
      if (!fields.get(field).isBlank()
          && !Sample.isValue(fields.get(field))
          && !cells.isEmpty()
          && cells.stream().allMatch(Sample::isValue)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether a record's only values are rising or falling years, or dates, above numbers that are
   * neither. A table with a column for each period begins so.
   */
  private static boolean namesPeriods(Sample sample, int at) {
    List<String> fields = sample.lines().get(at).fields();
    int[] labels =
        IntStream.range(0, fields.size())
            .filter(field -> Sample.isValue(fields.get(field)))
            .toArray();
    List<String> periods = cells(sample.lines().get(at), labels);
    List<Sample.Line> below = sample.filledFrom(at + 1).stream().limit(RECORDS_FOR_TYPES).toList();
    if (periods.size() < 2 || below.isEmpty()) {
      return false;
    }
    List<List<String>> rows = below.stream().map(line -> cells(line, labels)).toList();
    if (periods.stream().allMatch(YEAR)) {
      return (Comparators.isInStrictOrder(periods, Comparator.naturalOrder())
              || Comparators.isInStrictOrder(periods, Comparator.reverseOrder()))
          && rows.stream().anyMatch(row -> row.stream().anyMatch(Sample::isValue))
          && 2 * rows.stream().filter(row -> row.stream().anyMatch(YEAR)).count() < rows.size();
    }
    return periods.stream().allMatch(Sample::isDate)
        && rows.stream().flatMap(List::stream).anyMatch(Sample::isValue)
        && rows.stream().flatMap(List::stream).noneMatch(Sample::isDate);
  }

  private static List<String> cells(Sample.Line line, int[] fields) {
    return Arrays.stream(fields)
        .filter(field -> field < line.width())
        .mapToObj(field -> line.fields().get(field).strip())
        .toList();
  }

  /** Whether some name in the header is a word, with only values below it. */
  boolean hasPlainHeader() {
    return header && standsOverValues(sample, first);
  }

  /** Whether only its years or dates made a header of the first record. */
  boolean hasHeaderOfPeriods() {
    return header && matches == 0 && !hasPlainHeader() && namesPeriods(sample, first);
  }

  /** The fields of the table's first record. */
  List<String> firstFields() {
    return first < sample.lines().size() ? sample.lines().get(first).fields() : List.of();
  }

  int width() {
    return firstFields().size();
  }

  List<Sample.Line> data() {
    return sample.filledFrom(header ? first + 1 : first);
  }

  /** The records above the table that hold something. */
  List<Sample.Line> preamble() {
    return sample.lines().subList(0, first).stream().filter(line -> !line.isEmpty()).toList();
  }

  int misfits() {
    return preamble().size()
        + (int)
            data().stream()
                .filter(line -> line.width() < width() || line.usedWidth() > width())
                .count();
  }

  private double shareOfValues() {
    return data().stream()
        .limit(RECORDS_FOR_TYPES)
        .flatMap(line -> line.fields().stream())
        .mapToInt(field -> Sample.isValue(field) ? 1 : 0)
        .average()
        .orElse(0);
  }
}
