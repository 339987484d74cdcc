package dev.tenon.storage.catalog;

import dev.tenon.core.vector.Bytes;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.page.PageFormat;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;

/**
 * The ids of a table's deleted rows: an immutable bitmap, cut into chunks of a page each. A chunk
 * that has changed is held in memory until the next checkpoint.
 */
public final class Deletions {
  public static final Deletions NONE = stored(List.of(), 0);

  private static final byte[] NO_BITS = {};

  private final List<Integer> pages;
  private final Map<Integer, byte[]> changed;
  private final long count;

  private Deletions(List<Integer> pages, Map<Integer, byte[]> changed, long count) {
    this.pages = pages;
    this.changed = changed;
    this.count = count;
  }

  /** Takes each chunk's page, or 0 if it has no bit set. */
  public static Deletions stored(List<Integer> pages, long count) {
    return new Deletions(List.copyOf(pages), Map.of(), count);
  }

  public List<Integer> pages() {
    return pages;
  }

  /** The chunks that are not stored as they are, without some of their trailing zeros. */
  public Map<Integer, byte[]> changed() {
    return changed;
  }

  public long count() {
    return count;
  }

  long memoryBytes() {
    long bytes = 0;
    for (byte[] chunk : changed.values()) {
      bytes += chunk.length;
    }
    return bytes;
  }

  /** A way for one thread at a time to read the set, and to make a larger one. */
  public final class Cursor {
    private final PageFile file;
    private final String table;
    private final int chunkBytes;
    private final Map<Integer, byte[]> edited = new HashMap<>(0);
    private byte[][] loaded = {};
    private long added;

    Cursor(PageFile file, String table) {
      this.file = file;
      this.table = table;
      this.chunkBytes = file.pageBytes() - PageFormat.TRAILER_BYTES;
    }

    public boolean isEmpty() {
      return count + added == 0;
    }

    public boolean contains(long rowId) {
      return !isEmpty() && (word(rowId >>> 6) >>> rowId & 1) != 0;
    }

    /** The bits of the 64 rows from {@code 64 * index} on. */
    public long word(long index) {
      byte[] chunk = chunk((int) (index * Long.BYTES / chunkBytes));
      int at = (int) (index * Long.BYTES % chunkBytes);
      return at < chunk.length ? Bytes.getLong(chunk, at) : 0;
    }

    /** Writes which of some consecutive rows are not deleted, and returns their count. */
    public int selectLive(long firstRowId, int rows, int[] selected) {
      int kept = 0;
      long bits = 0;
      for (int row = 0; row < rows; row++) {
        long id = firstRowId + row;
        bits = row == 0 || (id & 63) == 0 ? ~word(id >>> 6) : bits;
        selected[kept] = row;
        kept += (int) (bits >>> id) & 1;
      }
      return kept;
    }

    /** Deletes a row, and returns whether it was live. */
    public boolean add(long rowId) {
      if (contains(rowId)) {
        return false;
      }
      int number = (int) ((rowId >>> 3) / chunkBytes);
      int at = (int) ((rowId >>> 3) % chunkBytes);
      byte[] chunk = chunk(number);
      if (at >= chunk.length || !edited.containsKey(number)) {
        int needed = at < chunk.length ? chunk.length : (at / Long.BYTES + 1) * 2 * Long.BYTES;
        chunk = Arrays.copyOf(chunk, Math.min(chunkBytes, needed));
        edited.put(number, chunk);
        loaded[number] = chunk;
      }
      chunk[at] |= (byte) (1 << (rowId & 7));
      added++;
      return true;
    }

    /** The set with what was added. Nothing may be added afterwards. */
    public Deletions finish() {
      if (added == 0) {
        return Deletions.this;
      }
      Map<Integer, byte[]> all = new HashMap<>(changed);
      all.putAll(edited);
      return new Deletions(pages, all, count + added);
    }

    /** Visits, in ascending order, the rows of this set that an earlier one lacks. */
    public void forEachSince(Cursor earlier, long rowIds, LongConsumer visitor) {
      for (int number = 0; (long) number * chunkBytes * Byte.SIZE < rowIds; number++) {
        if (source(number).equals(earlier.source(number))) {
          continue;
        }
        byte[] now = chunk(number);
        byte[] before = earlier.chunk(number);
        int end = Math.min(chunkBytes, now.length);
        for (int at = nextChange(now, before, 0, end);
            at < end;
            at = nextChange(now, before, at + Long.BYTES, end)) {
          long bits =
              Bytes.getLong(now, at) & ~(at < before.length ? Bytes.getLong(before, at) : 0);
          for (; bits != 0; bits &= bits - 1) {
            visitor.accept(
                ((long) number * chunkBytes + at) * Byte.SIZE + Long.numberOfTrailingZeros(bits));
          }
        }
      }
    }

    /** The first word from one on in which two chunks may differ. Most commits change just one. */
    private int nextChange(byte[] now, byte[] before, int from, int end) {
      int common = Math.min(end, before.length);
      if (from >= common) {
        return from;
      }
      int differs = Arrays.mismatch(now, from, common, before, from, common);
      return differs < 0 ? common : from + differs / Long.BYTES * Long.BYTES;
    }

    /** A chunk's bytes if it is in memory, or else its page. */
    private Object source(int number) {
      byte[] chunk = changed.get(number);
      return chunk != null ? chunk : (Object) (number < pages.size() ? pages.get(number) : 0);
    }

    private byte[] chunk(int number) {
      if (number >= loaded.length) {
        loaded = Arrays.copyOf(loaded, number + 1);
      }
      if (loaded[number] == null) {
        Object source = source(number);
        if (source instanceof Integer page) {
          loaded[number] = page == 0 ? NO_BITS : file.readMetadata("table " + table, page);
        } else {
          loaded[number] = (byte[]) source;
        }
      }
      return loaded[number];
    }
  }
}
