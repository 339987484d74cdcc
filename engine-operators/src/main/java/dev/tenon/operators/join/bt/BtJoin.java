package dev.tenon.operators.join.bt;

import com.google.common.base.Suppliers;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.Materialization;
import dev.tenon.operators.join.spill.BuildCollector;
import dev.tenon.operators.join.spill.SpilledKeys;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.join.table.RowChunk;
import dev.tenon.operators.pipeline.Sink;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * Builds a B+-tree of the smaller input's keys, adds each row of the larger to its key's list in
 * the leaves, dropping those whose key is not there, and then walks the leaves in order.
 *
 * <p>Unlike in the paper, a probe row is paired as soon as its leaf is found if no order is wanted,
 * and a tree that outgrows memory is updated through buffers.
 */
public final class BtJoin implements JoinAlgorithm {
  /** What a descent adds to the price of any look-up, when interpolation finds a number. */
  private static final int NUMBER_COMPARISONS = 3;

  @Override
  public String name() {
    return "bt";
  }

  @Override
  public String description() {
    return "Keeps both inputs' rows in the leaves of a B+-tree of the smaller one's keys.";
  }

  @Override
  public Set<Materialization> materializations() {
    return Set.of(Materialization.EARLY, Materialization.MIXED);
  }

  @Override
  public boolean yieldsKeyOrder() {
    return true;
  }

  static boolean listsProbeRows(JoinFacts join) {
    return join.wantsKeyOrder() || !join.settings().get(JoinSettings.IMMEDIATE_PROBING);
  }

  /** The memory for build rows. The rest is for leaves that are half empty, and for probe rows. */
  private static long residentBytes(long memoryBytes) {
    return memoryBytes / 8 * 5;
  }

  /** The comparisons that take one of an input's rows down a tree. */
  private static double descent(JoinFacts join, InputFacts input, double treeRows) {
    boolean number = join.keyTypes().size() == 1 && join.keyTypes().get(0).comparesAsLong();
    return !number
        ? Math.log(2 + treeRows) / Math.log(2)
        : input.isClustered() ? 1 : NUMBER_COMPARISONS;
  }

  @Override
  public JoinCost cost(JoinFacts join) {
    InputFacts build = join.build();
    double lookedUp = join.probe().rows() * SpilledKeys.passShare(join);
    JoinCost cost =
        JoinTable.cost(join)
            .plus(
                Work.COMPARE_KEYS,
                2 * build.rows() * descent(join, build, build.rows())
                    + lookedUp * descent(join, join.probe(), build.rows()));
    double tableBytes = JoinTable.memoryBytes(build);
    if (1.1 * tableBytes > Math.min(RowChunk.MAX_TABLE_BYTES, residentBytes(join.memoryBytes()))) {
      return cost.plus(SpilledTree.cost(join));
    }
    return listsProbeRows(join)
        ? cost.plus(
            ProbeLists.cost(
                join, 1, listBytes(join.memoryBytes() - (long) tableBytes), join.workers()))
        : cost;
  }

  /** Leaves room for the filters of the keys, and for readers. */
  private static long listBytes(long freeBytes) {
    return freeBytes / 4 * 3;
  }

  @Override
  public void run(JoinRun join) {
    long limit = join.memory().limitBytes();
    Supplier<SpilledTree> spilled = Suppliers.memoize(() -> new SpilledTree(join));
    Optional<RowBuffer> rows =
        new BuildCollector(
                join,
                limit - residentBytes(limit),
                (worker, batch) -> spilled.get().addBuild(worker, batch))
            .collectRows();
    if (rows.isPresent()) {
      KeyTree tree =
          join(
              join, join.worker(), join.workers(), rows.get(), join.memory(), JoinTable::scanProbe);
      join.note("tree", tree.describe());
    } else {
      spilled.get().join();
    }
  }

  /**
   * Joins build rows that are in memory with the probe rows that {@code probe} pushes into a sink.
   */
  static KeyTree join(
      JoinRun join,
      Worker worker,
      int workers,
      Batch rows,
      Reservation memory,
      BiConsumer<JoinTable, Sink> probe) {
    JoinFacts facts = join.facts();
    KeyTree tree = new KeyTree(new KeySearch(join, rows), worker, workers);
    worker.charge(
        Work.COMPARE_KEYS,
        (long) (2 * rows.size() * descent(facts, facts.build(), rows.size()) / workers));
    JoinTable table = new JoinTable(join, rows, tree);
    ProbeLists lists =
        listsProbeRows(facts)
            ? new ProbeLists(
                join,
                tree,
                table,
                workers,
                memory.part(listBytes(memory.limitBytes() - memory.usedBytes())))
            : null;
    Sink leaves = lists == null ? table.asSink() : lists;
    double descent = descent(facts, facts.probe(), rows.size());
    probe.accept(
        table,
        (lane, batch) -> {
          lane.charge(Work.COMPARE_KEYS, (long) (batch.size() * descent));
          leaves.accept(lane, batch);
        });
    if (lists != null) {
      lists.walk(worker);
    }
    table.finish(worker, workers);
    return tree;
  }
}
