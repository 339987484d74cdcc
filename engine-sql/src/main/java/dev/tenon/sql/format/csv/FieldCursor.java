package dev.tenon.sql.format.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.text.Utf8;
import dev.tenon.sql.format.file.Rejects;
import java.util.Arrays;

/**
 * Walks over the fields of a chunk. Text is not copied: quoted fields are unescaped in place.
 *
 * <p>A quote is special only at the start of a field, so {@code 5" disk} needs no quoting.
 */
final class FieldCursor {
  private static final int EXCERPT_CHARACTERS = 60;

  private final CsvLayout layout;
  private final CsvFormat format;
  private final byte[][] nullTexts;
  private final boolean emptyIsNull;
  private final int lastField;
  private Chunk chunk = new Chunk();
  private int field;
  private long fieldLine;
  private boolean quoted;

  /** Where the record has ended without all of its fields, or -1. */
  private int shortEnd;

  /** Whether the field last read is one that its record lacks. */
  private boolean absent;

  /** When bad records are skipped: this record as the file has it, and where it starts. */
  private byte[] written = {};

  private int recordStart;
  private long recordLine;

  byte[] bytes = {};
  int limit;
  int position;

  /** Whether the whole chunk is known to be text, so that no field needs checking. */
  boolean validText;

  /** The content of the field last read. */
  int start;

  int end;

  FieldCursor(CsvLayout layout) {
    this.layout = layout;
    this.format = layout.format();
    this.nullTexts =
        format.nullTexts().stream().map(text -> text.getBytes(UTF_8)).toArray(byte[][]::new);
    this.emptyIsNull = format.nullTexts().contains("");
    this.lastField = layout.names().size() - 1;
  }

  void open(Chunk next) {
    if (next.overlong) {
      throw BadRecord.overlong();
    }
    chunk = next;
    chunk.lines = 0;
    chunk.emptyRows = 0;
    chunk.badRecords = 0;
    chunk.skipped.clear();
    shortEnd = -1;
    bytes = next.bytes;
    limit = next.length;
    bytes[limit] = '\n';
    position = 0;
    validText = ByteSearch.isText(bytes, 0, limit);
  }

  /**
   * Moves past empty rows, and any malformed ones that may be skipped, to the start of a record,
   * unless there is none.
   */
  boolean nextRecord() {
    while (position < limit) {
      if (!skipEmptyRow() && !(layout.leniency().skipsBadRecords() && skipMalformed())) {
        return true;
      }
    }
    return false;
  }

  /** Tries the record's fields, so that no caller sees a part of one that is then left out. */
  private boolean skipMalformed() {
    recordStart = position;
    recordLine = chunk.lines;
    written = Arrays.copyOfRange(bytes, position, format.recordEnd(bytes, position, limit));
    try {
      for (int index = 0; index <= lastField; index++) {
        next(index);
      }
    } catch (BadRecord fault) {
      skipRecord(fault);
      return true;
    }
    rewind();
    return false;
  }

  private void rewind() {
    System.arraycopy(written, 0, bytes, recordStart, written.length);
    position = recordStart;
    chunk.lines = recordLine;
    shortEnd = -1;
  }

  /** Moves past the current record for a fault in it, or throws that if records are not skipped. */
  void skipRecord(BadRecord fault) {
    if (!layout.leniency().skipsBadRecords() || fault.isAboutWholeFile()) {
      throw fault;
    }
    rewind();
    for (int stop = recordStart + written.length; position < stop; position++) {
      chunk.lines += ByteSearch.isLineBreak(bytes[position]) && !isCrLf(position) ? 1 : 0;
    }
    skipLineBreak();
    chunk.badRecords++;
    if (chunk.skipped.size() < layout.leniency().keptRejects()) {
      String text = new String(written, 0, Math.min(written.length, Rejects.MAX_TEXT_BYTES), UTF_8);
      chunk.skipped.add(
          new Chunk.Skipped(recordLine, CharMatcher.anyOf("\r\n").trimTrailingFrom(text), fault));
    }
  }

  private boolean skipEmptyRow() {
    int at = position;
    boolean delimiters = false;
    for (; bytes[at] == ' ' || bytes[at] == '\t' || bytes[at] == format.delimiter(); at++) {
      delimiters |= bytes[at] == format.delimiter();
    }
    // With one column, a blank line is that column's empty field.
    boolean couldBeNulls = delimiters || lastField == 0;
    if (!ByteSearch.isLineBreak(bytes[at]) || (couldBeNulls && layout.keepEmptyRows())) {
      return false;
    }
    chunk.emptyRows += couldBeNulls ? 1 : 0;
    position = at;
    skipLineBreak();
    return true;
  }

  /** Reads a record's next field, and the delimiter if the layout calls for one. */
  void next(int index) {
    absent = index > 0 && position == shortEnd;
    read(index);
    boolean more = skipDelimiter();
    if (index < lastField && !more) {
      if (!layout.leniency().padsRecords()) {
        throw tooFewFields();
      }
      shortEnd = position;
    } else if (index == lastField && more) {
      skipTrailingFields();
    }
  }

  private void skipTrailingFields() {
    FieldCursor rest = new FieldCursor(layout);
    rest.chunk = chunk;
    rest.bytes = bytes;
    rest.limit = limit;
    rest.position = position;
    do {
      rest.read(-1);
      if (!layout.trailingDelimiters() || rest.end > rest.start) {
        throw rest.bad(
            SqlState.BAD_COPY_FORMAT,
            "the record has too many fields: "
                + rest.excerpt()
                + " follows the last column, "
                + layout.names().get(lastField));
      }
    } while (rest.skipDelimiter());
    position = rest.position;
  }

