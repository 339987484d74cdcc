package dev.tenon.operators.join;

import dev.tenon.core.api.Offered;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Slice;
import dev.tenon.operators.filter.BloomFilter;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.key.Keys;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/**
 * A summary of the build keys, by which the scans under the probe input drop rows, and skip pages,
 * that cannot match. It counts its memory in the join's.
 */
@Offered
public final class JoinFilter {
  /** It takes up to this share of the join's memory. */
  private static final int MEMORY_SHARES = 8;

  /** Room for a build input this many times larger than expected. */
  private static final int GROWTH_ALLOWANCE = 4;

  /** However few rows are expected, a filter this large costs nothing. */
  private static final int MIN_BYTES = 64 << 10;

  private final JoinRun join;
  private final BloomFilter keys;
  private final PerWorker<long[]> hashes = new PerWorker<>(() -> new long[Batch.CAPACITY]);

  @Offered
  public JoinFilter(JoinRun join) {
    this(join, join.memory(), join.facts().build().rows());
  }

  public JoinFilter(JoinRun join, Reservation memory, double expectedRows) {
    this.join = join;
    this.keys = new BloomFilter(bytesFor(expectedRows, join.memory().limitBytes()));
    memory.grow(keys.memoryBytes());
  }

  public static long bytesFor(double rows, long memoryBytes) {
    return (long)
        Math.min(
            (double) memoryBytes / MEMORY_SHARES,
            Math.max(MIN_BYTES, GROWTH_ALLOWANCE * rows * BloomFilter.BITS_PER_KEY / Byte.SIZE));
  }

  /** Adds the keys of any number of build rows. Workers may call it at once. */
  @Offered
  public void add(Worker worker, Batch buildRows) {
    long[] own = hashes.get(worker);
    worker.charge(Work.HASH_VALUE, (long) buildRows.size() * join.keyColumns());
    new Slice(buildRows.types())
        .forEach(
            buildRows,
            some -> {
              Keys.hash(some, join.keyColumns(), own);
              for (int row = 0; row < some.size(); row++) {
                keys.add(own[row]);
              }
            });
  }

  /**
   * Scans the probe input, once every build row has been added. Rows that the join would keep
   * without a match are never dropped.
   */
  @Offered
  public void scanProbe(Worker worker, Sink sink) {
    join.probe().scan(worker, forScans(), sink);
  }

  /** The hashes of whole keys. */
  public BloomFilter keys() {
    return keys;
  }

  public List<ColumnFilter> forScans() {
    return join.keyColumns() == 0
        ? List.of()
        : List.of(ColumnFilter.onFirst(join.keyColumns(), keys));
  }
}
