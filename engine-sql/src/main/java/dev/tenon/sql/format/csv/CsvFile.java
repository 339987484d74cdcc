package dev.tenon.sql.format.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.ByteSize;
import dev.tenon.core.type.Column;
import dev.tenon.sql.format.file.TextInput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An open file, and what its first records show of how it is written. */
final class CsvFile implements AutoCloseable {
  private static final int FIRST_HEAD_BYTES = 64 << 10;
  private static final int MAX_HEAD_BYTES = 4 << 20;
  private static final int WANTED_RECORDS = 5;
  private static final int TITLE_CHARACTERS = 60;
  private static final Pattern EXCEL_HINT =
      Pattern.compile("(?i)\"?sep=([\\p{Punct}\\t])\"?[\r\n]");

  private final Path path;
  private final CsvOptions options;
  private final List<String> warnings = new ArrayList<>();
  private final TextInput input;
  private final TableGuess guess;
  private byte[] head = {};
  private boolean whole;
  private int start;
  private long linesSkipped;
  private long commentLines;

  /** Takes the columns being loaded, or none if the file is to name its own. */
  CsvFile(Path path, CsvOptions options, List<Column> targets) {
    this.path = path;
    this.options = options;
    this.input = reopen();
    try {
      TableGuess found;
      do {
        int more = Math.max(FIRST_HEAD_BYTES, 3 * head.length);
        byte[] next = input.read(more);
        whole = next.length < more;
        head = com.google.common.primitives.Bytes.concat(head, next);
        found = find(targets);
      } while (!whole && head.length < MAX_HEAD_BYTES && found.data().size() < WANTED_RECORDS);
      guess = found;
      check();
    } catch (RuntimeException | Error failure) {
      input.close();
      throw failure;
    }
  }

  private TableGuess find(List<Column> targets) {
    start = 0;
    linesSkipped = 0;
    Optional<Byte> stated = options.delimiter();
    Matcher hint = EXCEL_HINT.matcher(new String(head, 0, Math.min(head.length, 10), UTF_8));
    if (options.skip().isEmpty()
        && hint.lookingAt()
        && options.allows((byte) hint.group(1).charAt(0))) {
      stated = stated.or(() -> Optional.of((byte) hint.group(1).charAt(0)));
      skipLines(1);
    }
    skipLines(options.skip().orElse(0));
    commentLines = 0;
    Optional<TableGuess> below =
        options.skip().isEmpty() ? belowComments(stated, targets) : Optional.empty();
    return below.isPresent() ? below.get() : split(stated, targets);
  }

  /** The table below some lines that begin with a hash, unless those could be part of it. */
  private Optional<TableGuess> belowComments(Optional<Byte> stated, List<Column> targets) {
    int top = start;
    long linesAbove = linesSkipped;
    int last = top;
    while (start < head.length && head[start] == '#') {
      last = start;
      skipLines(1);
    }
    if (start == top) {
      return Optional.empty();
    }
    TableGuess below = split(stated, targets);
    List<String> comment =
        Sample.of(below.sample().format(), Arrays.copyOfRange(head, last, start), true, 0, 0)
            .lines()
            .get(0)
            .fields();
    boolean worded = last > top || head[last + 1] == ' ';
    boolean fits = below.width() > 1 ? comment.size() == below.width() : !worded;
    if (below.width() > 0
        && HeaderMatch.count(comment, targets) <= below.matches()
        && (!fits || below.matches() > 0 || (worded && below.hasPlainHeader()))) {
      commentLines = linesSkipped - linesAbove;
      return Optional.of(below);
    }
    start = top;
    linesSkipped = linesAbove;
    return Optional.empty();
  }

