package dev.tenon.operators.join.table;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.join.PairSearch;
import dev.tenon.operators.join.PairSearch.Equality;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * Finds the pairs that IN or NOT IN cannot call unequal: those that agree wherever neither row has
 * a NULL.
 *
 * <p>A row's <i>pattern</i> is the set of its columns that are NULL, as bits. The build rows are
 * indexed by the columns that a probe row does have. It is looked up once for each pattern among
 * the build rows, with NULLs put in its place.
 */
final class NullPatternIndex implements PairIndex {
  private final ColumnIndexes indexes;
  private final List<Equality> equalities;
  private final boolean wholeCondition;
  private final int[] buildPatterns;
  private final List<Vector> nulls = new ArrayList<>();

  NullPatternIndex(ColumnIndexes indexes, PairSearch.NullPatterns search) {
    this.indexes = indexes;
    this.equalities = search.equalities();
    this.wholeCondition = search.wholeCondition();
    this.buildPatterns =
        Arrays.stream(patterns(indexes.rows(), Equality::buildColumn)).distinct().toArray();
    for (Equality equality : equalities) {
      Vector vector = new Vector(indexes.rows().types().get(equality.buildColumn()));
      vector.fillNulls(Batch.CAPACITY);
      nulls.add(vector);
    }
  }

  private int[] patterns(Batch rows, ToIntFunction<Equality> column) {
    int[] patterns = new int[rows.size()];
    for (int i = 0; i < equalities.size(); i++) {
      Vector values = rows.column(column.applyAsInt(equalities.get(i)));
      for (int row = 0; values.nulls() != null && row < patterns.length; row++) {
        patterns[row] |= values.isNull(row) ? 1 << i : 0;
      }
    }
    return patterns;
  }

  @Override
  public void offer(Worker worker, Batch probe, PairBuffer pairs) {
    int[] patterns = patterns(probe, Equality::probeColumn);
    for (int probePattern : Arrays.stream(patterns).distinct().toArray()) {
      int[] rows =
          IntStream.range(0, patterns.length)
              .filter(row -> patterns[row] == probePattern)
              .toArray();
      Batch alike = new Selection(probe.types()).subset(probe, rows, rows.length);
      for (int buildPattern :
          Arrays.stream(buildPatterns).map(all -> all & ~probePattern).distinct().toArray()) {
        ColumnIndexes.Found found = find(worker, alike, probePattern, buildPattern);
        for (int i = 0; i < found.count; i++) {
          found.probeRows[i] = rows[found.probeRows[i]];
        }
        if (wholeCondition) {
          for (int i = 0; i < found.count; i++) {
            pairs.add(found.probeRows[i], found.heads[i]);
          }
        } else {
          pairs.offerChains(found.next, found.probeRows, found.heads, found.count, null);
        }
      }
    }
    pairs.flush();
  }

  private ColumnIndexes.Found find(Worker worker, Batch probe, int probePattern, int buildPattern) {
    List<Integer> columns = new ArrayList<>();
    List<Vector> values = new ArrayList<>();
    for (int i = 0; i < equalities.size(); i++) {
      if ((probePattern >> i & 1) == 0) {
        Equality equality = equalities.get(i);
        columns.add(equality.buildColumn());
        values.add(
            (buildPattern >> i & 1) == 0 ? probe.column(equality.probeColumn()) : nulls.get(i));
      }
    }
    return indexes.find(worker, probe, columns, values);
  }
}
