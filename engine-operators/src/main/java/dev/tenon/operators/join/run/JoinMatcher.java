package dev.tenon.operators.join.run;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.Selector;
import dev.tenon.operators.join.BuildBlock;
import dev.tenon.operators.join.JoinKind;
import dev.tenon.operators.join.Matcher;
import dev.tenon.operators.join.ProbeMemo;
import dev.tenon.operators.pipeline.Sink;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The meaning of every {@link JoinKind}. Output batches are views; nothing is copied. */
final class JoinMatcher implements Matcher {
  private static final int MATCHED = 1;
  private static final int UNKNOWN = 2;

  private final JoinKind kind;
  private final BooleanSupplier buildHasUnknownKey;
  private final Sink sink;
  private final int probeColumns;
  private final @Nullable Selector residual;
  private final @Nullable Evaluator threeValuedResidual;
  private final int residualNodes;
  private final Selection probeSide;
  private final Selection buildSide;
  private final ComposedBatch pairs;
  private final List<DataType> outputTypes;

  // Each of these is made by the first batch that needs it.
  private @Nullable ComposedBatch marked;
  private @Nullable Vector marks;
  private List<Vector> nulls = List.of();
  private byte[] states = Scratch.NO_BYTES;
  private int[] chosen = Scratch.NO_INTS;
  private int[] passedProbeRows = Scratch.NO_INTS;
  private int[] passedBuildRows = Scratch.NO_INTS;

  private Batch probe;
  private @Nullable Worker worker;

  JoinMatcher(
      JoinOperator join,
      List<DataType> outputTypes,
      Parameters parameters,
      BooleanSupplier buildHasUnknownKey,
      Sink sink) {
    this.kind = join.facts().kind();
    this.buildHasUnknownKey = buildHasUnknownKey;
    this.sink = sink;
    this.probeColumns = join.probe().types().size();
    Expression condition = join.residual();
    boolean threeValued = kind == JoinKind.MARK || kind == JoinKind.NULL_AWARE_ANTI;
    this.residual = condition == null || threeValued ? null : condition.selector(parameters);
    this.threeValuedResidual =
        condition != null && threeValued ? condition.evaluator(parameters) : null;
    this.residualNodes = condition == null ? 0 : condition.nodes();
    this.outputTypes = outputTypes;
    this.probeSide = new Selection(join.probe().types());
    this.buildSide = new Selection(join.build().types());
    this.pairs = new ComposedBatch(kind.yieldsPairs() ? outputTypes : join.pairTypes());
    this.probe = probeSide;
  }

  JoinMatcher on(Worker current) {
    worker = current;
    return this;
  }

  @Override
  public void start(Batch probeRows) {
    probe = probeRows;
    if (kind.tracksProbeRows()) {
      states = Scratch.fit(states, probeRows.size());
      Arrays.fill(states, 0, probeRows.size(), (byte) 0);
    }
  }

  @Override
  public void offer(BuildBlock block, int[] probeRows, int[] buildRows, int count) {
    if (count == 0) {
      return;
    }
    worker().charge(Work.EVALUATE_VALUE, (long) count * (residualNodes + 1));
    if (threeValuedResidual != null) {
      Vector truth = threeValuedResidual.evaluate(pair(block, probeRows, buildRows, count));
      for (int i = 0; i < count; i++) {
        states[probeRows[i]] |= (byte) (truth.isNull(i) ? UNKNOWN : truth.values()[i]);
      }
    } else if (residual != null) {
      chosen = Scratch.fit(chosen, count);
      int passed = residual.select(pair(block, probeRows, buildRows, count), chosen);
      passedProbeRows = Scratch.fit(passedProbeRows, passed);
      passedBuildRows = Scratch.fit(passedBuildRows, passed);
      for (int i = 0; i < passed; i++) {
        passedProbeRows[i] = probeRows[chosen[i]];
        passedBuildRows[i] = buildRows[chosen[i]];
      }
      match(block, passedProbeRows, passedBuildRows, passed);
    } else {
      match(block, probeRows, buildRows, count);
    }
  }

  private void match(BuildBlock block, int[] probeRows, int[] buildRows, int count) {
    if (kind.tracksProbeRows()) {
      for (int i = 0; i < count; i++) {
        states[probeRows[i]] = MATCHED;
      }
    }
    if (kind.tracksBuildRows()) {
      boolean[] matched = block.matched();
      for (int i = 0; i < count; i++) {
        matched[buildRows[i]] = true;
      }
    }
    if (kind.yieldsPairs() && count > 0) {
      sink.accept(worker(), pair(block, probeRows, buildRows, count));
    }
  }

