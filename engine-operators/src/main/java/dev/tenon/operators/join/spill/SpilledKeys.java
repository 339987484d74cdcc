package dev.tenon.operators.join.spill;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.operators.filter.BloomFilter;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinFilter;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/**
 * A Bloom filter of the build keys of a join that stores probe rows. A probe row that it rules out
 * has no match anywhere, so it is settled at once and never written.
 */
public final class SpilledKeys {
  private final JoinRun join;
  private final JoinFilter summary;
  private final BloomFilter filter;
  private final boolean enabled;
  private final PerWorker<Lane> lanes = new PerWorker<>(Lane::new);

  /** A filter for a join that has begun to spill. It is counted in {@code memory}. */
  public SpilledKeys(JoinRun join, Reservation memory) {
    this(
        join,
        memory,
        overflowRows(
            join.facts(), Math.min(join.memory().usedBytes(), join.memory().limitBytes())));
  }

  public SpilledKeys(JoinRun join, Reservation memory, double expectedRows) {
    this.join = join;
    this.enabled = join.facts().settings().get(JoinSettings.JOIN_FILTERS);
    this.summary = new JoinFilter(join, memory, expectedRows);
    this.filter = summary.keys();
  }

  /** There are at least the rows that have filled some memory, whatever was expected. */
  private static double overflowRows(JoinFacts join, long memoryBytes) {
    return Math.max(
        join.build().rows(), memoryBytes / JoinTable.memoryBytes(1, join.build().columns(), 0));
  }

  /** The most memory that a join's filter takes. */
  public static long filterBytes(JoinFacts join, long memoryBytes) {
    return JoinFilter.bytesFor(overflowRows(join, memoryBytes), memoryBytes);
  }

  /** The share of the probe rows that the filter is expected to pass. */
  public static double passShare(JoinFacts join) {
    double bitsPerKey =
        filterBytes(join, join.memoryBytes()) * Byte.SIZE / Math.max(1, join.build().rows());
    double falsePasses =
        join.settings().get(JoinSettings.JOIN_FILTERS)
            ? Math.pow(1 - Math.exp(-3 / bitsPerKey), 3)
            : 1;
    return join.probe().matchShare() + (1 - join.probe().matchShare()) * falsePasses;
  }

  /** The work of {@link #addingTo} and {@link #passingTo}. */
  public static JoinCost cost(JoinFacts join) {
    return JoinCost.of(Work.INSERT_ROW, join.build().rows())
        .plus(
            Work.HASH_VALUE, join.build().rows() + join.probe().rows() * (1 + 2 * passShare(join)));
  }

  /** Adds the keys of the rows that a partitioner has just hashed. */
  public void add(Partitioner hashed, int count) {
    long[] hashes = hashed.hashes();
    for (int row = 0; row < count; row++) {
      filter.add(hashes[row]);
    }
  }

  /** Adds the keys of any number of rows. */
  public void add(Worker worker, Batch rows) {
    summary.add(worker, rows);
  }

  /** A sink for build rows that adds their keys and passes them on. */
  public Sink addingTo(Sink next) {
    return (worker, batch) -> {
      add(worker, batch);
      worker.charge(Work.INSERT_ROW, batch.size());
      next.accept(worker, batch);
    };
  }

  public boolean mayHold(long hash) {
    return !enabled || filter.mayHold(hash);
  }

  /** The filter in the form that scans take. It must hold every key. */
  public List<ColumnFilter> filters() {
    return summary.forScans();
  }

  /** A sink for probe rows that passes on those that may match, and settles the others. */
  public Sink passingTo(Sink next) {
    return (worker, batch) -> {
      Lane lane = lanes.get(worker);
      lane.hasher.assign(worker, batch);
      rule(worker, lane.hasher, batch.size(), 0);
      lane.hasher.group(batch.size());
      int out = lane.hasher.start(0);
      join.matcher(worker).finishUnmatched(lane.view.subset(batch, lane.hasher.rows(), out));
      if (out < batch.size()) {
        System.arraycopy(lane.hasher.rows(), out, lane.hasher.rows(), 0, batch.size() - out);
        next.accept(worker, lane.view.subset(batch, lane.hasher.rows(), batch.size() - out));
      }
    };
  }

  /**
   * Spills the probe rows that may match a build row of the partitions from {@code first} on, and
   * returns the others.
   */
  public Batch spillPossibleMatches(Worker worker, Batch batch, Partitions partitions, int first) {
    Partitioner partitioner = partitions.assign(worker, batch);
    rule(worker, partitioner, batch.size(), first);
    partitions.write(worker, batch, partitioner);
    return partitioner.kept(batch, lanes.get(worker).view);
  }

  private void rule(Worker worker, Partitioner partitioner, int count, int first) {
    int[] targets = partitioner.targets();
    long[] hashes = partitioner.hashes();
    for (int row = 0; row < count; row++) {
      targets[row] =
          targets[row] >= first && mayHold(hashes[row]) ? targets[row] : Partitioner.KEPT;
    }
    worker.charge(Work.HASH_VALUE, count);
  }

  private final class Lane {
    final Partitioner hasher = new Partitioner(join.keyColumns(), 1, 0);
    final Selection view = new Selection(join.probe().types());
  }
}
