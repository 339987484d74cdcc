package dev.tenon.operators.join.table;

import com.google.common.base.Suppliers;
import com.google.common.math.IntMath;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.operators.filter.BloomFilter;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.filter.KeyBitmap;
import dev.tenon.operators.filter.KeyFilter;
import dev.tenon.operators.join.BuildBlock;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.PairSearch;
import dev.tenon.operators.pipeline.Sink;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A block of build rows, indexed by key if the join has one. Once made, workers may share it. */
public final class JoinTable {
  /**
   * What a row needs beyond its values: up to three slots, its link, its hash and its flag. The
   * same room serves first for the copy of one column while the rows are gathered together.
   */
  public static final int ROW_OVERHEAD_BYTES = 25;

  /** A bitmap and its ranks of this many bits a row take no more memory than a hash table. */
  private static final int DENSE_BITS_PER_ROW = 80;

  /** A bitmap of up to this many bits stays in a core's cache, so it beats a Bloom filter. */
  private static final int CACHED_BITMAP_BITS = 1 << 23;

  /** Probe rows in key order walk through a bitmap, so there it need not stay in the cache. */
  private static final int WALKED_BITS_PER_PROBE_ROW = 64;

  private static final int FINISH_MORSEL_ROWS = 8 * Batch.CAPACITY;

  private final JoinRun join;
  private final BuildBlock block;
  private final @Nullable KeyIndex index;
  private final @Nullable KeyBitmap indexedKeys;
  private final Supplier<Boolean> hasLongChains;
  private final AtomicReference<@Nullable PairIndex> pairIndex;

  public JoinTable(JoinRun join, Worker worker, int workers, Batch rows) {
    this.join = join;
    this.block = new BuildBlock(join.kind(), rows);
    if (rows instanceof RowBuffer own) {
      own.freeze();
    }
    boolean exact = hasNumberKey(join);
    indexedKeys = exact ? bitmap(0, (long) rows.size() * DENSE_BITS_PER_ROW) : null;
    SlotIndex chains;
    if (indexedKeys != null) {
      chains = new RankIndex(rows.column(0).values(), rows.size(), indexedKeys);
    } else {
      chains =
          join.keyColumns() == 0 || rows.size() == 0
              ? null
              : new HashIndex(rows, join.keyColumns(), exact);
    }
    if (chains != null) {
      chains.insertAll(worker, workers);
    }
    index = chains;
    hasLongChains = Suppliers.memoize(() -> chains == null || chains.hasLongChains());
    pairIndex = new AtomicReference<>();
  }

  /** A table of some rows that have been indexed in another way. */
  public JoinTable(JoinRun join, Batch rows, KeyIndex index) {
    this.join = join;
    this.block = new BuildBlock(join.kind(), rows);
    this.index = rows.size() == 0 ? null : index;
    this.indexedKeys = null;
    this.hasLongChains = Suppliers.memoize(index::hasLongChains);
    this.pairIndex = new AtomicReference<>();
  }

  /** Whether both inputs' key is one whole number that is never NULL. */
  public static boolean hasNumberKey(JoinRun join) {
    return join.keyColumns() == 1
        && join.probe().types().get(0).comparesAsLong()
        && join.build().types().get(0).comparesAsLong()
        && join.neverHasNullKey(0);
  }

  /** The same table for another run of its join. */
  private JoinTable(JoinRun join, JoinTable kept) {
    this.join = join;
    this.block = kept.block;
    this.index = kept.index;
    this.indexedKeys = kept.indexedKeys;
    this.hasLongChains = kept.hasLongChains;
    this.pairIndex = kept.pairIndex;
  }

  /** Runs a join against the table of an earlier round, and returns whether there was one. */
  public static boolean probeKept(JoinRun join) {
    Optional<JoinTable> kept = join.kept(JoinTable.class);
    kept.ifPresent(table -> join.probe().scan(join.worker(), new JoinTable(join, table).asSink()));
    return kept.isPresent();
  }

  /** Like {@link #scanProbe} for a table of all build rows, which later rounds may use again. */
  public void keepAndScanProbe() {
    join.keep(this);
    scanProbe();
  }

  /** The memory that so many rows take in a table, given the size of their text. */
  public static double memoryBytes(double rows, int columns, double textBytes) {
    return rows * (columns * Long.BYTES + ROW_OVERHEAD_BYTES) + textBytes;
  }

  public static double memoryBytes(InputFacts input) {
    return memoryBytes(input.rows(), input.columns(), input.rows() * input.textBytes());
  }

  /** The work of making a table of one input, and looking the other's rows up in it. */
  public static JoinCost cost(JoinFacts join) {
    InputFacts build = join.build();
    boolean filtered =
        join.settings().get(JoinSettings.JOIN_FILTERS)
            && !join.kind().keepsUnmatchedProbeRows()
            && join.probe().matchShare() < 0.75;
    return JoinCost.of(Work.COPY_VALUE, build.rows() * build.columns())
        .plus(Work.COPY_BYTE, build.rows() * build.textBytes())
        .plus(Work.INSERT_ROW, build.rows())
        .plus(Work.HASH_VALUE, filtered ? join.probe().rows() : 0)
        .plus(Work.PROBE_ROW, join.probe().rows() * (filtered ? join.probe().matchShare() : 1))
        .plus(Work.EVALUATE_VALUE, join.pairs());
  }