  boolean skipDelimiter() {
    boolean found = bytes[position] == format.delimiter();
    position += found ? 1 : 0;
    return found;
  }

  void skipLineBreak() {
    if (position < limit) {
      position += isCrLf(position) ? 2 : 1;
      chunk.lines++;
    }
  }

  private boolean isCrLf(int at) {
    return bytes[at] == '\r' && at + 1 < limit && bytes[at + 1] == '\n';
  }

  /** Reads up to a field's end. The index, which is for errors, is -1 if there is none. */
  void read(int index) {
    field = index;
    fieldLine = chunk.lines;
    position = afterPadding(position);
    start = position;
    quoted = bytes[position] == format.quote();
    if (quoted) {
      readQuoted();
    } else {
      position = ByteSearch.find(bytes, position, limit, format.delimiter(), '\n', '\r');
      end = format.trim() ? Utf8.trimEnd(bytes, start, position) : position;
    }
    if (!validText
        && !(quoted
            ? ByteSearch.isUtf8(bytes, start, end)
            : ByteSearch.isText(bytes, start, end))) {
      throw bad(
          SqlState.INVALID_ENCODING,
          excerpt()
              + (ByteSearch.isUtf8(bytes, start, end)
                  ? " holds a NUL character outside quotes"
                  : BadRecord.NOT_TEXT));
    }
  }

  private int afterPadding(int from) {
    int at = from;
    while (format.trim() && bytes[at] == ' ') {
      at++;
    }
    return at;
  }

  private void readQuoted() {
    int close = format.closingQuote(bytes, position + 1, limit);
    if (close == limit) {
      end = limit;
      BadRecord open =
          bad(SqlState.BAD_COPY_FORMAT, "the quote that opens " + excerpt() + " is never closed");
      // Any lines that it swallows may be good records, which must not go as one bad one.
      boolean lastLine = ByteSearch.find(bytes, position, limit, '\n', '\r', '\r') + 2 >= limit;
      throw lastLine ? open : open.aboutWholeFile();
    }
    int after = afterPadding(close + 1);
    if (!format.endsField(bytes[after])) {
      end = ByteSearch.find(bytes, after, limit, format.delimiter(), '\n', '\r');
      throw bad(
          SqlState.BAD_COPY_FORMAT,
          excerpt() + " goes on after its closing quote; check DELIMITER, QUOTE and ESCAPE");
    }
    start = position + 1;
    position = after;
    end = ByteSearch.find(bytes, start, close, format.escape(), '\n', '\r');
    for (int at = end; at < close; at++) {
      if (format.escapes(bytes, at, close)) {
        at++;
      } else if (ByteSearch.isLineBreak(bytes[at]) && !isCrLf(at)) {
        chunk.lines++;
      }
      bytes[end++] = bytes[at];
    }
  }

  boolean isNull() {
    if (!quoted || format.forceNull()) {
      for (byte[] text : nullTexts) {
        if (end - start == text.length && Arrays.equals(bytes, start, end, text, 0, text.length)) {
          return true;
        }
      }
    }
    return absent;
  }

  /** Whether the field is spaces alone, which is NULL to any type but text. */
  boolean isBlank() {
    return !quoted && emptyIsNull && Utf8.trimEnd(bytes, start, end) == start;
  }

  /** Whether the field is an ISO date or digits alone, which mean the same everywhere. */
  boolean isPlainlyCertain() {
    int at = start;
    while (at < end && bytes[at] >= '0' && bytes[at] <= '9') {
      at++;
    }
    return at == end || (at == start + 4 && bytes[at] == '-');
  }

  String text() {
    return new String(bytes, start, end - start, UTF_8);
  }

  /** The field's place among all of the file's, for finding the first of some. */
  Place place() {
    return new Place(chunk.sequence, fieldLine);
  }

  /** A line, counted from 0 within its chunk. */
  record Place(int chunk, long line) {
    boolean isBefore(Place other) {
      return chunk != other.chunk ? chunk < other.chunk : line < other.line;
    }
  }

  private BadRecord tooFewFields() {
    int fields = ++field;
    return bad(
        SqlState.BAD_COPY_FORMAT,
        "the record ends after "
            + excerpt()
            + ", with "
            + fields
            + " of its "
            + (lastField + 1)
            + " fields"
            + (fields == 1 ? "; is DELIMITER right?" : "")
            + (layout.leniency().skipsBadRecords()
                ? ""
                : (fields == 1 ? " If so, give " : "; give ")
                    + layout.leniency().paddingOption()
                    + " to read the others as NULL"));
  }

  BadRecord bad(SqlState state, String message) {
    return new BadRecord(state, fieldLine, field < 0 ? null : layout.names().get(field), message);
  }

  String excerpt() {
    int shown =
        Utf8.skip(
            bytes,
            start,
            Math.min(end, start + Integer.BYTES * EXCERPT_CHARACTERS),
            EXCERPT_CHARACTERS);
    return "'" + new String(bytes, start, shown - start, UTF_8) + (shown < end ? "...'" : "'");
  }

  boolean isOnFirstLine() {
    return layout.dataOffset() == 0 && chunk.sequence == 0 && fieldLine == 0;
  }
}