  /** The table that begins at {@link #start}, under the likeliest delimiter. */
  private TableGuess split(Optional<Byte> stated, List<Column> targets) {
    if (stated.isPresent()) {
      return guess(stated.get(), false, targets);
    }
    List<TableGuess> guesses = new ArrayList<>();
    for (byte delimiter : CsvFormat.USUAL_DELIMITERS.getBytes(UTF_8)) {
      if (options.allows(delimiter)
          && (guesses.isEmpty() || com.google.common.primitives.Bytes.contains(head, delimiter))) {
        TableGuess plain = guess(delimiter, false, targets);
        List<Sample.Line> records = plain.sample().filledFrom(plain.first());
        boolean padded =
            plain.width() > 1
                && records.size() > 1
                && records.stream().allMatch(Sample.Line::padded);
        guesses.add(padded ? guess(delimiter, true, targets) : plain);
      }
    }
    if (guesses.isEmpty()) {
      return guess(CsvFormat.NO_DELIMITER, false, targets);
    }
    guesses.sort(TableGuess.LIKELIHOOD.reversed());
    TableGuess best = guesses.get(0);
    if (best.width() == 1 && (best.header() || targets.isEmpty())) {
      // Under a header of one name, a comma belongs to the text or the number.
      return guess(CsvFormat.NO_DELIMITER, false, targets);
    } else if (best.width() > 1
        && guesses.size() > 1
        && TableGuess.LIKELIHOOD.compare(best, guesses.get(1)) == 0) {
      throw fault(
          best,
          SqlState.BAD_COPY_FORMAT,
          "the file splits equally well in two ways; give "
              + delimiterOption(best)
              + " or "
              + delimiterOption(guesses.get(1)));
    }
    return best;
  }

  private String delimiterOption(TableGuess one) {
    return options.spell("delimiter", "'" + (char) one.sample().format().delimiter() + "'");
  }

  private TableGuess guess(byte delimiter, boolean padded, List<Column> targets) {
    return TableGuess.of(
        Sample.of(options.format(delimiter, padded), head, whole, start, linesSkipped),
        options,
        targets);
  }

  private void skipLines(int count) {
    for (long last = linesSkipped + count; linesSkipped < last && start < head.length; start++) {
      boolean halfOfPair =
          head[start] == '\r' && start + 1 < head.length && head[start + 1] == '\n';
      linesSkipped += ByteSearch.isLineBreak(head[start]) && !halfOfPair ? 1 : 0;
    }
  }

  private void check() {
    boolean unseen = !whole && guess.first() == guess.sample().lines().size();
    if (unseen
        && (options.flag("header").orElse(guess.targets().isEmpty()) || start == head.length)) {
      throw fault(
          guess,
          SqlState.LIMIT_EXCEEDED,
          "no header ends within the first "
              + ByteSize.format(MAX_HEAD_BYTES)
              + "; is a quote left open?");
    } else if (guess.header() && guess.width() == 0) {
      throw fault(
          guess,
          SqlState.BAD_COPY_FORMAT,
          head[start] == '{' || head[start] == '['
              ? "it looks like JSON, not CSV; use read_json, or FORMAT json"
              : "the header's quotes do not pair up; check DELIMITER, QUOTE and ESCAPE");
    }
    for (String name : guess.header() ? guess.firstFields() : List.<String>of()) {
      if (name.indexOf('\ufffd') >= 0 || name.indexOf('\0') >= 0) {
        throw fault(
            guess, SqlState.INVALID_ENCODING, "'" + shortened(name) + "'" + BadRecord.NOT_TEXT);
      }
    }
    if (commentLines > 0) {
      warn(
          (commentLines == 1
                  ? "the line at its top that begins with # was"
                  : "the " + commentLines + " lines at its top that begin with # were")
              + " taken for a comment; if not, give "
              + options.spell("skip", "0"));
    }
    if (guess.hasHeaderOfPeriods() && options.flag("header").isEmpty()) {
      warn(
          "line "
              + (linesBefore(guess, guess.first()) + 1)
              + " was taken for a header of years or dates; if it is data, give "
              + options.spell("header", "false"));
    }
    List<Sample.Line> preamble = guess.preamble();
    if (!preamble.isEmpty()) {
      warn(
          "line "
              + (linesBefore(guess, guess.first()) + 1)
              + " was taken for the header, and what is above it for a title ('"
              + shortened(String.join(" ", preamble.get(0).fields()).strip())
              + "'); "
              + options.spell("skip", "n")
              + " says how many lines to pass over");
    }
  }

