package dev.tenon.operators.join.dac;

import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.vector.Hashing;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.spill.FullPartitioning;
import dev.tenon.operators.join.spill.Partitioning;
import dev.tenon.operators.join.spill.SpilledKeys;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.join.table.RowChunk;

/**
 * The shape of DaC Join's tables (equations 7.1 and 7.2).
 *
 * @param runs where flushed sub-tables go. Those that are flushed one after another share a run
 *     when there are more sub-tables than memory has buffers for, so that no write is tiny
 * @param roomy whether the build rows are expected to fit with room to spare
 */
record Hierarchy(int superTables, int subTablesEach, Partitioning runs, boolean roomy) {
  /** The spill buffers' share of memory, once every sub-table has been flushed. */
  private static final int BUFFER_SHARES = 4;

  /** With more, each row that is added would miss the processor's caches. */
  private static final int MAX_SUB_TABLES = 1 << 13;

  /**
   * Few enough to fill in order, and enough to flush in steps should a build input that was
   * expected to fit not do so.
   */
  private static final int ROOMY_SUB_TABLES = 8;

  static Hierarchy of(JoinFacts join, long memoryBytes) {
    boolean roomy = probesAtOnce(join) && 2 * JoinTable.memoryBytes(join.build()) < memoryBytes;
    int most = roomy ? Math.max(ROOMY_SUB_TABLES, join.workers()) : MAX_SUB_TABLES;
    int memoryPages = (int) Math.min(most, memoryBytes / join.pageBytes());
    int superTables = Math.min(join.workers(), memoryPages);
    int subTablesEach = memoryPages / superTables;
    Partitioning plan = FullPartitioning.plan(join, memoryBytes, memoryBytes / BUFFER_SHARES, 1);
    int runs = Math.min(plan.partitions(), superTables * subTablesEach);
    return new Hierarchy(
        superTables,
        subTablesEach,
        new Partitioning(runs, plan.blockBytes(), true, true, 0),
        roomy);
  }

  static boolean probesAtOnce(JoinFacts join) {
    return join.settings().get(JoinSettings.IMMEDIATE_PROBING);
  }

  int subTables() {
    return superTables * subTablesEach;
  }

  /** h1 and h2 together, from separate halves of one mixed hash: a number among all sub-tables. */
  int subTableOf(long hash) {
    long mixed = Hashing.mix(hash);
    int superTable = (int) (((mixed >>> 32) * superTables) >>> 32);
    return superTable * subTablesEach + (int) (((mixed & 0xFFFFFFFFL) * subTablesEach) >>> 32);
  }

  /** The run of the sub-table that is flushed after so many others. */
  int runOf(int flushedBefore) {
    return (int) ((long) flushedBefore * runs.partitions() / subTables());
  }

  /** The share of the sub-tables that a build input is expected to force out. */
  double flushedShare(JoinFacts join) {
    double tableBytes =
        JoinTable.memoryBytes(join.build()) + join.build().memoryBytes() / SubTable.GROWTH_SHARES;
    double room =
        Math.min(RowChunk.MAX_TABLE_BYTES, join.memoryBytes())
            - SpilledKeys.filterBytes(join, join.memoryBytes());
    if (tableBytes <= room) {
      return 0;
    }
    // Each run that is opened takes buffers from the rows that stay.
    return Math.min(1, (tableBytes - room) / (tableBytes - runs.bufferBytes()));
  }
}
