package dev.tenon.sql.format.csv;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.core.vector.Text;
import dev.tenon.sql.format.csv.spelling.DateSpelling;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns one chunk at a time into batches, whose text points into the chunk.
 *
 * <p>Most fields are plain numbers, ISO dates or unquoted text. Those are converted in the same
 * loop that finds their end. Any other field is read again, by the cursor and a {@link
 * FieldReader}.
 */
final class ChunkParser {
  /** A batch holds about this many values, so that it stays in the processor's cache. */
  private static final int BATCH_VALUES = 1 << 14;

  private static final int NOT_PLAIN = -1;

  private final FieldCursor cursor;
  private final FieldReader[] readers;
  private final ComposedBatch batch;
  private final int batchRows;
  private final byte delimiter;
  private final byte quote;
  private final boolean plainFormat;

  /**
   * Takes, for each field, its column or null to leave it out; and the zone of times that name
   * none.
   */
  ChunkParser(
      CsvLayout layout, List<@Nullable Column> columns, Conventions conventions, ZoneId zone) {
    this.cursor = new FieldCursor(layout);
    this.readers = new FieldReader[columns.size()];
    Arrays.setAll(readers, field -> new FieldReader(field, columns.get(field), conventions, zone));
    this.batch =
        new ComposedBatch(
            Arrays.stream(readers)
                .filter(FieldReader::isKept)
                .map(reader -> reader.vector.type())
                .toList());
    this.batchRows = Math.max(1, Math.min(Batch.CAPACITY, BATCH_VALUES / readers.length));
    this.delimiter = layout.format().delimiter();
    this.quote = layout.format().quote();
    this.plainFormat =
        !layout.format().trim()
            && layout.format().nullTexts().equals(List.of(""))
            && "0123456789-.".indexOf(delimiter) < 0
            && "0123456789-.,".indexOf(quote) < 0;
  }

  void parse(Worker worker, Chunk chunk, Consumer<Batch> sink) {
    cursor.open(chunk);
    while (cursor.nextRecord()) {
      worker.checkCancelled();
      fillBatch(worker);
      if (batch.size() > 0) {
        sink.accept(batch);
      }
    }
  }

  private void fillBatch(Worker worker) {
    int column = 0;
    for (FieldReader reader : readers) {
      reader.reset(batchRows, cursor.bytes);
      if (reader.isKept()) {
        batch.set(column++, reader.vector);
      }
    }
    boolean plain = plainFormat && cursor.validText;
    int rows = 0;
    do {
      try {
        readRecord(worker, rows, plain);
        cursor.skipLineBreak();
        rows++;
      } catch (BadRecord fault) {
        cursor.skipRecord(fault);
        for (FieldReader reader : readers) {
          reader.forget(rows);
        }
      }
    } while (rows < batchRows && cursor.nextRecord());
    batch.setSize(rows);
  }

  private void readRecord(Worker worker, int row, boolean plain) {
    byte[] bytes = cursor.bytes;
    int at = cursor.position;
    int last = readers.length - 1;
    for (int field = 0; field <= last; field++) {
      FieldReader reader = readers[field];
      int end = plain ? readPlain(reader, bytes, at, row) : NOT_PLAIN;
      if (end != NOT_PLAIN && field < last && bytes[end] == delimiter) {
        at = end + 1;
      } else if (end != NOT_PLAIN && field == last && ByteSearch.isLineBreak(bytes[end])) {
        at = end;
      } else {
        cursor.position = at;
        cursor.next(field);
        reader.store(worker, cursor, row);
        at = cursor.position;
      }
    }
    cursor.position = at;
  }

  /** Stores the value that starts at a position, and returns where it stops. */
  private int readPlain(FieldReader reader, byte[] bytes, int from, int row) {
    int shape = reader.shape;
    if (shape == FieldReader.EXACT) {
      return readExact(reader, bytes, from, row);
    } else if (shape == FieldReader.TEXT) {
      return readText(reader, bytes, from, row);
    } else if (shape == FieldReader.DATE) {
      long day = DateSpelling.isoDay(bytes, from);
      reader.values[row] = day;
      return day == DateSpelling.NO_DAY ? NOT_PLAIN : from + DateSpelling.ISO_DATE_BYTES;
    }
    return NOT_PLAIN;
  }

  private int readExact(FieldReader reader, byte[] bytes, int from, int row) {
    boolean negative = bytes[from] == '-';
    int start = negative ? from + 1 : from;
    int at = start;
    long value = 0;
    for (; isDigit(bytes[at]); at++) {
      value = value * 10 + (bytes[at] - '0');
    }
    int digits = at - start;
    int shift = reader.scale;
    if (bytes[at] == reader.point && reader.point != delimiter) {
      int point = at++;
      for (; isDigit(bytes[at]); at++) {
        value = value * 10 + (bytes[at] - '0');
      }
      shift -= at - point - 1;
      if (shift < 0 || reader.scale == 0 || at - point - 1 == reader.doubtfulDigits) {
        return NOT_PLAIN;
      }
    }
    if (digits == 0 || digits + reader.scale > DataType.MAX_LONG_DIGITS) {
      return NOT_PLAIN;
    }
    value *= ExactNumbers.powerOfTen(shift);
    reader.values[row] = negative ? -value : value;
    return value <= reader.limit ? at : NOT_PLAIN;
  }

  private static boolean isDigit(byte value) {
    return (char) (value - '0') <= 9;
  }

  private int readText(FieldReader reader, byte[] bytes, int from, int row) {
    if (bytes[from] == quote) {
      return NOT_PLAIN;
    }
    int end = ByteSearch.find(bytes, from, cursor.limit, delimiter, '\n', '\r');
    reader.values[row] = Text.reference(from, end - from);
    return end == from || end - from > reader.limit || bytes[end - 1] == ' ' ? NOT_PLAIN : end;
  }
}
