package dev.tenon.operators.join.table;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.join.BuildBlock;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.Matcher;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Looks one worker's probe rows up in tables, and offers the pairs that it finds to the matcher.
 */
public final class Prober {
  private final JoinRun join;
  private final int[] found = new int[Batch.CAPACITY];
  private final int[] heads = new int[Batch.CAPACITY];
  private final long[] scratch = new long[Batch.CAPACITY];
  private @Nullable PairBuffer buffer;

  public Prober(JoinRun join) {
    this.join = join;
  }

  /** Joins a batch whose matches, if it has any, are all in one table. */
  public void join(Worker worker, JoinTable table, Batch batch) {
    Matcher matcher = join.matcher(worker);
    matcher.start(batch);
    offer(worker, table, batch);
    matcher.finish();
  }

  /** Offers the pairs of a batch that the worker's matcher has started on. */
  public void offer(Worker worker, JoinTable table, Batch batch) {
    Matcher matcher = join.matcher(worker);
    KeyIndex index = table.index();
    PairIndex byResidual = table.pairIndex(worker);
    if (byResidual != null) {
      byResidual.offer(worker, batch, pairs(worker, matcher, table));
      return;
    } else if (index == null) {
      PairBuffer pairs = pairs(worker, matcher, table);
      for (int row = 0; row < batch.size(); row++) {
        pairs.addRange(row, 0, table.size());
      }
      pairs.flush();
      return;
    }
    worker.charge(Work.PROBE_ROW, batch.size());
    offerChains(worker, table, index.find(batch, found, heads, scratch));
  }

  /** Joins a batch each of whose rows is known to match the chain that begins at a given row. */
  public void join(Worker worker, JoinTable table, Batch batch, IntUnaryOperator headOfRow) {
    for (int row = 0; row < batch.size(); row++) {
      found[row] = row;
      heads[row] = headOfRow.applyAsInt(row);
    }
    join.matcher(worker).start(batch);
    offerChains(worker, table, batch.size());
    join.matcher(worker).finish();
  }

  private void offerChains(Worker worker, JoinTable table, int count) {
    Matcher matcher = join.matcher(worker);
    KeyIndex index = requireNonNull(table.index());
    if (!index.hasDuplicates || join.facts().oneMatchSettles()) {
      matcher.offer(table.block(), found, heads, count);
    } else if (join.facts().onlyMarksBuildRows()) {
      markChains(pairs(worker, matcher, table), table.block(), index.next, count);
    } else {
      pairs(worker, matcher, table).offerChains(index.next, found, heads, count, null);
    }
  }

  /** Whoever marked a chain's first row marks the rest of it too. */
  private void markChains(PairBuffer pairs, BuildBlock block, int[] next, int count) {
    for (int i = 0; i < count; i++) {
      for (int row = block.matched()[heads[i]] ? -1 : heads[i]; row >= 0; row = next[row] - 1) {
        pairs.add(found[i], row);
      }
    }
    pairs.flush();
  }

  private PairBuffer pairs(Worker worker, Matcher matcher, JoinTable table) {
    if (buffer == null) {
      buffer = new PairBuffer(join.kind());
    }
    buffer.open(worker, matcher, table.block());
    return buffer;
  }
}
