package dev.tenon.operators.join.table;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Vector;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Hash indexes of one block of build rows, each by the join's keys and some more columns. */
final class ColumnIndexes {
  private final Batch rows;
  private final int keyColumns;
  private final Map<List<Integer>, HashIndex> indexes = new HashMap<>();

  /** The probe rows that a look-up found, and the first build row of each one's chain. */
  static final class Found {
    final int[] probeRows;
    final int[] heads;
    int[] next = {};
    int count;

    Found(int size) {
      probeRows = new int[size];
      heads = new int[size];
    }

    void retain(IntPredicate probeRow) {
      int all = count;
      count = 0;
      for (int i = 0; i < all; i++) {
        probeRows[count] = probeRows[i];
        heads[count] = heads[i];
        count += probeRow.test(probeRows[i]) ? 1 : 0;
      }
    }
  }

  ColumnIndexes(Batch rows, int keyColumns) {
    this.rows = rows;
    this.keyColumns = keyColumns;
  }

  Batch rows() {
    return rows;
  }

  /**
   * Looks up the probe rows' keys, with a value for each of some build columns. NULL equals NULL.
   */
  Found find(Worker worker, Batch probe, List<Integer> buildColumns, List<Vector> values) {
    HashIndex index = index(worker, buildColumns);
    Found found = new Found(probe.size());
    worker.charge(Work.PROBE_ROW, probe.size());
    found.count =
        index.find(keysThen(probe, values), found.probeRows, found.heads, new long[probe.size()]);
    found.next = index.next;
    return found;
  }

  private synchronized HashIndex index(Worker worker, List<Integer> columns) {
    return indexes.computeIfAbsent(
        columns,
        any -> {
          HashIndex index =
              new HashIndex(
                  keysThen(rows, columns.stream().map(rows::column).toList()),
                  keyColumns + columns.size(),
                  false);
          worker.charge(Work.INSERT_ROW, rows.size());
          index.insert(0, rows.size());
          return index;
        });
  }

  private Batch keysThen(Batch source, List<Vector> more) {
    List<Vector> vectors =
        Stream.concat(IntStream.range(0, keyColumns).mapToObj(source::column), more.stream())
            .toList();
    ComposedBatch keys = new ComposedBatch(vectors.stream().map(Vector::type).toList());
    keys.setSize(source.size());
    for (int column = 0; column < vectors.size(); column++) {
      keys.set(column, vectors.get(column));
    }
    return keys;
  }
}
