package dev.tenon.operators.join.spill;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.Matcher;
import dev.tenon.operators.join.ProbeMemo;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.join.table.Prober;
import dev.tenon.operators.join.table.RowChunk;
import dev.tenon.storage.spill.SpillReader;
import dev.tenon.storage.spill.SpillRun;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Joins spilled rows a memory-load of build rows at a time, going through all probe rows for each.
 * It needs nothing of the keys, so it is where every algorithm ends when they cannot be split.
 */
public final class BlockJoin {
  private final JoinRun join;
  private final Reservation memory;
  private final int workers;
  private final PerWorker<Prober> probers;

  private final int blocksAhead;

  public BlockJoin(JoinRun join, Reservation memory, int workers) {
    this(join, memory, workers, 1);
  }

  /** Takes how many blocks of a run are read ahead, which the caller has found room for. */
  BlockJoin(JoinRun join, Reservation memory, int workers, int blocksAhead) {
    this.blocksAhead = blocksAhead;
    this.join = join;
    this.memory = memory;
    this.workers = workers;
    this.probers = new PerWorker<>(() -> new Prober(join));
  }

  /** Takes a table of build rows, and whether it is the last. */
  public interface Pass {
    void run(JoinTable table, boolean last);
  }

  /** Joins build rows with probe runs, each of which one worker reads. */
  public void join(Worker worker, List<SpillRun> build, List<SpillRun> probe) {
    join(worker, build, probe, table -> table.finish(worker, workers));
  }

  /** The same for only some of the probe rows: {@code ending} takes the place of a table's end. */
  public void join(
      Worker worker, List<SpillRun> build, List<SpillRun> probe, Consumer<JoinTable> ending) {
    // One worker reads all the runs as one, so that it reads ahead from each into the next.
    List<List<SpillRun>> shares =
        Lists.partition(probe, blocksAhead > 1 ? Math.max(1, probe.size()) : 1);
    ProbeMemo[] memos = new ProbeMemo[shares.size()];
    try (Reservation memoMemory = memory.part(Long.MAX_VALUE)) {
      forEachBlock(
          worker,
          build,
          (table, last) ->
              worker.forEach(
                  workers,
                  shares.size(),
                  (lane, i) -> {
                    if (memos[i] == null && !last) {
                      memos[i] =
                          new ProbeMemo(
                              join.kind().tracksProbeRows()
                                  ? shares.get(i).stream().mapToLong(SpillRun::rows).sum()
                                  : 0);
                      memoMemory.grow(memos[i].memoryBytes());
                    }
                    probe(lane, table, shares.get(i), memos[i], last);
                  }),
          ending);
    }
  }

  private void probe(
      Worker worker, JoinTable table, List<SpillRun> rows, @Nullable ProbeMemo memo, boolean last) {
    Matcher matcher = join.matcher(worker);
    SpillReader reader = SpillRun.reader(rows, blocksAhead);
    long first = 0;
    for (Batch batch; (batch = reader.next(worker)) != null; first += batch.size()) {
      matcher.start(batch);
      if (memo != null) {
        matcher.resume(memo, first);
      }
      probers.get(worker).offer(worker, table, batch);
      if (last) {
        matcher.finish();
      } else {
        matcher.suspend(requireNonNull(memo), first);
      }
    }
  }

  /** Makes a table of each memory-load of build rows in turn; at least one, even of no rows. */
  public void forEachBlock(Worker worker, List<SpillRun> build, Pass pass) {
    forEachBlock(worker, build, pass, table -> table.finish(worker, workers));
  }

  private void forEachBlock(
      Worker worker, List<SpillRun> build, Pass probing, Consumer<JoinTable> ending) {
    Pass pass =
        (table, last) -> {
          probing.run(table, last);
          ending.accept(table);
        };
    long chunkBytes = RowChunk.targetBytes(memory.limitBytes(), 1);
    try (Reservation blockMemory = memory.part(RowChunk.MAX_TABLE_BYTES)) {
      List<RowChunk> chunks = new ArrayList<>(List.of(new RowChunk(join, blockMemory)));
      if (!build.isEmpty()) {
        SpillReader reader = SpillRun.reader(build, blocksAhead);
        for (Batch batch; (batch = reader.next(worker)) != null; ) {
          if (Iterables.getLast(chunks).reservedBytes() > chunkBytes) {
            chunks.add(new RowChunk(join, blockMemory));
          }
          if (!Iterables.getLast(chunks).tryAdd(worker, batch)) {
            if (chunks.get(0).rows().size() > 0) {
              runPass(worker, chunks, pass, false);
              chunks.add(new RowChunk(join, blockMemory));
            }
            Iterables.getLast(chunks).add(worker, batch);
          }
        }
      }
      runPass(worker, chunks, pass, true);
    }
  }

  private void runPass(Worker worker, List<RowChunk> chunks, Pass pass, boolean last) {
    JoinTable table =
        new JoinTable(
            join, worker, workers, RowChunk.combine(worker, workers, join.build().types(), chunks));
    pass.run(table, last);
    chunks.forEach(RowChunk::release);
    chunks.clear();
  }
}
