package dev.tenon.storage.column;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.LazyBatch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Vector;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.file.CacheUse;
import dev.tenon.storage.file.Derived;
import dev.tenon.storage.file.PageAccess;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.file.PageList;
import dev.tenon.storage.file.PageStream;
import dev.tenon.storage.page.AddedColumn;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.page.PageView;
import dev.tenon.storage.statistics.ColumnStatistics;
import dev.tenon.storage.table.Directory;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One worker's view of a block of a table: {@link #PAGES} of its row pages, shown a batch at a
 * time.
 *
 * <p>A column that is wanted for many of the rows is made compact, and kept in the cache for all
 * later scans. One that is wanted for few is taken from the pages. Pages are read only when either
 * needs them, so a scan of cached columns does not need its table to fit the cache.
 */
public final class ColumnBlock extends LazyBatch {
  public static final int PAGES = 32;

  /**
   * A column is made compact once more than one row in so many has been asked for, by one scan or
   * several.
   */
  private static final int DENSE_SHARE = 24;

  private final Worker worker;
  private final PageFile file;
  private final Table table;
  private final PageList all;
  private final int[] columns;
  private final PageStream stream;
  private final @Nullable CachedColumn[] compact;

  private final @Nullable Tally[] scattered;

  private final byte[] @Nullable [] pages = new byte[PAGES][];
  private final PageView view;
  private final Map<DataType, Vector> parts = new HashMap<>();
  private final Map<DataType, RowBuffer> wholes = new HashMap<>();
  private long[] codes = Scratch.NO_LONGS;
  private int firstPage;
  private int endPage;
  private long firstRowId;
  private int blockRows;
  private int first;
  private boolean loaded;

  /**
   * Takes a table without long strings, and the columns to show, among which may be {@link
   * PageBatch#ROW_ID}.
   */
  public ColumnBlock(
      Worker worker,
      PageFile file,
      PageAccess access,
      CacheUse cacheUse,
      Table table,
      int[] columns) {
    super(table.types(columns));
    this.worker = worker;
    this.file = file;
    this.table = table;
    this.all = Directory.allPages(file, table);
    this.columns = columns;
    this.view =
        new PageView(
            table.contents().added(),
            (page, target, offset, length) -> {
              throw new IllegalStateException("a table with long strings is read by its pages");
            });
    this.stream = new PageStream(file, access, cacheUse, all.numbers(), PAGES);
    this.compact = new CachedColumn[columns.length];
    this.scattered = new Tally[columns.length];
  }

  /**
   * How many of a column's values all scans have taken from a block's pages. A race only loses
   * counts.
   */
  private static final class Tally implements Derived {
    int rows;

    @Override
    public int memoryBytes() {
      return Integer.BYTES;
    }
  }

  /** About what a column takes in the cache. */
  public static double compactBytes(Table table, int column) {
    ColumnStatistics values = table.contents().statistics().get(column);
    double rows = table.contents().rows();
    if (table.columns().get(column).type().isText()) {
      return values.distinct() < 1 << Byte.SIZE ? rows : values.textBytes() + rows * Integer.BYTES;
    }
    double span = values.hasRange() ? (double) values.max() - values.min() : Long.MAX_VALUE;
    return rows
        * (span < 1 << Byte.SIZE
            ? Byte.BYTES
            : span < 1 << Character.SIZE
                ? Character.BYTES
                : span < Integer.MAX_VALUE ? Integer.BYTES : Long.BYTES);
  }

  /** Moves to the block with some number. */
  public void open(int block) {
    firstPage = block * PAGES;
    endPage = Math.min(all.size(), firstPage + PAGES);
    firstRowId = all.firstRowId(firstPage);
    blockRows = (int) (endRowId(endPage - 1) - firstRowId);
    loaded = false;
    Arrays.fill(pages, null);
    for (int i = 0; i < columns.length; i++) {
      Derived known =
          columns[i] == PageBatch.ROW_ID ? null : file.derived(lastPageNumber(), columns[i]);
      compact[i] = known instanceof CachedColumn values ? values : null;
      scattered[i] = known instanceof Tally tally ? tally : null;
      for (AddedColumn added : table.contents().added()) {
        if (added.column() == columns[i] && firstRowId + blockRows <= added.rows()) {
          compact[i] = new ConstantColumn(added);
        }
      }
    }
  }

