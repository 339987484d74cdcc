package dev.tenon.operators.aggregate;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Dictionary;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Vector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the distinct strings of one key column, so that groups can be found by numbers. Where the
 * column is coded, each entry of its dictionary is looked up once, however many rows have it.
 */
final class TextNumbers {
  private final GroupIndex strings;
  private final ComposedBatch asked;
  private final Vector unknown;
  private final Vector numbers = new Vector(DataType.BIGINT);
  private @Nullable Dictionary dictionary;

  /** For each entry of the dictionary, its number plus one, or 0 if no row has had it. */
  private int[] byEntry = Scratch.NO_INTS;

  private int[] entries = Scratch.NO_INTS;
  private int[] found = Scratch.NO_INTS;

  TextNumbers(DataType type) {
    strings = new GroupIndex(List.of(type));
    asked = new ComposedBatch(List.of(type));
    unknown = new Vector(type);
  }

  /** The number of each row's string, valid until the next call. */
  Vector of(Vector values, int count) {
    long[] result = numbers.reset(count);
    Dictionary given = values.dictionary();
    if (given == null) {
      find(values, count);
      for (int row = 0; row < count; row++) {
        result[row] = found[row];
      }
      return numbers;
    } else if (!given.equals(dictionary)) {
      dictionary = given;
      byEntry = Scratch.fit(byEntry, given.size());
      Arrays.fill(byEntry, 0, given.size(), 0);
    }
    if (!translate(values.codes(), count, result)) {
      learn(given, values.codes(), count);
      translate(values.codes(), count, result);
    }
    return numbers;
  }

  /** Returns whether all were known. */
  private boolean translate(int[] codes, int count, long[] result) {
    int[] known = byEntry;
    int any = 0;
    for (int row = 0; row < count; row++) {
      int number = known[codes[row]] - 1;
      any |= number;
      result[row] = number;
    }
    return any >= 0;
  }

  private void learn(Dictionary given, int[] codes, int count) {
    entries = Scratch.fit(entries, count);
    int missing = 0;
    for (int row = 0; row < count; row++) {
      if (byEntry[codes[row]] == 0) {
        byEntry[codes[row]] = -1;
        entries[missing++] = codes[row];
      }
    }
    unknown.gather(given.values(), entries, missing);
    find(unknown, missing);
    for (int i = 0; i < missing; i++) {
      byEntry[entries[i]] = found[i] + 1;
    }
  }

  private void find(Vector values, int count) {
    found = Scratch.fit(found, count);
    asked.setSize(count);
    asked.set(0, values);
    strings.find(asked, found);
  }

  /** The strings that some numbers stand for. */
  Vector spell(Vector given, int count) {
    int[] rows = new int[count];
    Arrays.setAll(rows, row -> (int) given.values()[row]);
    Vector spelt = new Vector(unknown.type());
    spelt.gather(strings.keys().column(0), rows, count);
    return spelt;
  }

  long memoryBytes() {
    return strings.memoryBytes() + (long) byEntry.length * Integer.BYTES;
  }
}
