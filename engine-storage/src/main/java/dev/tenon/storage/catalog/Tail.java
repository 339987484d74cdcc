package dev.tenon.storage.catalog;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Vector;
import dev.tenon.storage.page.RowCodec;
import dev.tenon.storage.statistics.ColumnObserver;
import dev.tenon.storage.statistics.ColumnStatistics;
import java.util.Arrays;
import java.util.List;

/**
 * The rows that follow a table's last page: they wait in memory, as {@link RowCodec} writes them,
 * until enough have come to be worth packing. It is immutable, and versions share their arrays.
 */
public final class Tail {
  public static final Tail EMPTY = new Tail(new byte[0][][], new byte[0][], 0, 0, 0);

  /** Versions that grow apart copy at most one chunk of so many rows. */
  private static final int CHUNK_ROWS = 128;

  /** An array's header and padding, and the reference to it. */
  private static final int ROW_OVERHEAD_BYTES = 28;

  private final byte[][][] fullChunks;
  private final byte[][] lastChunk;
  private final int size;
  private final long memoryBytes;

  /** See {@link RowCodec#nullColumns}. */
  private final long nullColumns;

  private Tail(
      byte[][][] fullChunks, byte[][] lastChunk, int size, long memoryBytes, long nullColumns) {
    this.nullColumns = nullColumns;
    this.fullChunks = fullChunks;
    this.lastChunk = lastChunk;
    this.size = size;
    this.memoryBytes = memoryBytes;
  }

  public int size() {
    return size;
  }

  public byte[] row(int position) {
    int chunk = position / CHUNK_ROWS;
    return (chunk < fullChunks.length ? fullChunks[chunk] : lastChunk)[position % CHUNK_ROWS];
  }

  /** Whether a row has a NULL in one of the first 64 columns. */
  boolean hasNull(int column) {
    return (nullColumns >>> column & 1) != 0;
  }

  long memoryBytes() {
    return memoryBytes;
  }

  /** These rows and another. */
  public Tail plus(byte[] row) {
    byte[][][] full = fullChunks;
    int slot = size % CHUNK_ROWS;
    if (slot == 0 && size > 0) {
      full = Arrays.copyOf(full, full.length + 1);
      full[full.length - 1] = lastChunk;
    }
    byte[][] last = lastChunk;
    if (slot == 0 || !tryFill(slot, row)) {
      last = new byte[CHUNK_ROWS][];
      System.arraycopy(lastChunk, 0, last, 0, slot);
      last[slot] = row;
    }
    return new Tail(
        full,
        last,
        size + 1,
        memoryBytes + ROW_OVERHEAD_BYTES + row.length,
        nullColumns | RowCodec.nullColumns(row));
  }

  /** A slot that is taken belongs to another transaction, or to a version that was rolled back. */
  private boolean tryFill(int slot, byte[] row) {
    synchronized (lastChunk) {
      boolean free = lastChunk[slot] == null;
      if (free) {
        lastChunk[slot] = row;
      }
      return free;
    }
  }

  /** Rows that belong to no table's tail. */
  static Tail of(List<byte[]> rows) {
    byte[][][] chunks = new byte[(rows.size() + CHUNK_ROWS - 1) / CHUNK_ROWS][][];
    Arrays.setAll(
        chunks,
        chunk ->
            rows.subList(chunk * CHUNK_ROWS, Math.min(rows.size(), (chunk + 1) * CHUNK_ROWS))
                .toArray(new byte[0][]));
    return new Tail(chunks, new byte[0][], rows.size(), 0, -1);
  }

  ColumnStatistics statistics(int column, DataType type) {
    Vector values = new Vector(type);
    ColumnObserver observer = new ColumnObserver();
    long[] hashes = new long[Batch.CAPACITY];
    for (int first = 0; first < size; first += Batch.CAPACITY) {
      int count = Math.min(Batch.CAPACITY, size - first);
      values.reset(count);
      for (int row = 0; row < count; row++) {
        RowCodec.read(row(first + row), column, values, row);
      }
      observer.observe(values, count, hashes);
    }
    return observer.finish();
  }
}
