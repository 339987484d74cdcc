package dev.tenon.operators.join.table;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.join.BuildBlock;
import dev.tenon.operators.join.JoinKind;
import dev.tenon.operators.join.Matcher;
import org.jspecify.annotations.Nullable;

/** Gathers one worker's pairs, and offers them to its matcher a batch at a time. */
public final class PairBuffer {
  private final int[] probeRows = new int[Batch.CAPACITY];
  private final int[] buildRows = new int[Batch.CAPACITY];
  private final boolean oneMaySettle;
  private int count;
  private @Nullable Target target;

  private record Target(Worker worker, Matcher matcher, BuildBlock block) {}

  /** Decides whether a pair is offered. */
  interface PairTest {
    boolean test(int probeRow, int buildRow);
  }

  public PairBuffer(JoinKind kind) {
    oneMaySettle = !kind.yieldsPairs() && !kind.tracksBuildRows();
  }

  /** Whether a probe row needs no more pairs once one has matched. */
  boolean oneMaySettle() {
    return oneMaySettle;
  }

  /** Whether the pairs offered so far leave a probe row in need of no more. */
  boolean isSettled(int probeRow) {
    return oneMaySettle && requireNonNull(target).matcher.isSettled(probeRow);
  }

  /**
   * Offers each of some probe rows a chain of build rows, and uses up both lists. Where one pair
   * may settle a row, it offers one for each, then two for those that are left, and so on.
   */
  void offerChains(int[] next, int[] probing, int[] heads, int rows, @Nullable PairTest test) {
    int open = rows;
    for (long stride = oneMaySettle ? 1 : Long.MAX_VALUE; open > 0; stride *= 2) {
      int before = open;
      open = 0;
      for (int i = 0; i < before; i++) {
        int probeRow = probing[i];
        int row = isSettled(probeRow) ? -1 : heads[i];
        for (long left = stride; row >= 0 && left > 0; left--) {
          boolean needsMore = (test != null && !test.test(probeRow, row)) || add(probeRow, row);
          row = needsMore ? next[row] - 1 : -1;
        }
        probing[open] = probeRow;
        heads[open] = row;
        open += row >= 0 ? 1 : 0;
      }
      flush();
    }
  }

  /** Starts on the pairs of the matcher's current batch with a block. */
  public void open(Worker worker, Matcher matcher, BuildBlock block) {
    target = new Target(worker, matcher, block);
  }

  /** Adds a pair, and returns whether the probe row needs any more. */
  public boolean add(int probeRow, int buildRow) {
    probeRows[count] = probeRow;
    buildRows[count++] = buildRow;
    if (count < Batch.CAPACITY) {
      return true;
    }
    flush();
    return !requireNonNull(target).matcher.isSettled(probeRow);
  }

  /** Pairs a probe row with consecutive build rows, for as long as it needs more. */
  public void addRange(int probeRow, int from, int to) {
    int buildRow = from;
    while (buildRow < to && add(probeRow, buildRow)) {
      buildRow++;
    }
  }

  public void flush() {
    Target to = requireNonNull(target);
    int pairs = count;
    count = 0;
    to.matcher.offer(to.block, probeRows, buildRows, pairs);
    to.worker.checkCancelled();
  }
}
