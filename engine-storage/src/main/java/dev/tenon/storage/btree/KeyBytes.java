package dev.tenon.storage.btree;

import com.google.common.primitives.Ints;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Doubles;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import dev.tenon.storage.page.RowCodec;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes keys as byte strings that compare, byte by byte, as the keys do. No value's bytes begin
 * another's, so the keys that start with some values are those that start with their bytes. Indexes
 * store these, so the form is part of the file format.
 *
 * <p>A number is a byte for its sign and length, then as few big-endian bytes as it needs. One of
 * over 64 bits is a byte for its sign, then its two halves. Text is a 1, its bytes with a 1 put
 * before each 0 or 1, and a 0. A descending column has all of these bits inverted. NULL is a 255,
 * or a 0 where NULLs come first.
 */
public final class KeyBytes {
  static final byte FIRST_NULL = 0;
  static final byte LAST_NULL = (byte) 0xFF;
  static final int ZERO = 0x80;
  static final int WIDE = Long.BYTES + 2;
  private static final int MAX_NUMBER_BYTES = 1 + 2 * (1 + Long.BYTES);

  private final int[] columns;
  private final List<KeyOrder> orders;
  private @Nullable Vector encoded;
  private byte[] scratch = new byte[32];

  /** For keys whose columns each call gives. */
  public KeyBytes() {
    this.columns = Scratch.NO_INTS;
    this.orders = List.of();
  }

  /** Takes the columns of a batch that make up a key. */
  public KeyBytes(List<Integer> columns) {
    this(columns, KeyOrder.ascending(columns.size()));
  }

  /** The same with each one's order; any further orders are ignored. */
  public KeyBytes(List<Integer> columns, List<KeyOrder> orders) {
    this.orders = orders;
    this.columns = new int[columns.size()];
    for (int i = 0; i < this.columns.length; i++) {
      this.columns[i] = columns.get(i);
    }
  }

  /** Keys made of the first columns of a batch. */
  public static KeyBytes ofFirst(int columns) {
    return ofFirst(KeyOrder.ascending(columns));
  }

  public static KeyBytes ofFirst(List<KeyOrder> orders) {
    return new KeyBytes(Ints.asList(Selection.ALL_ROWS).subList(0, orders.size()), orders);
  }

  /** The key of every row, valid until the next call. */
  public Vector encode(Worker worker, Batch batch) {
    worker.charge(Work.ENCODE_VALUE, (long) batch.size() * columns.length);
    return encode(batch);
  }

  /** The same, with no work counted. */
  public Vector encode(Batch batch) {
    if (encoded == null) {
      encoded = new Vector(DataType.VARCHAR);
    }
    encoded.reset(batch.size());
    for (int row = 0; row < batch.size(); row++) {
      int length = putKey(batch, row);
      encoded.setText(row, scratch, 0, length);
    }
    return encoded;
  }

  /** The key of one row. */
  public byte[] of(Batch batch, int row) {
    int length = putKey(batch, row);
    return Arrays.copyOf(scratch, length);
  }

  /** The key of a row as {@link RowCodec} wrote it, given the key's columns among the row's. */
  public byte[] ofRow(
      byte[] row, List<Column> described, List<Integer> keyColumns, List<KeyOrder> keyOrders) {
    int end = 0;
    for (int i = 0; i < keyColumns.size(); i++) {
      int column = keyColumns.get(i);
      int at = RowCodec.find(row, column);
      DataType type = described.get(column).type();
      end =
          RowCodec.isNull(row, at)
              ? putNull(keyOrders.get(i), end)
              : put(
                  type,
                  row,
                  RowCodec.value(row, at),
                  type.kind() == TypeKind.INTERVAL ? 0 : RowCodec.excess(row, at),
                  keyOrders.get(i),
                  end);
    }
    return Arrays.copyOf(scratch, end);
  }

  /** A key followed by one more value. */
  public byte[] extend(byte[] key, KeyOrder order, Vector vector, int row) {
    reserve(key.length);
    System.arraycopy(key, 0, scratch, 0, key.length);
    int length = put(vector, row, order, key.length);
    return Arrays.copyOf(scratch, length);
  }

  /** Whether a row's key has a NULL, and so equals no other. */
  public boolean hasNull(Batch batch, int row) {
    for (int column : columns) {
      if (batch.column(column).isNull(row)) {
        return true;
      }
    }
    return false;
  }

  private int putKey(Batch batch, int row) {
    int end = 0;
    for (int i = 0; i < columns.length; i++) {
      end = put(batch.column(columns[i]), row, orders.get(i), end);
    }
    return end;
  }

  private void reserve(int bytes) {
    if (scratch.length < bytes) {
      scratch = Arrays.copyOf(scratch, bytes + bytes / 2);
    }
  }

  private int put(Vector vector, int row, KeyOrder order, int at) {
    return vector.isNull(row)
        ? putNull(order, at)
        : put(
            vector.type(),
            vector.bytes(),
            vector.values()[row],
            vector.orderedExcessAt(row),
            order,
            at);
  }

  private int putNull(KeyOrder order, int at) {
    reserve(at + 1);
    scratch[at] = order.nullsFirst() ? FIRST_NULL : LAST_NULL;
    return at + 1;
  }

  private int put(DataType type, byte[] bytes, long value, long excess, KeyOrder order, int at) {
    reserve(at + MAX_NUMBER_BYTES);
    int end;
    if (type.isText()) {
      end = putText(bytes, value, at);
    } else if (excess != 0) {
      scratch[at] = (byte) (ZERO + Long.signum(excess) * WIDE);
      end = putNumber(value, putNumber(excess, at + 1));
    } else {
      end = putNumber(type.isFloating() ? Doubles.sortable(value) : value, at);
    }
    for (int i = at; order.descending() && i < end; i++) {
      scratch[i] = (byte) ~scratch[i];
    }
    return end;
  }

  private int putText(byte[] bytes, long text, int at) {
    reserve(at + 2 * Text.length(text) + 2);
    int end = at;
    scratch[end++] = 1;
    for (int i = Text.offset(text), last = i + Text.length(text); i < last; i++) {
      if ((bytes[i] & ~1) == 0) {
        scratch[end++] = 1;
      }
      scratch[end++] = bytes[i];
    }
    scratch[end] = 0;
    return end + 1;
  }

  private int putNumber(long value, int at) {
    int length = (Long.SIZE + 7 - Long.numberOfLeadingZeros(value ^ (value >> 63))) >>> 3;
    scratch[at] = (byte) (value < 0 ? ZERO - 1 - length : ZERO + length);
    Bytes.putLong(scratch, at + 1, Long.reverseBytes(value << (Long.SIZE - Byte.SIZE * length)));
    return at + 1 + length;
  }
}
