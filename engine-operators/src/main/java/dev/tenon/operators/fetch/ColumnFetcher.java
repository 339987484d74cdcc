package dev.tenon.operators.fetch;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.sort.RowSorter;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.storage.file.PageStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;

/** Fetches one table's columns for a memory-load of rows, reading each page it needs once. */
final class ColumnFetcher {
  /** A worker is not worth waking for fewer pages. */
  private static final int MIN_PAGES_PER_WORKER = 2;

  private final TablePages table;
  private final List<DataType> types;
  private final RowSorter sorter;
  private final Lane[] lanes;
  private final RowBuffer sorted;

  /** The ids to fetch, each once; then, for NULL, comes one row of NULLs. */
  private long[] ids = {};

  private int count;

  /** Each row's place among those. */
  private int[] places = {};

  private List<Visit> visits = List.of();
  private int used;
  private boolean hasNulls;

  /** The last page of the load before, which the next one often begins with. */
  private byte[] keptPage = {};

  private int keptPosition = -1;

  ColumnFetcher(TablePages table, int workers) {
    this.table = table;
    this.types = table.source().types();
    this.sorter = new RowSorter(List.of(new SortKey(table.source().rowIdColumn(), false, false)));
    this.lanes = new Lane[Math.min(workers, table.workers())];
    Arrays.setAll(lanes, lane -> new Lane());
    this.sorted = lanes[0].values;
  }

  /** A stretch of the ids that lie in one page. */
  private record Visit(int position, int from, int to) {}

  /** Finding and opening a page, and each column in it, misses the processor's caches. */
  static int probesPerVisit(int columns) {
    return 8 + 2 * columns;
  }

  /** The first step: works out which pages the rows need, in page order if asked. It reads none. */
  void arrange(Worker worker, Batch rows, boolean inPageOrder) {
    Vector given = rows.column(table.source().rowIdColumn());
    long[] values = given.values();
    int size = rows.size();
    if (places.length < size) {
      places = new int[size];
      ids = new long[size];
    }
    int[] order = inPageOrder && !ascend(given, size) ? sorter.sort(worker, rows) : null;
    // Values that were fetched in another order are gathered back from all over the load.
    worker.charge(order == null ? Work.READ_VALUE : Work.PROBE_ROW, size);
    count = 0;
    for (int i = 0; i < size; i++) {
      int row = order == null ? i : order[i];
      if (!given.isNull(row) && (count == 0 || ids[count - 1] != values[row])) {
        ids[count++] = values[row];
      }
      places[row] = count - 1;
    }
    hasNulls = given.nulls() != null;
    for (int row = 0; hasNulls && row < size; row++) {
      places[row] = given.isNull(row) ? count : places[row];
    }
    visits = visits();
  }

  private static boolean ascend(Vector ids, int size) {
    long[] values = ids.values();
    boolean ascending = ids.nulls() == null;
    for (int row = 1; ascending && row < size; row++) {
      ascending = values[row - 1] <= values[row];
    }
    return ascending;
  }

  /** In place of the second step, reads the pages one by one in whatever order the rows ask. */
  void readAsAsked(Worker worker) {
    lanes[0].values.clear();
    used = 1;
    for (int i = 0; i < visits.size(); i++) {
      if (i == 0 && visits.get(0).position == keptPosition) {
        lanes[0].copy(worker, keptPage, visits.get(0));
      } else {
        lanes[0].read(worker, visits.subList(i, i + 1), i == visits.size() - 1);
      }
    }
  }

  /** The second step: copies the columns from those pages, a stretch of them for each lane. */
  void read(Worker worker) {
    Arrays.stream(lanes).forEach(lane -> lane.values.clear());
    boolean kept = !visits.isEmpty() && visits.get(0).position == keptPosition;
    if (kept) {
      lanes[0].copy(worker, keptPage, visits.get(0));
    }
    List<Visit> unread = visits.subList(kept ? 1 : 0, visits.size());
    used = Math.max(1, Math.min(lanes.length, unread.size() / MIN_PAGES_PER_WORKER));
    worker.forEach(
        used,
        used,
        (reader, i) ->
            lanes[i].read(
                reader,
                unread.subList(
                    (int) ((long) unread.size() * i / used),
                    (int) ((long) unread.size() * (i + 1) / used)),
                i == used - 1));
  }

  /** The third step: puts the lanes' values together. */
  void collect() {
    for (int i = 1; i < used; i++) {
      sorted.append(lanes[i].values);
    }
    if (hasNulls) {
      int row = sorted.extend(1);
      IntStream.range(0, types.size()).forEach(column -> sorted.column(column).setNull(row));
    }
  }

  /** One worker's view of the fetched columns, in the order that the rows came in. */
  final class View {
    private final Selection selection = new Selection(types);
    private int[] rows = {};

    Batch of(int from, int size) {
      rows = rows.length < size ? new int[size] : rows;
      System.arraycopy(places, from, rows, 0, size);
      return selection.of(sorted, rows, size);
    }
  }

  private List<Visit> visits() {
    List<Visit> found = new ArrayList<>();
    for (int from = 0, to; from < count; from = to) {
      int position = table.positionOf(ids[from]);
      long first = table.firstRowId(position);
      long end = table.endRowId(position);
      to = from + 1;
      while (to < count && ids[to] >= first && ids[to] < end) {
        to++;
      }
      found.add(new Visit(position, from, to));
    }
    return found;
  }

  private final class Lane {
    final RowBuffer values = new RowBuffer(types);
    private final TablePages.Cursor cursor = table.new Cursor();
    private final Selection selection = new Selection(types);
    private final int[] inPage = new int[Batch.CAPACITY];

    void read(Worker worker, List<Visit> stretch, boolean keepLast) {
      IntSupplier indexes = PageStream.first(stretch.size());
      Iterator<Visit> arrived = stretch.iterator();
      cursor.read(
          worker,
          () -> {
            int index = indexes.getAsInt();
            return index < 0 ? index : stretch.get(index).position;
          },
          (position, page) -> {
            copy(worker, page, arrived.next());
            if (keepLast && !arrived.hasNext()) {
              keptPage = table.keepsPages() ? page : page.clone();
              keptPosition = position;
            }
          });
    }

    void copy(Worker worker, byte[] page, Visit visit) {
      Batch rows = cursor.open(worker, page);
      long firstId = table.firstRowId(visit.position);
      for (int from = visit.from; from < visit.to; from += Batch.CAPACITY) {
        int size = Math.min(Batch.CAPACITY, visit.to - from);
        for (int i = 0; i < size; i++) {
          inPage[i] = (int) (ids[from + i] - firstId);
        }
        values.append(selection.of(rows, inPage, size));
      }
      int copied = visit.to - visit.from;
      worker.charge(Work.PROBE_ROW, probesPerVisit(types.size()));
      worker.charge(Work.COPY_VALUE, (long) copied * types.size());
      worker.charge(Work.COPY_BYTE, (long) (copied * table.source().textBytes()));
    }
  }
}