  private Batch pair(BuildBlock block, int[] probeRows, int[] buildRows, int count) {
    boolean everyRowOnce =
        count == probe.size() && Arrays.equals(probeRows, 0, count, Selection.ALL_ROWS, 0, count);
    pairs.setSize(count);
    pairs.setAll(0, everyRowOnce ? probe : probeSide.of(probe, probeRows, count));
    pairs.setAll(probeColumns, buildSide.of(block.rows(), buildRows, count));
    return pairs;
  }

  @Override
  public boolean isSettled(int probeRow) {
    int settling = kind == JoinKind.NULL_AWARE_ANTI ? MATCHED | UNKNOWN : MATCHED;
    return !kind.yieldsPairs() && kind.tracksProbeRows() && (states[probeRow] & settling) != 0;
  }

  @Override
  public void suspend(ProbeMemo memo, long firstRow) {
    for (int row = 0; kind.tracksProbeRows() && row < probe.size(); row++) {
      memo.add(firstRow + row, states[row]);
    }
  }

  @Override
  public void resume(ProbeMemo memo, long firstRow) {
    for (int row = 0; kind.tracksProbeRows() && row < probe.size(); row++) {
      states[row] = (byte) memo.get(firstRow + row);
    }
  }

  @Override
  public void finish() {
    if (kind.tracksProbeRows()) {
      finish(buildHasUnknownKey.getAsBoolean());
    }
  }

  /** With {@code unknown}, a row that has no match might have had one but for a NULL. */
  void finish(boolean unknown) {
    if (kind == JoinKind.MARK) {
      mark(unknown);
      return;
    } else if (unknown) {
      return;
    }
    chosen = Scratch.fit(chosen, probe.size());
    int count = listRows(kind == JoinKind.PROBE_SEMI ? MATCHED : 0, probe.size());
    emit(probeSide.subset(probe, chosen, count), true);
  }

  /** Puts the probe rows that are in a state into {@code chosen}. */
  private int listRows(int state, int rows) {
    int count = 0;
    for (int row = 0; row < rows; row++) {
      chosen[count] = row;
      count += ((states[row] ^ state) - 1) >>> 31;
    }
    return count;
  }

  private void mark(boolean unknown) {
    if (marks == null || marked == null) {
      marks = new Vector(DataType.BOOLEAN);
      marked = new ComposedBatch(outputTypes);
    }
    long[] values = marks.reset(probe.size());
    for (int row = 0; row < probe.size(); row++) {
      values[row] = states[row] & MATCHED;
      if (values[row] == 0 && (unknown || states[row] == UNKNOWN)) {
        marks.setNull(row);
      }
    }
    marked.setSize(probe.size());
    marked.setAll(0, probe);
    marked.set(probeColumns, marks);
    sink.accept(worker(), marked);
  }

  @Override
  public void finishBuild(BuildBlock block, int from, int to) {
    boolean wanted = kind == JoinKind.BUILD_SEMI;
    boolean[] matched = block.matched();
    for (int first = from; kind.tracksBuildRows() && first < to; first += Batch.CAPACITY) {
      chosen = Scratch.fit(chosen, Math.min(to - first, Batch.CAPACITY));
      int count = 0;
      for (int row = first; row < Math.min(to, first + Batch.CAPACITY); row++) {
        chosen[count] = row;
        count += matched[row] == wanted ? 1 : 0;
      }
      emit(buildSide.of(block.rows(), chosen, count), false);
    }
  }

  /** Passes on rows of one side: beside NULLs in an outer join, else alone. */
  private void emit(Batch rows, boolean fromProbe) {
    if (rows.size() == 0) {
      return;
    } else if (!kind.yieldsPairs()) {
      sink.accept(worker(), rows);
      return;
    }
    if (nulls.isEmpty()) {
      nulls = pairs.types().stream().map(Vector::new).toList();
    }
    pairs.setSize(rows.size());
    pairs.setAll(fromProbe ? 0 : probeColumns, rows);
    for (int column = fromProbe ? probeColumns : 0;
        column < (fromProbe ? nulls.size() : probeColumns);
        column++) {
      Vector vector = nulls.get(column);
      if (vector.values().length < rows.size()) {
        vector.fillNulls(rows.size() == 1 ? 1 : Batch.CAPACITY);
      }
      pairs.set(column, vector);
    }
    sink.accept(worker(), pairs);
  }

  private Worker worker() {
    return requireNonNull(worker);
  }
}