  private static String shortened(String text) {
    return Ascii.truncate(text, TITLE_CHARACTERS, "...");
  }

  private long linesBefore(TableGuess table, int record) {
    return record == 0 ? linesSkipped : table.sample().lines().get(record - 1).linesThrough();
  }

  private TenonException fault(TableGuess table, SqlState state, String message) {
    return new BadRecord(state, 0, null, message).locate(path, linesBefore(table, table.first()));
  }

  /** A fault in the table's first record. */
  TenonException fault(SqlState state, String message) {
    return fault(guess, state, message);
  }

  /** Whether the first record is a header beyond doubt. */
  boolean hasPlainHeader() {
    return guess.hasPlainHeader();
  }

  boolean hasHeader() {
    return guess.header();
  }

  /** The fields of the table's first record, without any that only a closing delimiter makes. */
  List<String> firstFields() {
    List<String> fields = guess.firstFields();
    if (!guess.header()) {
      return options.leniency().padsRecords()
          ? guess.data().stream()
              .map(Sample.Line::fields)
              .max(Comparator.comparingInt(List::size))
              .orElse(fields)
          : fields;
    }
    int used =
        guess.sample().filledFrom(guess.first()).stream()
            .mapToInt(Sample.Line::usedWidth)
            .max()
            .orElse(0);
    return fields.subList(0, Math.min(fields.size(), used));
  }

  /** The layout, given a name for each field and whether a row may be all NULL. */
  CsvLayout layout(List<String> names, boolean nullable) {
    // Without a header or a title, even the blank lines at the top are data.
    int record = guess.header() ? guess.first() + 1 : 0;
    List<Sample.Line> data = guess.data();
    boolean trailing =
        (guess.header() && guess.width() > names.size())
            || (data.size() > 1 && data.stream().allMatch(line -> line.width() > names.size()));
    return new CsvLayout(
        guess.sample().format(),
        record == 0 ? start : guess.sample().lines().get(record - 1).end(),
        linesBefore(guess, record),
        names,
        trailing,
        options.keepsEmptyRows().orElse(nullable && (options.statesDialect() || names.size() == 1)),
        options.leniency());
  }

  /** The data that has been sampled, as whole records. */
  Chunk sampled(CsvLayout layout) {
    List<Sample.Line> lines = guess.sample().lines();
    int end = lines.isEmpty() ? layout.dataOffset() : Iterables.getLast(lines).end();
    return Chunk.of(Arrays.copyOf(head, end), layout.dataOffset());
  }

  /** The text from the first record of data on. It can be asked for once, so pipes work too. */
  TextInput data(CsvLayout layout) {
    input.unread(Arrays.copyOfRange(head, layout.dataOffset(), head.length));
    return input;
  }

  TextInput reopen() {
    return new TextInput(path, options.encoding().orElse(null));
  }

  Path path() {
    return path;
  }

  void warn(String message) {
    warnings.add(path + ": " + message);
  }

  /** What was guessed or left out, once the data has been read. */
  List<String> warnings(long emptyRows) {
    if (input.isGuessedWestern()) {
      warn(
          "it is not UTF-8, and was read as Windows-1252; if its letters look wrong, give "
              + options.spell("encoding", "'name'"));
    }
    if (emptyRows > 0 && options.keepsEmptyRows().isEmpty()) {
      warn(
          emptyRows
              + (emptyRows == 1 ? " row of empty fields was" : " rows of empty fields were")
              + " left out; "
              + options.spell("empty_rows", "'keep'")
              + " reads such rows as NULLs");
    }
    return List.copyOf(warnings);
  }

  @Override
  public void close() {
    input.close();
  }
}