  public int size() {
    return block.rows().size();
  }

  public BuildBlock block() {
    return block;
  }

  /**
   * The index by the residual condition, which the first worker to ask makes; or null if equal keys
   * leave so few pairs that testing them all is quicker.
   */
  @Nullable PairIndex pairIndex(Worker worker) {
    PairSearch search = join.facts().advice().search();
    if (search == null || size() == 0 || !hasLongChains.get()) {
      return null;
    }
    synchronized (pairIndex) {
      if (pairIndex.get() == null) {
        pairIndex.set(PairIndex.of(worker, block.rows(), join.keyColumns(), search));
      }
      return pairIndex.get();
    }
  }

  @Nullable KeyIndex index() {
    return index;
  }

  /** A sink that joins probe rows whose matches, if they have any, are all in this table. */
  public Sink asSink() {
    PerWorker<Prober> probers = new PerWorker<>(() -> new Prober(join));
    return (worker, batch) -> probers.get(worker).join(worker, this, batch);
  }

  /**
   * Scans the probe input into {@link #asSink}, with filters of this table's keys, if it need be.
   */
  public void scanProbe() {
    scanProbe(asSink());
  }

  /** The same into another sink. */
  public void scanProbe(Sink sink) {
    Reservation whole = join.memory();
    try (Reservation memory = whole.part(whole.limitBytes() - whole.usedBytes())) {
      if (size() > 0 || join.kind().keepsUnmatchedProbeRows()) {
        join.probe().scan(join.worker(), filters(memory), sink);
      }
    }
  }

  private List<ColumnFilter> filters(Reservation memory) {
    List<ColumnFilter> filters = new ArrayList<>();
    for (int column = 0; column < join.keyColumns(); column++) {
      KeyFilter keys =
          !join.probe().acceptsFilter(column)
              ? null
              : indexedKeys != null ? indexedKeys : summarise(column, memory);
      if (keys != null) {
        filters.add(new ColumnFilter(column, keys));
      }
    }
    return filters;
  }

  private @Nullable KeyFilter summarise(int column, Reservation memory) {
    long spareBytes = memory.limitBytes() - memory.usedBytes();
    long bloomBytes = Math.min(spareBytes, (size() + 64L) * BloomFilter.BITS_PER_KEY / Byte.SIZE);
    // With fewer than four bits a key, a Bloom filter passes nearly everything.
    if (bloomBytes <= size() / 2) {
      return null;
    }
    KeyFilter keys =
        isWholeNumber(column)
            ? bitmap(
                column, Math.max(bloomBytes * Byte.SIZE, Math.min(quickBitmapBits(), spareBytes)))
            : null;
    if (keys == null) {
      keys = bloomFilter(column, bloomBytes);
    }
    memory.grow(keys.memoryBytes());
    return keys;
  }

  /** The largest bitmap that filters the probe input faster than a Bloom filter does. */
  private long quickBitmapBits() {
    InputFacts probe = join.facts().probe();
    return join.keyColumns() == 1 && probe.isClustered()
        ? Math.max(CACHED_BITMAP_BITS, (long) (probe.rows() * WALKED_BITS_PER_PROBE_ROW))
        : CACHED_BITMAP_BITS;
  }

  private BloomFilter bloomFilter(int column, long bytes) {
    long[] range =
        isWholeNumber(column) ? range(column) : new long[] {Long.MIN_VALUE, Long.MAX_VALUE};
    BloomFilter filter = new BloomFilter(bytes, range[0], range[1]);
    Slice slice = new Slice(block.rows().types());
    long[] hashes = new long[Batch.CAPACITY];
    for (int first = 0; first < size(); first += Batch.CAPACITY) {
      Batch some = slice.from(block.rows(), first);
      Arrays.fill(hashes, 0);
      Hashing.combine(some.column(column), some.size(), hashes);
      for (int row = 0; row < some.size(); row++) {
        filter.add(hashes[row]);
      }
    }
    return filter;
  }

  private boolean isWholeNumber(int column) {
    return block.rows().types().get(column).comparesAsLong();
  }

  private @Nullable KeyBitmap bitmap(int column, long maxBits) {
    long[] range = range(column);
    return KeyBitmap.spans(range[0], range[1], maxBits)
        ? new KeyBitmap(block.rows().column(column).values(), size(), range[0], range[1])
        : null;
  }

  private long[] range(int column) {
    long[] values = block.rows().column(column).values();
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    for (int row = 0, rows = size(); row < rows; row++) {
      min = Math.min(min, values[row]);
      max = Math.max(max, values[row]);
    }
    return new long[] {min, max};
  }

  /** Says that the table has met every probe row that could match it. */
  public void finish(Worker worker, int workers) {
    if (join.kind().tracksBuildRows()) {
      worker.forEach(
          workers,
          IntMath.divide(size(), FINISH_MORSEL_ROWS, RoundingMode.CEILING),
          (lane, morsel) ->
              join.matcher(lane)
                  .finishBuild(
                      block,
                      morsel * FINISH_MORSEL_ROWS,
                      Math.min(size(), (morsel + 1) * FINISH_MORSEL_ROWS)));
    }
  }
}
