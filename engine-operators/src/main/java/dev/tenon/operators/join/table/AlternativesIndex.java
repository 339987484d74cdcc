package dev.tenon.operators.join.table;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.join.PairSearch.Equality;
import dev.tenon.operators.key.Keys;
import java.util.List;

/**
 * Joins on an OR of equalities, by a hash look-up for each branch. A pair that meets several is
 * offered under the first of them only.
 */
record AlternativesIndex(ColumnIndexes indexes, List<List<Equality>> branches)
    implements PairIndex {
  @Override
  public void offer(Worker worker, Batch probe, PairBuffer pairs) {
    for (int i = 0; i < branches.size(); i++) {
      List<Equality> branch = branches.get(i);
      List<List<Equality>> earlier = branches.subList(0, i);
      ColumnIndexes.Found found =
          indexes.find(
              worker,
              probe,
              branch.stream().map(Equality::buildColumn).toList(),
              branch.stream().map(equality -> probe.column(equality.probeColumn())).toList());
      for (Equality equality : branch) {
        Vector values = probe.column(equality.probeColumn());
        if (!equality.nullSafe() && values.nulls() != null) {
          found.retain(row -> !values.isNull(row));
        }
      }
      pairs.offerChains(
          found.next,
          found.probeRows,
          found.heads,
          found.count,
          (probeRow, buildRow) -> !meetsAny(earlier, probe, probeRow, buildRow));
    }
  }

  private boolean meetsAny(List<List<Equality>> some, Batch probe, int probeRow, int buildRow) {
    for (List<Equality> branch : some) {
      boolean all = true;
      for (int i = 0; all && i < branch.size(); i++) {
        Equality equality = branch.get(i);
        Vector values = probe.column(equality.probeColumn());
        all =
            (equality.nullSafe() || !values.isNull(probeRow))
                && Keys.equal(
                    values, probeRow, indexes.rows().column(equality.buildColumn()), buildRow);
      }
      if (all) {
        return true;
      }
    }
    return false;
  }
}
