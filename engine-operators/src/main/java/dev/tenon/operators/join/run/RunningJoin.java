package dev.tenon.operators.join.run;

import static com.google.common.base.Preconditions.checkArgument;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Slice;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.join.BuildBlock;
import dev.tenon.operators.join.IndexLookup;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinInput;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.Matcher;
import dev.tenon.operators.join.spill.PartitionJoin;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What an algorithm is given. It settles rows with NULL keys itself, so no algorithm has to. */
final class RunningJoin implements JoinRun, JoinSite, AutoCloseable {
  private final JoinOperator join;
  private final OperatorRun run;
  private final Sink sink;
  private final Reservation memory;
  private final PerWorker<JoinMatcher> matchers;
  private final Queue<SpillRun> spills = new ConcurrentLinkedQueue<>();
  private final Side build;
  private final Side probe;
  private final Map<Class<?>, JoinSite.Part> parts = new HashMap<>(0);

  RunningJoin(JoinOperator join, OperatorRun run, Sink sink) {
    this.join = join;
    this.run = run;
    this.memory = run.reserveWork("the " + join.algorithm().name() + " join");
    this.build = new Side(join.build(), true);
    this.probe = new Side(join.probe(), false);
    this.sink = sink;
    this.matchers = new PerWorker<>(() -> newMatcher(sink));
  }

  private JoinMatcher newMatcher(Sink output) {
    boolean nullAware = join.keys().contains(JoinKey.NULL_AWARE);
    return new JoinMatcher(
        join, run.types(), run.parameters(), () -> nullAware && build.hasNullKeys, output);
  }

  @Override
  public JoinFacts facts() {
    return join.facts();
  }

  @Override
  public boolean neverHasNullKey(int keyColumn) {
    return join.keys().get(keyColumn) != JoinKey.NULL_SAFE;
  }

  @Override
  public JoinInput build() {
    return build;
  }

  @Override
  public JoinInput probe() {
    return probe;
  }

  @Override
  public Worker worker() {
    return run.worker();
  }

  @Override
  public int workers() {
    return run.workers();
  }

  @Override
  public Reservation memory() {
    return memory;
  }

  @Override
  public SpillRun newSpillRun(List<DataType> types, int blockBytes, boolean doubleBuffered) {
    checkArgument(
        blockBytes >= SpillSpace.MIN_BLOCK_BYTES && blockBytes <= SpillSpace.MAX_BLOCK_BYTES,
        "a spill block must be from 4KB to 256KB, not %s bytes",
        blockBytes);
    SpillRun spill = run.newSpillRun(types, blockBytes, doubleBuffered);
    spills.add(spill);
    return spill;
  }

  @Override
  public void joinSpilled(SpillRun buildRows, SpillRun probeRows) {
    PartitionJoin.joinAll(
        this, List.of(new PartitionJoin.Pair(List.of(buildRows), List.of(probeRows))));
  }

  @Override
  public JoinOperator operator() {
    return join;
  }

  @Override
  public OperatorRun run() {
    return run;
  }

  @Override
  public Sink output() {
    return sink;
  }

  @Override
  public Matcher newMatcher(Worker worker, Sink output) {
    return newMatcher(output).on(worker);
  }

  @Override
  public synchronized <T extends JoinSite.Part> T part(Class<T> kind, Supplier<T> maker) {
    return kind.cast(parts.computeIfAbsent(kind, absent -> maker.get()));
  }

  @Override
  public <T> Optional<T> kept(Class<T> kind) {
    return facts().advice().buildRepeats()
        ? Optional.ofNullable(kind.cast(keptState().value))
        : Optional.empty();
  }

  @Override
  public void keep(Object value) {
    if (facts().advice().buildRepeats()) {
      keptState().value = value;
      run.execution()
          .memory()
          .reserve("the table of a join in a recursion")
          .grow(memory.usedBytes());
    }
  }

  private Kept keptState() {
    return run.execution().stateOf(join.build(), Kept.class, Kept::new);
  }

  private static final class Kept {
    @Nullable Object value;
  }

