package dev.tenon.storage.catalog;

import dev.tenon.core.vector.Batch;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.page.RowCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Adds rows to a table's tail and deletes rows, keeping its indexes in step. It writes no page. */
public final class TailEditor {
  private final PageFile file;
  private final Table table;
  private final Deletions.Cursor deleted;
  private final List<Index> indexes;
  private final List<KeyBytes> keys = new ArrayList<>();
  private @Nullable TailBatch decoded;
  private Tail tail;

  public TailEditor(PageFile file, Table table) {
    this.file = file;
    this.table = table;
    this.deleted = table.deleted(file);
    this.indexes = new ArrayList<>(table.indexes());
    this.tail = table.tail();
    indexes.forEach(index -> keys.add(index.keysOfRows()));
  }

  /** Adds a row of exactly the table's types. */
  public void add(Batch rows, int row) {
    addEntries(rows, row);
    tail = tail.plus(RowCodec.encode(rows, row));
  }

  /** Adds a row as {@link RowCodec} wrote it. */
  public void add(byte[] row) {
    Tail longer = tail.plus(row);
    addEntries(decode(longer, tail.size()), 0);
    tail = longer;
  }

  private void addEntries(Batch rows, int row) {
    for (int i = 0; i < indexes.size(); i++) {
      Index index = indexes.get(i);
      byte[] key = keys.get(i).of(rows, row);
      index.checkKeyFits(key.length, file.pageBytes());
      indexes.set(
          i, index.withRecent(index.recent().plus(key, table.contents().rows() + tail.size())));
    }
  }

  /** Returns whether the row was live. */
  public boolean delete(long rowId) {
    if (!deleted.add(rowId)) {
      return false;
    }
    long position = rowId - table.contents().rows();
    for (int i = 0; position >= 0 && i < indexes.size(); i++) {
      Index index = indexes.get(i);
      byte[] key = keys.get(i).of(decode(tail, (int) position), 0);
      indexes.set(i, index.withRecent(index.recent().minus(key, rowId)));
    }
    return true;
  }

  private Batch decode(Tail rows, int position) {
    if (decoded == null) {
      decoded = new TailBatch(table, IntStream.range(0, table.columns().size()).toArray());
    }
    return decoded.show(rows, new int[] {position}, 1);
  }

  /** The changed table. */
  public Table finish() {
    return table.withTail(tail, indexes).withDeletions(deleted.finish());
  }
}
