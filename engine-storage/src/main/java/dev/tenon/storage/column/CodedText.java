package dev.tenon.storage.column;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Dictionary;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import java.util.List;

/** Text that repeats: each distinct string once, and a code for each row. */
final class CodedText implements CachedColumn {
  private final Dictionary dictionary;
  private final Codes codes;

  private CodedText(Dictionary dictionary, Codes codes) {
    this.dictionary = dictionary;
    this.codes = codes;
  }

  @Override
  public int memoryBytes() {
    return (int) dictionary.values().memoryBytes() + codes.memoryBytes();
  }

  @Override
  public void read(int first, int count, Vector target) {
    gather(first, Selection.ALL_ROWS, count, target);
  }

  @Override
  public void gather(int first, int[] selected, int count, Vector target) {
    codes.gather(first, selected, count, target.writableCodes(count));
    target.decode(dictionary, count);
  }

  /** Numbers the distinct strings of a column's rows, for as long as they are few. */
  static final class Builder {
    /** More distinct strings than this share of the rows are not worth their codes. */
    private static final int MIN_ROWS_PER_ENTRY = 3;

    private final RowBuffer strings;
    private final long[] codes;
    private final int mostEntries;
    private int[] slots = new int[Long.SIZE];
    private int[] byEntry = Scratch.NO_INTS;
    private int nullCode = -1;
    private int rows;

    /** Takes room for the codes of all rows. */
    Builder(DataType type, long[] codes, int allRows) {
      this.strings = new RowBuffer(List.of(type));
      this.codes = codes;
      this.mostEntries = allRows / MIN_ROWS_PER_ENTRY;
    }

    /** Returns false if there are too many strings. */
    boolean add(Vector values, int count) {
      Dictionary given = values.dictionary();
      if (given == null) {
        for (int row = 0; row < count; row++) {
          codes[rows++] = codeOf(values, row);
        }
      } else {
        byEntry = Scratch.fit(byEntry, given.size());
        for (int entry = 0; entry < given.size(); entry++) {
          byEntry[entry] = codeOf(given.values(), entry);
        }
        int[] entries = values.codes();
        for (int row = 0; row < count; row++) {
          codes[rows++] = byEntry[entries[row]];
        }
      }
      return strings.size() <= mostEntries;
    }

    private int codeOf(Vector values, int row) {
      Vector known = strings.column(0);
      if (values.isNull(row)) {
        nullCode = nullCode < 0 ? append(values, row) : nullCode;
        return nullCode;
      }
      long text = values.values()[row];
      int slot = slotOf(values.bytes(), text);
      for (; slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
        if (Text.equal(known.bytes(), known.values()[slots[slot] - 1], values.bytes(), text)) {
          return slots[slot] - 1;
        }
      }
      slots[slot] = append(values, row) + 1;
      if (2 * strings.size() > slots.length) {
        grow();
      }
      return strings.size() - 1;
    }

    private int slotOf(byte[] bytes, long text) {
      return (int) Hashing.mix(Hashing.fold(bytes, text)) & (slots.length - 1);
    }

    private int append(Vector values, int row) {
      int code = strings.extend(1);
      strings.column(0).set(code, values, row);
      return code;
    }

    private void grow() {
      Vector known = strings.column(0);
      slots = new int[4 * slots.length];
      for (int code = 0; code < strings.size(); code++) {
        int slot = slotOf(known.bytes(), known.values()[code]);
        while (slots[slot] != 0) {
          slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = code == nullCode ? 0 : code + 1;
      }
    }

    CodedText build() {
      return new CodedText(
          new Dictionary(strings.column(0), strings.size()),
          new Codes(codes, rows, 0, strings.size()));
    }
  }
}
