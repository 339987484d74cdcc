package dev.tenon.sql.format.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.text.Utf8;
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
  private final byte[] nullText;
  private final int lastField;
  private Chunk chunk = new Chunk();
  private int field;
  private long fieldLine;
  private boolean quoted;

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
    this.nullText = format.nullText().getBytes(UTF_8);
    this.lastField = layout.names().size() - 1;
  }

  void open(Chunk next) {
    if (next.overlong) {
      throw BadRecord.overlong();
    }
    chunk = next;
    chunk.lines = 0;
    chunk.emptyRows = 0;
    bytes = next.bytes;
    limit = next.length;
    bytes[limit] = '\n';
    position = 0;
    validText = ByteSearch.isText(bytes, 0, limit);
  }

  /** Moves past empty rows to the start of a record, unless there is none. */
  boolean nextRecord() {
    while (position < limit) {
      if (!skipEmptyRow()) {
        return true;
      }
    }
    return false;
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
    read(index);
    boolean more = skipDelimiter();
    if (index < lastField && !more) {
      throw tooFewFields();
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
      throw bad(SqlState.BAD_COPY_FORMAT, "the quote that opens " + excerpt() + " is never closed");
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
    return end - start == nullText.length
        && (!quoted || format.forceNull())
        && Arrays.equals(bytes, start, end, nullText, 0, nullText.length);
  }

  /** Whether the field is spaces alone, which is NULL to any type but text. */
  boolean isBlank() {
    return !quoted && nullText.length == 0 && Utf8.trimEnd(bytes, start, end) == start;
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
            + (fields == 1 ? "; is DELIMITER right?" : ""));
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
