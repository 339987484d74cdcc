package dev.tenon.storage.page;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Dictionary;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads columns out of one row page at a time; see {@link PageFormat}. */
public final class PageView {
  /** Rows are given as codes when they outnumber the page's strings by this factor. */
  private static final int MIN_ROWS_PER_ENTRY = 3;

  private final List<AddedColumn> added;
  private final Overflow.Reader overflow;
  private byte[] page = Scratch.NO_BYTES;
  private int[] ascending = Scratch.NO_INTS;
  private int rows;

  /** How many the page holds. The rest were added to its table later. */
  private int columns;

  private int recordBytes;

  /** Those of this page that have been asked for, by column. */
  private final Map<Integer, Dictionary> dictionaries = new HashMap<>(0);

  public PageView(List<AddedColumn> added, Overflow.Reader overflow) {
    this.added = added;
    this.overflow = overflow;
  }

  public void open(byte[] bytes) {
    if (!dictionaries.isEmpty()) {
      dictionaries.clear();
    }
    page = bytes;
    rows = Bytes.getUnsignedShort(bytes, PageFormat.ROWS);
    columns = Bytes.getUnsignedShort(bytes, PageFormat.COLUMNS);
    recordBytes =
        bytes[PageFormat.LAYOUT] == 0
            ? Bytes.getUnsignedShort(bytes, PageFormat.STRIDE_OR_END)
            : -1;
  }

  public int rows() {
    return rows;
  }

  /** Resets {@code target} to consecutive rows of a column. */
  public void read(int column, int first, int count, Vector target) {
    if (column >= columns) {
      added(column).fill(target, count);
      return;
    } else if (isWorthCoding(column, count, target)) {
      code(column, first, Selection.ALL_ROWS, count, target);
      return;
    }
    long[] values = target.reset(count);
    int descriptor = PageFormat.descriptor(column);
    if (target.type().isText() && entries(column) == rows) {
      for (int i = 0; i < count; i++) {
        values[i] = (long) first + i;
      }
    } else {
      readCodes(column, first, count, base(descriptor, target), values);
    }
    boolean plain =
        position(descriptor, PageFormat.NULLS) == 0
            && (target.type().isText() || position(descriptor, PageFormat.EXTRA) == 0);
    finish(descriptor, plain ? ascending : ascending(count), first, count, target);
  }

  /** Resets {@code target} to the rows {@code first + selected[i]} of a column. */
  public void gather(int column, int first, int[] selected, int count, Vector target) {
    if (column >= columns) {
      added(column).fill(target, count);
      return;
    } else if (isWorthCoding(column, count, target)) {
      code(column, first, selected, count, target);
      return;
    }
    long[] values = target.reset(count);
    int descriptor = PageFormat.descriptor(column);
    if (target.type().isText() && entries(column) == rows) {
      for (int i = 0; i < count; i++) {
        values[i] = (long) first + selected[i];
      }
    } else {
      gatherCodes(column, first, selected, count, base(descriptor, target), values);
    }
    finish(descriptor, selected, first, count, target);
  }

  /** The added columns are the last of their table, so they are consecutive. */
  private AddedColumn added(int column) {
    return added.get(column - added.get(0).column());
  }

  private boolean isWorthCoding(int column, int count, Vector target) {
    return target.type().isText()
        && count <= Batch.CAPACITY
        && entries(column) < rows
        && entries(column) * MIN_ROWS_PER_ENTRY <= count
        && !hasOverflow(column, target.type());
  }

  /** Resets {@code target} to some rows of a text column, as codes. NULL is the last entry. */
  private void code(int column, int first, int[] selected, int count, Vector target) {
    int descriptor = PageFormat.descriptor(column);
    int bitmap = position(descriptor, PageFormat.NULLS);
    int entries = entries(column);
    Dictionary dictionary = dictionaries.get(column);
    if (dictionary == null) {
      Vector strings = new Vector(target.type());
      Arrays.setAll(strings.reset(entries + 1), entry -> entry);
      resolveText(descriptor, entries, strings);
      if (bitmap != 0) {
        strings.setNull(entries);
      }
      dictionary = new Dictionary(strings, bitmap == 0 ? entries : entries + 1);
      dictionaries.put(column, dictionary);
    }
    long[] stored = target.reset(count);
    gatherCodes(column, first, selected, count, 0, stored);
    int[] codes = target.writableCodes(count);
    for (int i = 0; i < count; i++) {
      int row = first + selected[i];
      codes[i] =
          bitmap != 0 && (page[bitmap + (row >>> 3)] >>> (row & 7) & 1) != 0
              ? entries
              : (int) stored[i];
    }
    target.decode(dictionary, count);
  }

  /** Whether some of a column's strings are stored outside the page. */
  public boolean hasOverflow(int column, DataType type) {
    return column < columns
        && type.isText()
        && Bytes.getLong(page, PageFormat.descriptor(column) + PageFormat.BASE) != 0;
  }

