package dev.tenon.storage.btree;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The keys, as {@link KeyBytes}, from {@code low} up to but not including {@code high}. */
@SuppressWarnings("ArrayRecordComponent")
public record KeyRange(byte[] low, byte[] high) {

  /** Bytes above every key of so many columns that begins with some values. */
  public static byte[] after(byte[] values, int columns) {
    // Only a NULL begins with this byte, and there is at most one for each column.
    byte[] above = Arrays.copyOf(values, values.length + columns + 1);
    Arrays.fill(above, values.length, above.length, KeyBytes.LAST_NULL);
    return above;
  }

  /** The keys that begin with some values, and whose next is not NULL. */
  public static KeyRange thenNotNull(byte[] values) {
    byte[] low = Arrays.copyOf(values, values.length + 1);
    low[values.length] = KeyBytes.FIRST_NULL + 1;
    return new KeyRange(low, after(values, 0));
  }

  public boolean isEmpty() {
    return Arrays.compareUnsigned(low, high) >= 0;
  }

  /** Its keys that are below some bytes. */
  public KeyRange below(byte[] bound) {
    return Arrays.compareUnsigned(bound, high) < 0 ? new KeyRange(low, bound) : this;
  }

  /** Its other keys. */
  public KeyRange from(byte[] bound) {
    return Arrays.compareUnsigned(bound, low) > 0 ? new KeyRange(bound, high) : this;
  }

  /** The keys of some ranges, as ranges that ascend and do not overlap. */
  public static List<KeyRange> union(List<KeyRange> ranges) {
    if (ranges.size() == 1 && !ranges.get(0).isEmpty()) {
      return ranges;
    }
    List<KeyRange> sorted = new ArrayList<>(ranges);
    sorted.removeIf(KeyRange::isEmpty);
    sorted.sort((one, other) -> Arrays.compareUnsigned(one.low, other.low));
    List<KeyRange> merged = new ArrayList<>();
    for (KeyRange range : sorted) {
      KeyRange rest = merged.isEmpty() ? range : range.from(Iterables.getLast(merged).high);
      if (!rest.isEmpty()) {
        merged.add(rest);
      }
    }
    return merged;
  }
}
