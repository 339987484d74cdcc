package dev.tenon.storage.catalog;

import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Scratch;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.page.PageFormat;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.LongConsumer;

/**
 * The ids of a table's deleted rows: an immutable bitmap, cut into chunks of a page each. A chunk
 * that has changed is held in memory until the next checkpoint. The last few ids are listed apart,
 * so that deleting one row does not copy a chunk.
 */
public final class Deletions {
  public static final Deletions NONE = stored(List.of(), 0);

  private static final byte[] NO_BITS = {};
  private static final byte[][] NO_CHUNKS = {};
  private static final int MAX_LISTED = 64;

  private final List<Integer> pages;
  private final Map<Integer, byte[]> changed;

  /** Ascending, and in no chunk. */
  private final long[] listed;

  private final long count;
  private final long chunkMemoryBytes;

  private Deletions(
      List<Integer> pages,
      Map<Integer, byte[]> changed,
      long chunkMemoryBytes,
      long[] listed,
      long count) {
    this.pages = pages;
    this.changed = changed;
    this.chunkMemoryBytes = chunkMemoryBytes;
    this.listed = listed;
    this.count = count;
  }

  /** Takes each chunk's page, or 0 if it has no bit set. */
  public static Deletions stored(List<Integer> pages, long count) {
    return new Deletions(List.copyOf(pages), Map.of(), 0, Scratch.NO_LONGS, count);
  }

  public List<Integer> pages() {
    return pages;
  }

  /** Whether pages hold all of it. */
  public boolean isStored() {
    return memoryBytes() == 0;
  }

  public long count() {
    return count;
  }

  long memoryBytes() {
    return chunkMemoryBytes + (long) listed.length * Long.BYTES;
  }

  /** A way for one thread at a time to read the set, and to make a larger one. */
  public final class Cursor {
    private final PageFile file;
    private final String table;
    private final int chunkBytes;
    private Map<Integer, byte[]> edited = Map.of();
    private byte[][] loaded = NO_CHUNKS;
    private long[] apart = listed;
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
      return !isEmpty()
          && ((chunkWord(rowId >>> 6) >>> rowId & 1) != 0
              || (apart.length > 0 && Arrays.binarySearch(apart, rowId) >= 0));
    }

    /** The bits of the 64 rows from {@code 64 * index} on. */
    public long word(long index) {
      long word = chunkWord(index);
      int at = apart.length == 0 ? 0 : Arrays.binarySearch(apart, index << 6);
      for (at = at < 0 ? ~at : at; at < apart.length && apart[at] >>> 6 == index; at++) {
        word |= 1L << apart[at];
      }
      return word;
    }

    private long chunkWord(long index) {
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
      added++;
      if (apart.length < MAX_LISTED && edited.isEmpty()) {
        int at = ~Arrays.binarySearch(apart, rowId);
        long[] longer = Arrays.copyOf(apart, apart.length + 1);
        System.arraycopy(apart, at, longer, at + 1, apart.length - at);
        longer[at] = rowId;
        apart = longer;
      } else {
        fold();
        set(rowId);
      }
      return true;
    }

    /** Moves the listed ids into their chunks. */
    private void fold() {
      for (long id : apart) {
        set(id);
      }
      apart = Scratch.NO_LONGS;
    }

    private void set(long rowId) {
      int number = (int) ((rowId >>> 3) / chunkBytes);
      int at = (int) ((rowId >>> 3) % chunkBytes);
      byte[] chunk = chunk(number);
      if (at >= chunk.length || !edited.containsKey(number)) {
        int needed = at < chunk.length ? chunk.length : (at / Long.BYTES + 1) * 2 * Long.BYTES;
        chunk = Arrays.copyOf(chunk, Math.min(chunkBytes, needed));
        edited = edited.isEmpty() ? new HashMap<>() : edited;
        edited.put(number, chunk);
        loaded[number] = chunk;
      }
      chunk[at] |= (byte) (1 << (rowId & 7));
    }

    /** The chunks that are not stored as they are, without some of their trailing zeros. */
    public SortedMap<Integer, byte[]> changedChunks() {
      fold();
      SortedMap<Integer, byte[]> all = new TreeMap<>(changed);
      all.putAll(edited);
      return all;
    }

    /** The set with what was added. Nothing may be added afterwards. */
    public Deletions finish() {
      if (added == 0) {
        return Deletions.this;
      }
      if (edited.isEmpty()) {
        return new Deletions(pages, changed, chunkMemoryBytes, apart, count + added);
      }
      Map<Integer, byte[]> all = new HashMap<>(changedChunks());
      return new Deletions(
          pages,
          all,
          all.values().stream().mapToLong(chunk -> chunk.length).sum(),
          apart,
          count + added);
    }

    /** Visits, in ascending order, the rows of this set that an earlier one lacks. */
    public void forEachSince(Cursor earlier, long rowIds, LongConsumer visitor) {
      if (edited.isEmpty() && earlier.sharesChunks(pages, changed)) {
        int same = Arrays.mismatch(apart, earlier.apart);
        for (int at = same, old = same;
            same >= 0 && at - old < apart.length - earlier.apart.length;
            at++) {
          if (old < earlier.apart.length && earlier.apart[old] == apart[at]) {
            old++;
          } else {
            visitor.accept(apart[at]);
          }
        }
        return;
      }
      fold();
      earlier.fold();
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

    @SuppressWarnings("ReferenceEquality") // Listing an id leaves both as they are.
    private boolean sharesChunks(List<Integer> otherPages, Map<Integer, byte[]> otherChanged) {
      return edited.isEmpty() && pages == otherPages && changed == otherChanged;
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
      byte[] chunk = edited.getOrDefault(number, changed.get(number));
      return chunk != null ? chunk : (Object) (number < pages.size() ? pages.get(number) : 0);
    }

    private byte[] read(int page) {
      byte[] cached = file.cached(page);
      return cached != null ? cached : file.readMetadata("table " + table, page);
    }

    private byte[] chunk(int number) {
      if (number >= loaded.length) {
        loaded = Arrays.copyOf(loaded, number + 1);
      }
      if (loaded[number] == null) {
        Object source = source(number);
        if (source instanceof Integer page) {
          loaded[number] = page == 0 ? NO_BITS : read(page);
        } else {
          loaded[number] = (byte[]) source;
        }
      }
      return loaded[number];
    }
  }
}
