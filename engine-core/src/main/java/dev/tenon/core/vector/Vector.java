package dev.tenon.core.vector;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Int128;
import dev.tenon.core.type.TypeKind;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One column of some rows: a {@code long} a row, read as {@link TypeKind} describes.
 *
 * <p>A vector does not know how many rows it holds; its batch does. The value under a NULL is
 * arbitrary but harmless: for text it is still a valid reference. A text vector either borrows
 * someone else's bytes or keeps its own, never both at once. Only a vector's maker may change it.
 */
public final class Vector {
  /** References hold 31-bit offsets, and arrays stop a little short of that. */
  private static final int MAX_TEXT_BYTES = Integer.MAX_VALUE - 64;

  private static final long[] NO_LONGS = {};
  private static final boolean[] NO_FLAGS = {};
  private static final byte[] NO_TEXT = new byte[Text.SLACK];

  private final DataType type;
  private long[] values = NO_LONGS;
  private boolean[] nulls = NO_FLAGS;
  private long[] excess = NO_LONGS;
  private boolean hasNulls;
  private boolean wide;
  private byte[] bytes = NO_TEXT;
  private byte[] ownBytes = NO_TEXT;
  private int ownLength;
  private @Nullable Dictionary dictionary;
  private int[] codes = Scratch.NO_INTS;

  public Vector(DataType type) {
    this.type = type;
  }

  public DataType type() {
    return type;
  }

  public long[] values() {
    return values;
  }

  /** Which rows are NULL, or null if none is. An array need not hold any true flag. */
  public boolean @Nullable [] nulls() {
    return hasNulls ? nulls : null;
  }

  /** The second halves of wide decimals (see {@link Int128}), or null if all are zero. */
  public long @Nullable [] excess() {
    return wide ? excess : null;
  }

  /**
   * Like {@link #excess}, but null for intervals, whose second halves have no say in their order.
   */
  public long @Nullable [] orderedExcess() {
    return wide && type.kind() != TypeKind.INTERVAL ? excess : null;
  }

  /** What a row is compared and hashed by, besides its {@code long}. */
  public long orderedExcessAt(int row) {
    return wide && type.kind() != TypeKind.INTERVAL ? excess[row] : 0;
  }

  /** The array that this vector's {@link Text} references point into. */
  public byte[] bytes() {
    return bytes;
  }

  /** What {@link #codes} refer to, or null if the rows have none. Values are there either way. */
  public @Nullable Dictionary dictionary() {
    return dictionary;
  }

  public int[] codes() {
    return codes;
  }

  /** An array for so many codes, to be filled before {@link #decode}. */
  public int[] writableCodes(int count) {
    codes = Scratch.fit(codes, count);
    return codes;
  }

  /** Becomes the entries of a dictionary that its codes name. */
  public void decode(Dictionary source, int count) {
    gatherValues(source.values(), codes, count);
    dictionary = source;
  }

  public boolean isNull(int row) {
    return hasNulls && nulls[row];
  }

  public long excessAt(int row) {
    return wide ? excess[row] : 0;
  }

  /** Forgets all NULLs, excesses and text, and returns the values with room for {@code rows}. */
  public long[] reset(int rows) {
    if (values.length < rows) {
      values = new long[Math.max(rows, Math.min(2 * values.length, Batch.CAPACITY))];
    }
    dictionary = null;
    hasNulls = false;
    wide = false;
    bytes = ownBytes;
    ownLength = 0;
    return values;
  }

  /** Makes room for {@code rows}, keeping what is there. */
  public void ensureCapacity(int rows) {
    if (values.length < rows) {
      values = Arrays.copyOf(values, (int) grown(values.length, rows));
      nulls = hasNulls ? Arrays.copyOf(nulls, values.length) : nulls;
      excess = wide ? Arrays.copyOf(excess, values.length) : excess;
    }
  }

  /** The NULL flags, to write to; all false at the first call after a reset. */
  public boolean[] writableNulls() {
    if (!hasNulls) {
      if (nulls.length < values.length) {
        nulls = new boolean[values.length];
      } else {
        Arrays.fill(nulls, false);
      }
      hasNulls = true;
    }
    return nulls;
  }

  /** The excesses, to write to; all zero at the first call after a reset. */
  public long[] writableExcess() {
    if (!wide) {
      if (excess.length < values.length) {
        excess = new long[values.length];
      } else {
        Arrays.fill(excess, 0);
      }
      wide = true;
    }
    return excess;
  }

  public void setNull(int row) {
    writableNulls()[row] = true;
    values[row] = 0;
  }

  public BigInteger unscaled(int row) {
    return Int128.toBigInteger(values[row], excessAt(row));
  }

  public void setUnscaled(int row, BigInteger value) {
    setHalves(row, value.longValue(), Int128.excess(value));
  }

  public void setHalves(int row, long low, long high) {
    values[row] = low;
    if (high != 0 || wide) {
      writableExcess()[row] = high;
    }
  }

  /** Makes this vector's references point into another's bytes, until the next reset. */
  public void borrow(byte[] borrowed) {
    bytes = borrowed;
  }

  /**
   * Gives a row {@code length} bytes of this vector's own, and returns their offset in {@link
   * #bytes}, which may be a new array.
   */
  public int allocateText(int row, int length) {
    reserveText(length);
    int offset = ownLength;
    ownLength += length;
    values[row] = Text.reference(offset, length);
    return offset;
  }

