package dev.tenon.operators.join.dac;

import dev.tenon.core.schedule.Work;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.Materialization;
import dev.tenon.operators.join.spill.PartitionJoin;
import dev.tenon.operators.join.spill.SpilledKeys;
import dev.tenon.operators.join.table.JoinTable;
import java.util.Set;

/**
 * Hashes keys and row ids into a two-level hierarchy, fed by DaC Scan, and writes only what
 * overflows. Materialisation is mixed, so a tree of these fetches once, at its top.
 *
 * <p>Unlike in the thesis, both levels take separate bits of one mixed hash, so any key type
 * spreads evenly, and a sub-table is probed by hash. Two more departures have settings: a probe row
 * whose sub-table is resident is joined at once, and one that a filter rules out is never stored.
 */
public final class DacJoin implements JoinAlgorithm {
  @Override
  public String name() {
    return "dac";
  }

  @Override
  public String description() {
    return "Hashes keys and row ids into a super-table a worker, and flushes only what overflows.";
  }

  @Override
  public Set<Materialization> materializations() {
    return Set.of(Materialization.MIXED);
  }

  /** Equation 7.7, with the overflow never negative. The planner adds the fetch's re-reads. */
  @Override
  public JoinCost cost(JoinFacts join) {
    Hierarchy hierarchy = Hierarchy.of(join, join.memoryBytes());
    double share = hierarchy.flushedShare(join);
    JoinCost cost =
        JoinTable.cost(join)
            .plus(Work.HASH_VALUE, join.build().rows() * join.keyTypes().size())
            .plus(Work.PROBE_ROW, join.build().rows() * (1 - share));
    if (share <= 0) {
      return cost;
    }
    double heldBytes = 0;
    if (gainsByFlushing(join)) {
      double tableBytes = JoinTable.memoryBytes(join.build());
      double waitingBytes = waitingBytes(join);
      heldBytes =
          Math.min(
              join.memoryBytes() / 2.0,
              waitingBytes * share * tableBytes / (tableBytes - waitingBytes));
      share = Math.min(1, share + heldBytes / tableBytes);
    }
    JoinCost spilling = PartitionJoin.spillingCost(join, share, hierarchy.runs());
    double written = Math.max(0, 1 - heldBytes / Math.max(1, spilling.writtenBytes()));
    return cost.plus(
        new JoinCost(
            spilling.writtenBytes() * written,
            spilling.readBytes() * written,
            0,
            // Probe rows are written only when memory is full, so the worker waits for those
            // writes.
            (spilling.requests() + spilling.writeRequests()) * written,
            spilling.cycles(),
            0,
            2 * spilling.writeRequests() * written));
  }

  /** The probe rows that would be stored if no sub-table were resident. */
  static double waitingBytes(JoinFacts join) {
    return join.probe().spilledBytes() * SpilledKeys.passShare(join);
  }

  /** Whether a build sub-table frees clearly more memory than it and its probe rows take packed. */
  static boolean gainsByFlushing(JoinFacts join) {
    return JoinTable.memoryBytes(join.build())
        > 1.5 * (waitingBytes(join) + join.build().spilledBytes());
  }

  @Override
  public void run(JoinRun join) {

    Hierarchy hierarchy = Hierarchy.of(join.facts(), join.memory().limitBytes());
    join.note(
        "hierarchy",
        hierarchy.superTables() + " super-tables of " + hierarchy.subTablesEach() + " sub-tables");
    new DacTables(join, hierarchy).run();
  }
}
