package dev.tenon.operators.scan;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.btree.Entries;
import dev.tenon.storage.btree.KeyValues;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.table.RowReader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Gathers entries of an index, and pushes their rows: from its keys alone, if they suffice. */
final class IndexedRows {
  private final OperatorRun run;
  private final Table table;
  private final Index index;
  private final IndexedColumns read;
  private final KeyValues key = new KeyValues();
  private final @Nullable RowBuffer ofKeys;
  private @Nullable RowReader rows;
  private @Nullable RowFilter filter;
  private long[] ids;
  private int count;

  IndexedRows(OperatorRun run, Table table, Index index, IndexedColumns read, int expectedRows) {
    this.run = run;
    this.table = table;
    this.index = index;
    this.read = read;
    this.ofKeys = read.ofKeys() == null ? null : new RowBuffer(read.types());
    this.ids = new long[expectedRows];
    if (ofKeys != null) {
      ofKeys.clear(expectedRows);
      run.note("rows read from", "the index alone");
    }
  }

  int count() {
    return count;
  }

  /** Whether it holds enough text to be worth pushing. */
  boolean isLarge() {
    return ofKeys != null
        && count % Long.SIZE == 0
        && ofKeys.memoryBytes() > TextPieces.MAX_TEXT_BYTES;
  }

  void add(Entries entry) {
    if (ofKeys == null) {
      add(entry.value());
      return;
    }
    int row = ofKeys.extend(1);
    int[] targets = requireNonNull(read.ofKeys());
    key.open(entry);
    for (int i = 0; i < targets.length; i++) {
      key.next(
          index.orders().get(i),
          table.columns().get(index.columns().get(i)).type().isText(),
          targets[i] < 0 ? null : ofKeys.column(targets[i]),
          row);
    }
    int id = Ints.indexOf(read.columns(), PageBatch.ROW_ID);
    if (id >= 0) {
      ofKeys.column(id).values()[row] = entry.value();
    }
    count++;
  }

  /** Adds a row that the keys do not suffice for. */
  void add(long id) {
    if (count == ids.length) {
      ids = Arrays.copyOf(ids, 2 * count);
    }
    ids[count++] = id;
  }

  /** Puts rows that are to be fetched in their stored order, each once. */
  void sortDistinct() {
    if (ofKeys == null && count > 1) {
      Arrays.sort(ids, 0, count);
      int all = count;
      count = 1;
      for (int i = 1; i < all; i++) {
        ids[count] = ids[i];
        count += ids[i] == ids[count - 1] ? 0 : 1;
      }
    }
  }

  /** Pushes those that meet the condition, and starts afresh. */
  void push(Sink sink) {
    if (count == 0) {
      return;
    }
    Worker worker = run.worker();
    RowFilter test = filter == null ? read.filter(run) : filter;
    filter = test;
    if (ofKeys == null) {
      rows = rows == null ? read.reader(run, table) : rows;
      rows.fetch(worker, ids, count, (found, first) -> test.push(worker, found, sink));
    } else {
      new Slice(read.types()).forEach(ofKeys, found -> test.push(worker, found, sink));
      ofKeys.clear();
    }
    count = 0;
  }
}