  /** Copies a string into this vector's own bytes. */
  public void setText(int row, byte[] source, int offset, int length) {
    int target = allocateText(row, length);
    System.arraycopy(source, offset, ownBytes, target, length);
  }

  /** Makes room for {@code more} bytes of text beyond those in use. */
  public void reserveText(long more) {
    long needed = ownLength + more + Text.SLACK;
    if (needed > ownBytes.length) {
      if (needed > MAX_TEXT_BYTES) {
        throw new TenonException(
            SqlState.LIMIT_EXCEEDED,
            "one column of an intermediate result needs over 2 GB of text");
      }
      ownBytes = Arrays.copyOf(ownBytes, (int) grown(ownBytes.length, needed));
      bytes = ownBytes;
    }
  }

  /** Becomes the given rows of {@code source}, borrowing its text. */
  public void gather(Vector source, int[] rows, int count) {
    Dictionary shared = source.dictionary;
    if (shared == null) {
      gatherValues(source, rows, count);
      return;
    }
    int[] from = source.codes;
    int[] to = writableCodes(count);
    for (int i = 0; i < count; i++) {
      to[i] = from[rows[i]];
    }
    decode(shared, count);
  }

  private void gatherValues(Vector source, int[] rows, int count) {
    long[] to = reset(count);
    long[] from = source.values;
    for (int i = 0; i < count; i++) {
      to[i] = from[rows[i]];
    }
    bytes = source.bytes;
    if (source.hasNulls) {
      boolean[] toNulls = writableNulls();
      for (int i = 0; i < count; i++) {
        toNulls[i] = source.nulls[rows[i]];
      }
    }
    if (source.wide) {
      long[] toExcess = writableExcess();
      for (int i = 0; i < count; i++) {
        toExcess[i] = source.excess[rows[i]];
      }
    }
  }

  /** Becomes {@code count} NULLs. */
  public void fillNulls(int count) {
    Arrays.fill(reset(count), 0, count, 0);
    Arrays.fill(writableNulls(), 0, count, true);
  }

  /** Empty vectors. A look-up by key makes several batches, so this is a plain loop. */
  static Vector[] oneForEach(List<DataType> types) {
    Vector[] vectors = new Vector[types.size()];
    for (int i = 0; i < vectors.length; i++) {
      vectors[i] = new Vector(types.get(i));
    }
    return vectors;
  }

  /** Copies the first {@code count} rows of {@code source}, text included, to row {@code at} on. */
  public void append(int at, Vector source, int count) {
    ensureCapacity(at + count);
    if (type.isText()) {
      appendText(at, source, count);
    } else {
      System.arraycopy(source.values, 0, values, at, count);
    }
    if (source.hasNulls) {
      System.arraycopy(source.nulls, 0, writableNulls(), at, count);
    }
    if (source.wide) {
      System.arraycopy(source.excess, 0, writableExcess(), at, count);
    }
  }

  private void appendText(int at, Vector source, int count) {
    long[] from = source.values;
    reserveText(source.textBytes(count));
    byte[] fromBytes = source.bytes;
    byte[] toBytes = ownBytes;
    int end = ownLength;
    for (int i = 0; i < count; i++) {
      int length = Text.length(from[i]);
      if (length <= Long.BYTES) {
        Bytes.putLong(toBytes, end, Bytes.getLong(fromBytes, Text.offset(from[i])));
      } else {
        System.arraycopy(fromBytes, Text.offset(from[i]), toBytes, end, length);
      }
      values[at + i] = Text.reference(end, length);
      end += length;
    }
    ownLength = end;
  }

  /** Overwrites one row with a row of {@code source}, copying its text. */
  public void set(int row, Vector source, int sourceRow) {
    long value = source.values[sourceRow];
    if (type.isText()) {
      setText(row, source.bytes, Text.offset(value), Text.length(value));
    } else {
      values[row] = value;
    }
    if (hasNulls || source.isNull(sourceRow)) {
      writableNulls()[row] = source.isNull(sourceRow);
    }
    if (wide || source.wide) {
      writableExcess()[row] = source.excessAt(sourceRow);
    }
  }

  /** The total length of the first {@code count} strings; 0 for other types. */
  public long textBytes(int count) {
    long total = 0;
    if (type.isText()) {
      for (int i = 0; i < count; i++) {
        total += Text.length(values[i]);
      }
    }
    return total;
  }

  /** What {@link #memoryBytes} would be after the same call to {@link #append}. */
  long memoryBytesAfter(int at, Vector source, int count) {
    long rows = values.length < at + count ? grown(values.length, at + count) : values.length;
    long text = ownLength + source.textBytes(count) + Text.SLACK;
    return rows
            * (Long.BYTES
                + (hasNulls || source.hasNulls ? 1 : 0)
                + (wide || source.wide ? Long.BYTES : 0))
        + (ownBytes.length < text ? grown(ownBytes.length, text) : ownBytes.length);
  }

  private static long grown(int length, long needed) {
    return Math.max(needed, Math.min(MAX_TEXT_BYTES, length * 3L / 2));
  }

  /** Heap held by this vector's own arrays. */
  public long memoryBytes() {
    return (long) Long.BYTES * (values.length + excess.length) + nulls.length + ownBytes.length;
  }
}