  @Override
  public JoinMatcher matcher(Worker worker) {
    return matchers.get(worker).on(worker);
  }

  @Override
  public void note(String label, String text) {
    run.note(label, text);
  }

  @Override
  public synchronized void close() {
    spills.forEach(SpillRun::close);
    parts.values().forEach(JoinSite.Part::close);
  }

  private final class Side implements JoinInput {
    private final PlanNode input;
    private final boolean isBuild;
    private boolean scanned;
    private volatile boolean hasRows;
    private volatile boolean hasNullKeys;

    Side(PlanNode input, boolean isBuild) {
      this.input = input;
      this.isBuild = isBuild;
    }

    @Override
    public List<DataType> types() {
      return input.types();
    }

    @Override
    public boolean acceptsFilter(int keyColumn) {
      return facts().settings().get(JoinSettings.JOIN_FILTERS)
          && !keepsUnmatched()
          && keyColumn < keyColumns()
          && join.keys().get(keyColumn) == JoinKey.EQUAL;
    }

    @Override
    public IndexLookup newLookup() {
      return new PlanLookup(run, input, keyColumns());
    }

    private boolean keepsUnmatched() {
      return isBuild ? kind().keepsUnmatchedBuildRows() : kind().keepsUnmatchedProbeRows();
    }

    @Override
    public void scan(Worker worker, List<ColumnFilter> filters, Sink sink) {
      scan(worker, false, filters, sink);
    }

    @Override
    public void scanInOrder(Worker worker, List<ColumnFilter> filters, Sink sink) {
      scan(worker, true, filters, sink);
    }

    private void scan(Worker worker, boolean inOrder, List<ColumnFilter> filters, Sink sink) {
      if (!isBuild && !build.scanned && join.keys().contains(JoinKey.NULL_AWARE)) {
        // What a probe row without a match yields depends on all of the build keys.
        build.scan(worker, List.of(), (lane, batch) -> {});
      }
      List<ColumnFilter> all = new ArrayList<>(filters);
      all.removeIf(filter -> !filter.columns().stream().allMatch(this::acceptsFilter));
      // The filters from above are those of one round.
      if (!isBuild || !facts().advice().buildRepeats()) {
        all.addAll(join.filtersFor(isBuild, run.filters()));
      }
      boolean settle = keepsUnmatched() && !scanned;
      PerWorker<NullKeySplitter> splitters =
          new PerWorker<>(() -> new NullKeySplitter(types(), join.keys()));
      Sink keyedRows =
          (lane, batch) -> {
            if (!hasRows) {
              hasRows = true;
            }
            NullKeySplitter splitter = splitters.get(lane);
            Batch keyed = splitter.split(batch);
            if (keyed.size() < batch.size()) {
              hasNullKeys = true;
              if (settle) {
                settle(lane, splitter.nullKeyed());
              }
            }
            if (keyed.size() > 0) {
              sink.accept(lane, keyed);
            }
          };
      if (!isBuild && facts().advice().wantsProbeOrder()) {
        run.runInput(worker, workers(), input, all, rowByRow(keyedRows));
      } else if (inOrder) {
        run.runInputInOrder(worker, input, all, keyedRows);
      } else {
        run.runInput(worker, workers(), input, all, keyedRows);
      }
      scanned = true;
    }

    /** Within a batch, pairs and unmatched rows come out in no fixed order. */
    private Sink rowByRow(Sink rows) {
      Slice slice = new Slice(types());
      return (lane, batch) -> {
        for (int row = 0; row < batch.size(); row++) {
          rows.accept(lane, slice.of(batch, row, 1));
        }
      };
    }

    private void settle(Worker worker, Batch rows) {
      JoinMatcher matcher = matcher(worker);
      if (isBuild) {
        matcher.finishBuild(new BuildBlock(kind(), rows), 0, rows.size());
      } else {
        matcher.start(rows);
        matcher.finish(join.keys().contains(JoinKey.NULL_AWARE) && build.hasRows);
      }
    }
  }
}