  /** The id after those of the rows of the page at a position of the table. */
  public long endRowId(int position) {
    return position + 1 < all.size() ? all.firstRowId(position + 1) : table.contents().rows();
  }

  /** The page's contents settle all rows before it in its table, so it can stand for the block. */
  private int lastPageNumber() {
    return all.numbers()[endPage - 1];
  }

  /** Shows consecutive rows of the block. */
  public void show(long rowId, int count) {
    first = (int) (rowId - firstRowId);
    advance(count);
  }

  @Override
  protected void load(int column, Vector target) {
    CachedColumn values = compact(column, size());
    if (values != null) {
      values.read(first, size(), target);
    } else {
      scatter(column, Selection.ALL_ROWS, size(), target);
    }
  }

  @Override
  protected void load(int column, int[] rows, int count, Vector target) {
    CachedColumn values = compact(column, count);
    if (values != null) {
      values.gather(first, rows, count, target);
    } else {
      scatter(column, rows, count, target);
    }
  }

  private @Nullable CachedColumn compact(int column, int wanted) {
    if (compact[column] == null && columns[column] != PageBatch.ROW_ID) {
      Tally tally = scattered[column];
      if (tally == null) {
        tally = new Tally();
        scattered[column] = tally;
        file.keepDerived(lastPageNumber(), columns[column], tally);
      }
      tally.rows += wanted;
      if (tally.rows > blockRows / DENSE_SHARE) {
        CachedColumn built = build(columns[column], types().get(column));
        file.keepDerived(lastPageNumber(), columns[column], built);
        compact[column] = built;
      }
    }
    return compact[column];
  }

  private void scatter(int column, int[] rows, int count, Vector target) {
    long[] values = target.reset(count);
    if (columns[column] == PageBatch.ROW_ID) {
      for (int i = 0; i < count; i++) {
        values[i] = firstRowId + first + rows[i];
      }
      return;
    }
    long from = 0;
    long to = 0;
    for (int i = 0; i < count; i++) {
      long id = firstRowId + first + rows[i];
      if (id < from || id >= to) {
        int position = all.positionOf(id);
        view.open(page(position));
        from = all.firstRowId(position);
        to = from + view.rows();
      }
      view.copy(columns[column], (int) (id - from), target, i);
    }
  }

  private byte[] page(int position) {
    if (pages[position - firstPage] == null) {
      pages[position - firstPage] = file.cached(all.numbers()[position]);
    }
    if (pages[position - firstPage] == null) {
      loadPages();
    }
    return requireNonNull(pages[position - firstPage]);
  }

  /** The stream's window is a whole block, so its pages stay valid until the next. */
  private void loadPages() {
    if (!loaded) {
      int[] next = {firstPage};
      stream.forEach(
          worker,
          () -> next[0] < endPage ? next[0]++ : -1,
          (position, page) -> pages[position - firstPage] = page);
      loaded = true;
    }
  }

  private CachedColumn build(int column, DataType type) {
    loadPages();
    worker.charge(Work.ENCODE_VALUE, blockRows);
    if (type.isText()
        && table.contents().statistics().get(column).distinct() < table.contents().rows() / 2.0) {
      codes = Scratch.fit(codes, blockRows);
      CodedText.Builder coded = new CodedText.Builder(type, codes, blockRows);
      if (forEachPart(column, type, coded::add)) {
        return coded.build();
      }
    }
    RowBuffer whole = wholes.computeIfAbsent(type, any -> new RowBuffer(List.of(type)));
    whole.clear(blockRows);
    forEachPart(
        column,
        type,
        (part, count) -> {
          whole.column(0).append(whole.extend(count), part, count);
          return true;
        });
    return type.isText()
        ? new PlainText(whole.column(0), blockRows)
        : new NumberColumn(whole.column(0), blockRows);
  }

  /** Visits a column's values in order, and returns false if the visitor did. */
  private boolean forEachPart(int column, DataType type, BiPredicate<Vector, Integer> visitor) {
    Vector part = parts.computeIfAbsent(type, Vector::new);
    for (int position = firstPage; position < endPage; position++) {
      view.open(page(position));
      for (int row = 0; row < view.rows(); row += Batch.CAPACITY) {
        int count = Math.min(Batch.CAPACITY, view.rows() - row);
        view.read(column, row, count, part);
        if (!visitor.test(part, count)) {
          return false;
        }
      }
    }
    return true;
  }
}
