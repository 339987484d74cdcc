package dev.tenon.operators.expression.logic;

import com.google.common.math.IntMath;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Doubles;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.Ordering;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.ColumnRange;
import dev.tenon.operators.expression.Constant;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;

/**
 * An immutable set of values. A first pass without branches tests one bit for each row. If the
 * members are close integers, the bit is the answer; else it is picked by a hash, and a second pass
 * looks the few survivors up in a table.
 */
final class ValueSet {
  /** With this many bits for each member, about one stranger in 64 reaches the second pass. */
  private static final int BITS_PER_MEMBER = 64;

  /** A bitmap this small stays in the first-level cache, however few members it has. */
  private static final int SMALL_BITMAP_BITS = 1 << 16;

  private final DataType type;
  private final Vector members;
  private final int size;
  private final long min;
  private final long max;
  private final boolean dense;
  private final long[] bits;
  private final int bitShift;
  private final int[] slots;

  /** The members must be held as values of {@code type} are. */
  static ValueSet of(DataType type, List<Constant> constants) {
    Vector members = new Vector(type);
    members.reset(constants.size());
    for (int i = 0; i < constants.size(); i++) {
      members.set(i, constants.get(i).toVector(), 0);
    }
    return new ValueSet(members, constants.size());
  }

  ValueSet(Vector members, int count) {
    this.type = members.type();
    this.members = members;
    this.size = count;
    LongSummaryStatistics range = Arrays.stream(members.values(), 0, count).summaryStatistics();
    min = range.getMin();
    max = range.getMax();
    int hashedBits = IntMath.ceilingPowerOfTwo(Math.min(count, 1 << 20) * BITS_PER_MEMBER);
    long span = max - min;
    dense = type.comparesAsLong() && span >= 0 && span < Math.max(hashedBits, SMALL_BITMAP_BITS);
    bits = new long[dense ? IntMath.ceilingPowerOfTwo((int) (span >> 6) + 1) : hashedBits >> 6];
    bitShift = Long.SIZE - Integer.numberOfTrailingZeros(hashedBits);
    slots = new int[dense ? 0 : IntMath.ceilingPowerOfTwo(2 * count)];
    for (int member = 0; member < count; member++) {
      Cancellation.poll();
      long bit = dense ? members.values()[member] - min : bitOf(key(members, member));
      bits[(int) (bit >>> 6)] |= 1L << bit;
      if (!dense) {
        slots[slotOf(members, member)] = member + 1;
      }
    }
  }

  ColumnRange range(int column) {
    return new ColumnRange(column, min, max);
  }

  TextRange textRange(int column) {
    List<byte[]> sorted =
        Arrays.stream(members.values(), 0, size)
            .mapToObj(text -> Text.copy(members.bytes(), text))
            .sorted(Arrays::compareUnsigned)
            .toList();
    return new TextRange(column, sorted.get(0), sorted.get(size - 1));
  }

  int match(Vector vector, int count, int[] rows) {
    if (dense) {
      return matchDense(vector.values(), count, rows);
    }
    int candidates = 0;
    for (int row = 0; row < count; row++) {
      long bit = bitOf(key(vector, row));
      rows[candidates] = row;
      candidates += (int) (bits[(int) (bit >>> 6)] >>> bit) & 1;
    }
    int matched = 0;
    for (int i = 0; i < candidates; i++) {
      int row = rows[i];
      rows[matched] = row;
      matched += slots[slotOf(vector, row)] == 0 ? 0 : 1;
    }
    return matched;
  }

  private int matchDense(long[] values, int count, int[] rows) {
    long span = max - min;
    int wordMask = bits.length - 1;
    int matched = 0;
    for (int row = 0; row < count; row++) {
      long bit = values[row] - min;
      long inside = ~(bit | (span - bit)) >>> 63;
      rows[matched] = row;
      matched += (int) ((bits[(int) (bit >>> 6) & wordMask] >>> bit) & inside);
    }
    return matched;
  }

  private long bitOf(long key) {
    return Hashing.spread(key) >>> bitShift;
  }

  /** A word that equal values share, and that is quick to get. */
  private long key(Vector vector, int row) {
    long value = vector.values()[row];
    if (type.isText()) {
      int length = Text.length(value);
      // Arithmetic in place of Bytes.mask, whose branch mixed lengths would mispredict.
      long mask = ((1L << (length << 3)) - 1) | ((Long.BYTES - 1 - length) >> 31);
      return (Bytes.getLong(vector.bytes(), Text.offset(value)) & mask) + length;
    }
    return type.isFloating() ? Doubles.sortable(value) : value;
  }

  /** The slot that holds the row's value, or the empty one where it belongs. */
  private int slotOf(Vector vector, int row) {
    long key =
        type.isText() ? Hashing.fold(vector.bytes(), vector.values()[row]) : key(vector, row);
    int slot = (int) Hashing.mix(key) & (slots.length - 1);
    while (slots[slot] != 0 && !isMember(slots[slot] - 1, vector, row)) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private boolean isMember(int member, Vector vector, int row) {
    return type.isText()
        ? Text.equal(
            members.bytes(), members.values()[member], vector.bytes(), vector.values()[row])
        : Ordering.compare(members, member, vector, row) == 0;
  }
}
