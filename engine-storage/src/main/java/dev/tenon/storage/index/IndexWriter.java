package dev.tenon.storage.index;

import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.btree.Entries;
import dev.tenon.storage.btree.MemoryTree;
import dev.tenon.storage.btree.TreeMerge;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.PageFormat;
import dev.tenon.storage.store.WriteTransaction;
import java.util.Arrays;
import java.util.List;

/** Adds entries to an index's pages, copying on write. */
public final class IndexWriter extends IndexPages {
  private final WriteTransaction transaction;
  private final RangeSet<Integer> pages;

  private IndexWriter(WriteTransaction transaction, Table table, Index index) {
    super(transaction.store(), table, index, transaction.io(), true);
    this.transaction = transaction;
    this.pages = TreeRangeSet.create(index.pages());
  }

  /**
   * An index with more stored entries, and none in memory. Their rows must follow all that it has.
   */
  public static Index add(
      Worker worker, WriteTransaction transaction, Table table, Index index, Entries added) {
    IndexWriter writer = new IndexWriter(transaction, table, index);
    int nodeBytes = writer.file.pageBytes() - PageFormat.TRAILER_BYTES;
    long root =
        new TreeMerge(
                worker,
                writer,
                nodeBytes,
                added,
                table.deleted(writer.file)::contains,
                writer::drop)
            .into(index.root());
    return new Index(
        index.name(),
        index.kind(),
        index.columns(),
        index.orders(),
        root,
        ImmutableRangeSet.copyOf(writer.pages),
        MemoryTree.EMPTY);
  }

  @Override
  public long write(Worker worker, byte[] node, boolean leaf) {
    int number = transaction.allocateMetadata(1);
    pages.add(Range.closedOpen(number, number + 1));
    file.write(worker, access, number, List.of(Arrays.copyOf(node, file.pageBytes())))
        .await(worker);
    return number;
  }

  private void drop(long number) {
    pages.remove(Range.closedOpen((int) number, (int) number + 1));
    transaction.dropMetadata((int) number);
  }
}
