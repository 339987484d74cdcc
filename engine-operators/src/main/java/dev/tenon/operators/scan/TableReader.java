package dev.tenon.operators.scan;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.disklet.Disklet;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.column.ColumnBlock;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.device.FileDevice;
import dev.tenon.storage.file.CacheUse;
import dev.tenon.storage.file.MiniPageStream;
import dev.tenon.storage.file.PageAccess;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.file.PageList;
import dev.tenon.storage.file.PageSource;
import dev.tenon.storage.file.PageStream;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.page.Overflow;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.table.Directory;
import dev.tenon.storage.table.ValueRange;
import java.util.Collection;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;

/** An operator's way to a table's pages: it sizes the workers' windows and chooses how to cache. */
public final class TableReader {
  /** Enough to keep a device busy, and little enough to stay in a core's cache. */
  public static final int MAX_WINDOW_BYTES = 512 << 10;

  /** All windows of one scan together take at most this share of {@code memory_limit}. */
  private static final int BUDGET_SHARES = 16;

  private final OperatorRun run;
  private final Table table;
  private final PageFile file;
  private final PageAccess access;
  private final DeviceProfile device;
  private int windowPages = 1;

  public TableReader(OperatorRun run, Table table) {
    this.run = run;
    this.table = table;
    this.file = run.execution().store().file();
    this.access = Directory.reading(file, table, run.execution().store().access(table, run.io()));
    this.device = run.execution().store().profile(table.device());
  }

  public PageList pages(List<ValueRange> ranges) {
    return new Directory(file, table).pages(ranges);
  }

  /** Reserves a window and vectors for each worker, and returns how many workers memory allows. */
  public int reserveWindows(int wanted, int columns) {
    long shareBytes = run.execution().memory().budgetBytes() / BUDGET_SHARES;
    long vectorBytes = vectorBytes(table, columns);
    int workers =
        (int) Math.max(1, Math.min(wanted, 2 * shareBytes / (2L * file.pageBytes() + vectorBytes)));
    // A tape is read forward, by one stream.
    workers = device.isTape() ? 1 : workers;
    // Half a window is in flight, and those of all workers together should reach every disk.
    long stripedBytes = 2L * device.disks() * device.stripeBytes() / workers;
    long windowBytes = Math.min(Math.max(MAX_WINDOW_BYTES, stripedBytes), shareBytes / workers);
    windowPages =
        (int)
            Math.max(
                1, Math.min(table.contents().pages(), Math.max(2, windowBytes / file.pageBytes())));
    windowPages = readsAhead() ? windowPages : 1;
    run.reserve("the scan of " + table.name())
        .grow(workers * ((long) windowPages * file.pageBytes() + vectorBytes));
    return workers;
  }

  /**
   * How a scan shares out its pages. Where a head must seek, the runs are single pages: each worker
   * then takes the pages just after those last asked for, and the head only moves forward.
   */
  JumpSchedule schedule(int pages, int workers) {
    Settings settings = run.execution().settings();
    boolean fixed = settings.get(Settings.SCAN_ASSIGNMENT).equals("fixed");
    int runPages = settings.get(Settings.SCAN_RUN_PAGES);
    boolean forward = runPages == 0 && device.seeks() && !fixed;
    if (runPages == 0) {
      long blockBytes = settings.get(Settings.SCAN_BLOCK_SIZE);
      runPages =
          forward
              ? 1
              : JumpSchedule.jump(table.contents().pages(), file.pageBytes(), blockBytes, workers);
    }
    if (run.execution().isProfiled()) {
      run.note(
          forward ? "forward scan" : "DaC Scan",
          "run length "
              + runPages
              + ", workers "
              + workers
              + (fixed ? ", fixed" : ", dynamic")
              + " assignment");
    }
    return new JumpSchedule(pages, workers, runPages, fixed);
  }