  /** Copies one value, of a column that has no overflow, to a row that has not been written yet. */
  public void copy(int column, int row, Vector target, int at) {
    if (column >= columns) {
      added(column).copy(target, at);
      return;
    }
    int descriptor = PageFormat.descriptor(column);
    int bitmap = position(descriptor, PageFormat.NULLS);
    if (bitmap != 0 && (page[bitmap + (row >>> 3)] >>> (row & 7) & 1) != 0) {
      target.setNull(at);
      return;
    }
    int extra = position(descriptor, PageFormat.EXTRA);
    boolean text = target.type().isText();
    long code =
        text && entries(column) == rows
            ? row
            : Bytes.getLong(page, position(descriptor, PageFormat.CODES) + row * stride(descriptor))
                & Bytes.mask(page[descriptor + PageFormat.WIDTH]);
    if (text) {
      long reference = reference(page, extra + Short.BYTES, (int) code);
      target.setText(at, page, Text.offset(reference), Text.length(reference));
    } else {
      target.setHalves(
          at,
          base(descriptor, target) + code,
          extra == 0 ? 0 : Bytes.getLong(page, extra + row * Long.BYTES));
    }
  }

  /** Writes {@code base} plus the codes of consecutive rows. */
  private void readCodes(int column, int first, int count, long base, long[] values) {
    byte[] bytes = page;
    int descriptor = PageFormat.descriptor(column);
    int stride = stride(descriptor);
    int start = position(descriptor, PageFormat.CODES) + first * stride;
    long mask = Bytes.mask(bytes[descriptor + PageFormat.WIDTH]);
    for (int i = 0, at = start; i < count; i++, at += stride) {
      values[i] = base + (Bytes.getLong(bytes, at) & mask);
    }
  }

  /** Writes {@code base} plus the codes of the rows {@code first + selected[i]}. */
  private void gatherCodes(
      int column, int first, int[] selected, int count, long base, long[] values) {
    byte[] bytes = page;
    int descriptor = PageFormat.descriptor(column);
    int stride = stride(descriptor);
    int start = position(descriptor, PageFormat.CODES) + first * stride;
    long mask = Bytes.mask(bytes[descriptor + PageFormat.WIDTH]);
    for (int i = 0; i < count; i++) {
      values[i] = base + (Bytes.getLong(bytes, start + selected[i] * stride) & mask);
    }
  }

  /**
   * The strings in a text column's dictionary. If they are fewer than the rows, rows have codes.
   */
  private int entries(int column) {
    return Bytes.getUnsignedShort(page, position(PageFormat.descriptor(column), PageFormat.EXTRA));
  }

  /** Whether any string of the page is stored outside it. */
  public boolean hasOverflow(List<DataType> types) {
    return IntStream.range(0, Math.min(columns, types.size()))
        .anyMatch(column -> hasOverflow(column, types.get(column)));
  }

  private void finish(int descriptor, int[] selected, int first, int count, Vector target) {
    int extra = position(descriptor, PageFormat.EXTRA);
    if (target.type().isText()) {
      resolveText(descriptor, count, target);
    } else if (extra != 0) {
      long[] excess = target.writableExcess();
      for (int i = 0; i < count; i++) {
        excess[i] = Bytes.getLong(page, extra + (first + selected[i]) * Long.BYTES);
      }
    }
    int bitmap = position(descriptor, PageFormat.NULLS);
    if (bitmap != 0) {
      boolean[] nulls = target.writableNulls();
      for (int i = 0; i < count; i++) {
        int row = first + selected[i];
        nulls[i] = (page[bitmap + (row >>> 3)] >>> (row & 7) & 1) != 0;
      }
    }
  }

  /** Turns entry numbers into references. */
  private void resolveText(int descriptor, int count, Vector target) {
    byte[] bytes = page;
    long[] values = target.values();
    int bounds = position(descriptor, PageFormat.EXTRA) + Short.BYTES;
    int outside = (int) Bytes.getLong(bytes, descriptor + PageFormat.BASE);
    if (outside != 0) {
      copyText(bounds, outside, count, target);
      return;
    }
    for (int i = 0; i < count; i++) {
      values[i] = reference(bytes, bounds, (int) values[i]);
    }
    target.borrow(bytes);
  }

  private void copyText(int bounds, int outside, int count, Vector target) {
    long[] values = target.values();
    int previous = -1;
    for (int i = 0; i < count; i++) {
      int entry = (int) values[i];
      int firstPage = Bytes.getInt(page, outside + entry * Long.BYTES);
      if (entry == previous) {
        values[i] = values[i - 1];
      } else if (firstPage == 0) {
        long reference = reference(page, bounds, entry);
        target.setText(i, page, Text.offset(reference), Text.length(reference));
      } else {
        int length = Bytes.getInt(page, outside + entry * Long.BYTES + Integer.BYTES);
        int offset = target.allocateText(i, length);
        overflow.read(firstPage, target.bytes(), offset, length);
      }
      previous = entry;
    }
  }

  private static long reference(byte[] bytes, int bounds, int entry) {
    int pair = Bytes.getInt(bytes, bounds + entry * Short.BYTES);
    int start = pair & 0xFFFF;
    return Text.reference(start, (pair >>> 16) - start);
  }

  private long base(int descriptor, Vector target) {
    return target.type().isText() ? 0 : Bytes.getLong(page, descriptor + PageFormat.BASE);
  }

  private int stride(int descriptor) {
    return recordBytes >= 0 ? recordBytes : page[descriptor + PageFormat.WIDTH];
  }

  private int position(int descriptor, int part) {
    return Bytes.getUnsignedShort(page, descriptor + part);
  }

  private int[] ascending(int count) {
    if (ascending.length < count) {
      ascending = IntStream.range(0, count).toArray();
    }
    return ascending;
  }
}
