package dev.tenon.storage.table;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.text.Utf8;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import dev.tenon.storage.catalog.Deletions;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.TableContents;
import dev.tenon.storage.catalog.TailBatch;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.file.PageList;
import dev.tenon.storage.page.PageFormat;
import dev.tenon.storage.store.WriteTransaction;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Rows picked evenly from a table. The planner tries conditions on them, which tells it of frequent
 * values, patterns and columns that go together, with no model of any of them.
 */
public final class TableSample {
  private static final int ROWS = Batch.CAPACITY;

  /** A sample is drawn from this many pages, which bounds what drawing it reads. */
  private static final int SOURCE_PAGES = 256;

  /** A table of so few pages is its own sample. */
  private static final int SMALL_TABLE_PAGES = 4;

  /** A sample is drawn again when this share of its table has changed. */
  private static final double STALE_SHARE = 0.2;

  /** Keeps the sample a small share of even a small table. */
  private static final int MIN_ROWS_PER_SAMPLED_ROW = 16;

  private static final int MAX_ROW_TEXT_BYTES = 1024;

  private TableSample() {}

  /** The sample: at most one batch, which may be empty. */
  public static Batch read(PageFile file, Table table) {
    MetadataPages reader =
        new MetadataPages(file, table.label(), table.types(), table.contents().added());
    Selection selection = new Selection(table.types());
    Deletions.Cursor deleted = table.deleted(file);
    RowBuffer rows = new RowBuffer(table.types());
    double share = 1;
    if (table.contents().pages() <= SMALL_TABLE_PAGES) {
      PageList pages = Directory.allPages(file, table);
      for (int position = 0; position < pages.size(); position++) {
        Batch page = reader.read(pages.numbers()[position]);
        int[] live = new int[page.size()];
        rows.append(
            selection.of(
                page, live, deleted.selectLive(pages.firstRowId(position), page.size(), live)));
      }
    } else {
      table.contents().sample().forEach(page -> rows.append(reader.read(page)));
      share = Math.max(1.0, rows.size()) / table.contents().rows();
    }
    int tail = table.tail().size();
    int[] fromTail =
        Arrays.stream(
                pick(
                    tail,
                    (int) Math.min(2 * ROWS, Math.round(tail * share)),
                    new SplittableRandom(0)))
            .filter(position -> !deleted.contains(table.contents().rows() + position))
            .toArray();
    rows.append(
        new TailBatch(table, IntStream.range(0, table.columns().size()).toArray())
            .show(table.tail(), fromTail, fromTail.length));
    if (rows.size() <= ROWS) {
      return rows;
    }
    return RowBuffer.copyOf(
        selection.of(rows, pick(rows.size(), ROWS, new SplittableRandom(0)), ROWS));
  }

  /** Draws the sample of a table again, if enough rows have come or gone since the last time. */
  public static Table refresh(Worker worker, WriteTransaction transaction, Table table) {
    TableContents contents = table.contents();
    long changes = contents.rows() + table.deletions().count();
    if (contents.pages() <= SMALL_TABLE_PAGES
        || (!contents.sample().isEmpty()
            && changes - contents.sampledChanges() < table.rows() * STALE_SHARE)) {
      return table;
    }
    contents.sample().forEach(transaction::dropMetadata);
    PageFile file = transaction.store().file();
    MetadataPages pages =
        new MetadataPages(file, table.label(), table.types(), table.contents().added());
    return table.withContents(
        contents.withSample(pages.write(worker, transaction, draw(file, table, pages)), changes));
  }

  private static Batch draw(PageFile file, Table table, MetadataPages pages) {
    SplittableRandom random = new SplittableRandom(table.rows());
    PageList all = Directory.allPages(file, table);
    int[] numbers = all.numbers();
    Deletions.Cursor deleted = table.deleted(file);
    int[] sources = pick(numbers.length, Math.min(numbers.length, SOURCE_PAGES), random);
    long wanted = Math.min(ROWS, table.rows() / MIN_ROWS_PER_SAMPLED_ROW);
    RowBuffer sample = new RowBuffer(table.types());
    Selection selection = new Selection(table.types());
    int longest = longestString(file, table);
    long tried = 0;
    for (int i = 0; i < sources.length; i++) {
      Batch page = pages.read(numbers[sources[i]]);
      int count = (int) Math.min(page.size(), wanted * (i + 1) / sources.length - tried);
      // A page of one row may have overflow; the shortening below would read all of it.
      if (count > 0 && page.size() > 1) {
        long firstId = all.firstRowId(sources[i]);
        int[] live =
            Arrays.stream(pick(page.size(), count, random))
                .filter(row -> !deleted.contains(firstId + row))
                .toArray();
        appendShortened(selection.of(page, live, live.length), longest, sample);
        tried += count;
      }
    }
    return sample;
  }

  /** Each sampled row must fit a page. It has already shared one, unless it has gained columns. */
  private static int longestString(PageFile file, Table table) {
    long strings = table.types().stream().filter(DataType::isText).count();
    int room = PageFormat.leastTextBytes(file.pageBytes(), table.columns().size());
    return table.contents().added().isEmpty()
        ? MAX_ROW_TEXT_BYTES
        : (int) Math.min(MAX_ROW_TEXT_BYTES, room / Math.max(1, strings));
  }

  /** Cuts long strings, so that the sample stays small. */
  private static void appendShortened(Batch rows, int longest, RowBuffer sample) {
    int first = sample.size();
    sample.append(rows);
    for (int column = 0; column < rows.types().size(); column++) {
      Vector vector = sample.column(column);
      for (int row = first; vector.type().isText() && row < sample.size(); row++) {
        int offset = Text.offset(vector.values()[row]);
        int length = Text.length(vector.values()[row]);
        int kept = Math.min(length, longest);
        while (kept < length && Utf8.isContinuation(vector.bytes()[offset + kept])) {
          kept--;
        }
        vector.values()[row] = Text.reference(offset, kept);
      }
    }
  }

  /**
   * One number at random from each of {@code count} equal stretches of those below {@code size}.
   */
  private static int[] pick(int size, int count, SplittableRandom random) {
    int[] picks = new int[count];
    for (int i = 0; i < count; i++) {
      picks[i] =
          random.nextInt((int) ((long) size * i / count), (int) ((long) size * (i + 1) / count));
    }
    return picks;
  }
}