  /**
   * A stream for one worker. Of a PAX table that is not to be cached, it reads only the mini-pages
   * in use, unless the device must seek for each.
   *
   * @param tested the table's columns that conditions read; a row id among them is ignored
   * @param used those that are needed of the pages that pass
   */
  public PageSource stream(
      PageList pages,
      Collection<Integer> tested,
      Collection<Integer> used,
      MiniPageStream.PageTest anyRowPasses) {
    CacheUse cacheUse = CacheUse.BYPASS;
    if (run.execution().settings().get(Settings.PAGE_CACHE)) {
      cacheUse = caches(pages) ? CacheUse.KEEP : CacheUse.LOOK;
    }
    if (cacheUse == CacheUse.KEEP || !readsMiniPages(table, device)) {
      // A plain file is read by the worker itself, so reading ahead would only push pages out of
      // the core's cache.
      boolean isPlain = run.execution().store().device(table.device()) instanceof FileDevice;
      return new PageStream(file, access, cacheUse, pages.numbers(), isPlain ? 1 : windowPages);
    }
    run.note("FlashScan", "only the mini-pages in use");
    List<Integer> first =
        tested.stream().filter(column -> column != PageBatch.ROW_ID).distinct().sorted().toList();
    List<Integer> others =
        used.stream()
            .filter(column -> column != PageBatch.ROW_ID && !first.contains(column))
            .distinct()
            .sorted()
            .toList();
    MiniPageStream.Columns columns =
        new MiniPageStream.Columns(table.columns().size(), first, others, anyRowPasses);
    return new MiniPageStream(file, access, cacheUse, pages.numbers(), windowPages, columns);
  }

  /** One worker's view of the blocks that hold some pages. */
  ColumnBlock block(Worker worker, PageList pages, int[] columns) {
    return new ColumnBlock(
        worker, file, access, caches(pages) ? CacheUse.KEEP : CacheUse.LOOK, table, columns);
  }

  /** Whether streams of some pages put them in the cache. */
  public boolean caches(PageList pages) {
    return run.execution().settings().get(Settings.PAGE_CACHE) && file.fitsCache(pages.size());
  }

  private boolean readsAhead() {
    return run.execution().settings().get(Settings.READ_AHEAD);
  }

  private static long vectorBytes(Table table, int columns) {
    long rowsPerBatch =
        Math.min(Batch.CAPACITY, table.rows() / Math.max(1, table.contents().pages()));
    return 2 * rowsPerBatch * Long.BYTES * columns;
  }

  private static int diskletWindowPages(DeviceProfile device, int pageBytes) {
    long bytes = Math.min(MAX_WINDOW_BYTES, device.activeDisks().memoryBytes() / BUDGET_SHARES);
    return (int) Math.max(2, bytes / pageBytes);
  }

  static long diskletBytes(Table table, int columns, DeviceProfile device, int pageBytes) {
    return (long) diskletWindowPages(device, pageBytes) * pageBytes + vectorBytes(table, columns);
  }

  /**
   * Reads those of some pages that begin on a disklet's own disk. The host's cache is out of its
   * reach.
   */
  void readOwnPages(Disklet disklet, PageList pages, int columns, PageStream.Visitor visitor) {
    int pageBytes = file.pageBytes();
    int[] numbers = pages.numbers();
    PrimitiveIterator.OfInt own =
        IntStream.range(0, numbers.length)
            .filter(
                at ->
                    (long) numbers[at] * pageBytes / device.stripeBytes() % device.disks()
                        == disklet.disk())
            .iterator();
    disklet.memory().grow(diskletBytes(table, columns, device, pageBytes));
    int window = readsAhead() ? diskletWindowPages(device, pageBytes) : 1;
    new PageStream(file, access, CacheUse.BYPASS, numbers, window)
        .forEach(disklet, () -> own.hasNext() ? own.nextInt() : -1, visitor);
  }

  /** Whether a table's columns are read apart from each other. */
  public static boolean readsMiniPages(Table table, DeviceProfile device) {
    return table.layout() == Layout.PAX && !device.seeks();
  }

  public Overflow.Reader overflow(Worker worker) {
    return file.blobReader(() -> worker, access);
  }
}
