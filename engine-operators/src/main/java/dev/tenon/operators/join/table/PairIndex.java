package dev.tenon.operators.join.table;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.join.PairSearch;

/** Carries out a {@link PairSearch} over a block of build rows. Workers may share it. */
sealed interface PairIndex permits RangeIndex, AlternativesIndex, NullPatternIndex {
  static PairIndex of(Worker worker, Batch rows, int keyColumns, PairSearch search) {
    if (search instanceof PairSearch.Ranges ranges) {
      return new RangeIndex(worker, rows, keyColumns, ranges.inequalities());
    }
    return search instanceof PairSearch.Alternatives alternatives
        ? new AlternativesIndex(new ColumnIndexes(rows, keyColumns), alternatives.branches())
        : new NullPatternIndex(
            new ColumnIndexes(rows, keyColumns), (PairSearch.NullPatterns) search);
  }

  /** Offers the pairs of a batch that have equal keys and may meet the rest, each pair once. */
  void offer(Worker worker, Batch probe, PairBuffer pairs);
}
