package dev.tenon.storage.page;

import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import java.util.List;

/**
 * One row by itself, as it waits in memory and as the log holds it. Each value is a tag, then:
 * nothing for NULL (0), an i64 (1), an i64 and its excess (2), or a u32 length and bytes (3).
 */
public final class RowCodec {
  private static final byte NULL = 0;
  private static final byte NUMBER = 1;
  private static final byte WIDE = 2;
  private static final byte TEXT = 3;

  private RowCodec() {}

  public static byte[] encode(Batch rows, int row) {
    int columns = rows.types().size();
    int length = 0;
    for (int column = 0; column < columns; column++) {
      Vector vector = rows.column(column);
      length += bytes(tag(vector, row), Text.length(vector.values()[row]));
    }
    byte[] bytes = new byte[length];
    for (int column = 0, at = 0; column < columns; column++, at = skip(bytes, at)) {
      Vector vector = rows.column(column);
      long value = vector.values()[row];
      bytes[at] = tag(vector, row);
      if (bytes[at] == TEXT) {
        Bytes.putInt(bytes, at + 1, Text.length(value));
        System.arraycopy(
            vector.bytes(), Text.offset(value), bytes, at + 1 + Integer.BYTES, Text.length(value));
      } else if (bytes[at] != NULL) {
        Bytes.putLong(bytes, at + 1, value);
        if (bytes[at] == WIDE) {
          Bytes.putLong(bytes, at + 1 + Long.BYTES, vector.excessAt(row));
        }
      }
    }
    return bytes;
  }

  /** A row of one column, with the first value of a vector. */
  public static byte[] encode(Vector value) {
    ComposedBatch row = new ComposedBatch(List.of(value.type()));
    row.setSize(1);
    row.set(0, value);
    return encode(row, 0);
  }

  /** Fills a fresh row of a vector with one column's value. */
  public static void read(byte[] bytes, int column, Vector target, int row) {
    int at = find(bytes, column);
    if (bytes[at] == NULL) {
      target.setNull(row);
    } else if (bytes[at] == TEXT) {
      target.setText(row, bytes, at + 1 + Integer.BYTES, Bytes.getInt(bytes, at + 1));
    } else {
      target.values()[row] = Bytes.getLong(bytes, at + 1);
      if (bytes[at] == WIDE) {
        target.writableExcess()[row] = Bytes.getLong(bytes, at + 1 + Long.BYTES);
      }
    }
  }

  /** Where a column's value lies, for the methods below. */
  public static int find(byte[] bytes, int column) {
    int at = 0;
    for (int skipped = 0; skipped < column; skipped++) {
      at = skip(bytes, at);
    }
    return at;
  }

  public static boolean isNull(byte[] bytes, int at) {
    return bytes[at] == NULL;
  }

  /** A number's first half, or a reference to a string within the row. */
  public static long value(byte[] bytes, int at) {
    return bytes[at] == TEXT
        ? Text.reference(at + 1 + Integer.BYTES, Bytes.getInt(bytes, at + 1))
        : Bytes.getLong(bytes, at + 1);
  }

  public static long excess(byte[] bytes, int at) {
    return bytes[at] == WIDE ? Bytes.getLong(bytes, at + 1 + Long.BYTES) : 0;
  }

  /** A bit for each of the first 64 columns in which a row has NULL. */
  public static long nullColumns(byte[] bytes) {
    long nulls = 0;
    for (int column = 0, at = 0;
        column < Long.SIZE && at < bytes.length;
        column++, at = skip(bytes, at)) {
      nulls |= bytes[at] == NULL ? 1L << column : 0;
    }
    return nulls;
  }

  private static byte tag(Vector vector, int row) {
    if (vector.isNull(row)) {
      return NULL;
    } else if (vector.type().isText()) {
      return TEXT;
    }
    return vector.excessAt(row) == 0 ? NUMBER : WIDE;
  }

  private static int skip(byte[] bytes, int at) {
    return at + bytes(bytes[at], bytes[at] == TEXT ? Bytes.getInt(bytes, at + 1) : 0);
  }

  private static int bytes(byte tag, int textBytes) {
    return 1 + (tag == TEXT ? Integer.BYTES + textBytes : tag * Long.BYTES);
  }
}
