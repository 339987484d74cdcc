package dev.tenon.operators.fetch;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.scan.TableReader;
import dev.tenon.storage.catalog.Tail;
import dev.tenon.storage.catalog.TailBatch;
import dev.tenon.storage.file.PageList;
import dev.tenon.storage.file.PageSource;
import dev.tenon.storage.file.PageStream;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.page.PageView;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The pages of one table that a fetch reads from. */
final class TablePages {
  /** Stands for the bytes of the tail, which has none. */
  private static final byte[] TAIL = {};

  private final FetchOperator.Source source;
  private final TableReader reader;
  private final PageList pages;
  private final boolean seeks;
  private final int workers;

  TablePages(OperatorRun run, FetchOperator.Source source) {
    this.source = source;
    this.reader = new TableReader(run, source.table());
    this.pages = reader.pages(List.of());
    // Readers of different stretches would pull a disk's head back and forth.
    this.seeks = run.execution().store().profile(source.table().device()).seeks();
    this.workers = reader.reserveWindows(seeks ? 1 : run.workers(), source.columns().size());
  }

  /** Whether a page that a cursor has visited stays as it is afterwards. */
  boolean keepsPages() {
    return reader.caches(pages);
  }

  boolean seeks() {
    return seeks;
  }

  FetchOperator.Source source() {
    return source;
  }

  /** The table's pages, and then its tail as one more. */
  int positions() {
    return pages.size() + 1;
  }

  int positionOf(long rowId) {
    return rowId < firstRowId(pages.size()) ? pages.positionOf(rowId) : pages.size();
  }

  long firstRowId(int position) {
    return position < pages.size() ? pages.firstRowId(position) : source.table().contents().rows();
  }

  /** How many workers have room to read at once. */
  int workers() {
    return workers;
  }

  /** The id after a page's last row. */
  long endRowId(int position) {
    return position < pages.size() ? firstRowId(position + 1) : source.table().rowIds();
  }

  /** One worker's means of reading. */
  final class Cursor {
    private final PageSource stream =
        reader.stream(pages, List.of(), source.columns(), (position, page) -> true);
    private final PageView view =
        new PageView(
            source.table().contents().added(),
            (first, target, offset, length) ->
                reader.overflow(requireNonNull(this.worker)).read(first, target, offset, length));
    private final PageBatch batch =
        new PageBatch(view, source.table().types(), Ints.toArray(source.columns()));
    private @Nullable Worker worker;

    /** Visits some pages, in order. */
    void read(Worker current, IntSupplier positions, PageStream.Visitor visitor) {
      boolean[] tailWanted = {false};
      stream.forEach(
          current,
          () -> {
            int position = tailWanted[0] ? -1 : positions.getAsInt();
            tailWanted[0] |= position == pages.size();
            return tailWanted[0] ? -1 : position;
          },
          visitor);
      if (tailWanted[0]) {
        visitor.visit(pages.size(), TAIL);
      }
    }

    /** The fetched columns of all rows of a page. */
    Batch open(Worker current, byte[] page) {
      if (page.length == TAIL.length) {
        Tail tail = source.table().tail();
        return new TailBatch(source.table(), Ints.toArray(source.columns()))
            .show(tail, IntStream.range(0, tail.size()).toArray(), tail.size());
      }
      worker = current;
      view.open(page);
      batch.show(0, 0, view.rows());
      return batch;
    }
  }
}
