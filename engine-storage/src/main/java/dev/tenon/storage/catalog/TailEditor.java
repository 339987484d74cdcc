package dev.tenon.storage.catalog;

import dev.tenon.core.vector.Batch;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.btree.MemoryTree;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.page.RowCodec;
import java.util.List;

/** Adds rows to a table's tail and deletes rows, keeping its indexes in step. It writes no page. */
public final class TailEditor {
  private final PageFile file;
  private final Table table;
  private final Deletions.Cursor deleted;
  private final MemoryTree[] recent;
  private final KeyBytes keys = new KeyBytes();
  private Tail tail;

  public TailEditor(PageFile file, Table table) {
    this.file = file;
    this.table = table;
    this.deleted = table.deleted(file);
    this.recent = new MemoryTree[table.indexes().size()];
    for (int i = 0; i < recent.length; i++) {
      recent[i] = table.indexes().get(i).recent();
    }
    this.tail = table.tail();
  }

  /** Adds a row of exactly the table's types. */
  public void add(Batch rows, int row) {
    add(RowCodec.encode(rows, row));
  }

  /** Adds a row as {@link RowCodec} wrote it. */
  public void add(byte[] row) {
    for (int i = 0; i < recent.length; i++) {
      byte[] key = key(i, row);
      table.indexes().get(i).checkKeyFits(key.length, file.pageBytes());
      recent[i] = recent[i].plus(key, table.contents().rows() + tail.size());
    }
    tail = tail.plus(row);
  }

  private byte[] key(int place, byte[] row) {
    Index index = table.indexes().get(place);
    return keys.ofRow(row, table.columns(), index.columns(), index.orders());
  }

  /** Returns whether the row was live. */
  public boolean delete(long rowId) {
    if (!deleted.add(rowId)) {
      return false;
    }
    long position = rowId - table.contents().rows();
    for (int i = 0; position >= 0 && i < recent.length; i++) {
      recent[i] = recent[i].minus(key(i, tail.row((int) position)), rowId);
    }
    return true;
  }

  /** The changed table. */
  public Table finish() {
    Index[] indexes = new Index[recent.length];
    for (int i = 0; i < indexes.length; i++) {
      indexes[i] = table.indexes().get(i).withRecent(recent[i]);
    }
    return table.withTail(tail, List.of(indexes)).withDeletions(deleted.finish());
  }
}
