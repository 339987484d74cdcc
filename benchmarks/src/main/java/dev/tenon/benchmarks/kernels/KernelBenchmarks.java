package dev.tenon.benchmarks.kernels;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.AggregateOperator;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.basic.ProjectOperator;
import dev.tenon.operators.basic.RowWindow;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.logic.Comparisons;
import dev.tenon.operators.expression.logic.Relationship;
import dev.tenon.operators.expression.number.Arithmetic;
import dev.tenon.operators.expression.text.Like;
import dev.tenon.operators.fetch.FetchOperator;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.sort.SortOperator;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Each kernel, through the real operators over cached pages. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(KernelData.ROWS)
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
public class KernelBenchmarks {
  private final KernelData data = new KernelData();
  private final long[] memory = LongStream.range(0, 8L * KernelData.ROWS).toArray();

  /** Writes its input to a spill run, and reads it back. */
  private record Spilling(PlanNode input) implements Operator {
    @Override
    public List<DataType> types() {
      return input.types();
    }

    @Override
    public List<PlanNode> inputs() {
      return List.of(input);
    }

    @Override
    public void run(OperatorRun run, Sink sink) {
      try (SpillRun spill = run.newSpillRun(types(), SpillSpace.MAX_BLOCK_BYTES, false)) {
        run.runInput(input, List.of(), spill::append);
        spill.finish(run.worker());
        spill.forEach(run.worker(), batch -> sink.accept(run.worker(), batch));
      }
    }
  }

  @Benchmark
  public long scanOneColumn() {
    return data.run(data.scan(data.facts(), List.of(), KernelData.AMOUNT));
  }

  @Benchmark
  public long scanKeepingATenth() {
    Expression small =
        Comparisons.compare(
            Relationship.LESS,
            new ColumnReference(0, DataType.BIGINT),
            new Constant(DataType.BIGINT, KernelData.MAX_AMOUNT / 10));
    return data.run(data.scan(data.facts(), List.of(small), KernelData.AMOUNT));
  }

  /** The yardstick: adds up 64 bytes a row of an array that no cache holds. */
  @Benchmark
  public long readMemory() {
    long sum = 0;
    for (long word : memory) {
      sum += word;
    }
    return sum;
  }

  @Benchmark
  public long matchPattern() {
    Expression like =
        Like.like(
            new ColumnReference(0, DataType.VARCHAR),
            new Constant(DataType.VARCHAR, "%number 12%"),
            Like.DEFAULT_ESCAPE);
    return data.run(data.scan(data.facts(), List.of(like), KernelData.TEXT_KEY));
  }

  @Benchmark
  public long multiplyDecimals() {
    DataType money = DataType.decimal(15, 2);
    Expression amount = Casts.cast(new ColumnReference(0, DataType.BIGINT), money);
    Expression product =
        Arithmetic.MULTIPLY.of(
            DataType.decimal(31, 4),
            amount,
            Arithmetic.ADD.of(DataType.decimal(16, 2), amount, amount));
    return data.run(
        KernelData.node(
            new ProjectOperator(
                data.scan(data.facts(), List.of(), KernelData.AMOUNT), List.of(product))));
  }

  @Benchmark
  public long spillAndReadBack() {
    return data.run(
        KernelData.node(
            new Spilling(
                data.scan(
                    data.facts(),
                    List.of(),
                    KernelData.ID,
                    KernelData.TEXT_KEY,
                    KernelData.AMOUNT))));
  }

  @Benchmark
  public long fetchScatteredText() {
    FetchOperator.Source source =
        new FetchOperator.Source(data.dimension(), 0, List.of(KernelData.TEXT_KEY), 16);
    return data.run(
        KernelData.node(
            new FetchOperator(
                data.scan(data.facts(), List.of(), KernelData.DENSE_KEY),
                FetchOperator.Order.AS_THEY_COME,
                Integer.MAX_VALUE,
                false,
                List.of(source))));
  }

  @Benchmark
  public long buildDenseKeys() {
    return join(data.oneRow(), data.facts(), KernelData.ID);
  }

  @Benchmark
  public long buildSparseKeys() {
    return join(data.oneRow(), data.facts(), KernelData.SPARSE_ID);
  }

  @Benchmark
  public long probeDenseKeys() {
    return join(data.facts(), data.dimension(), KernelData.DENSE_KEY);
  }

  @Benchmark
  public long probeSparseKeys() {
    return join(data.facts(), data.dimension(), KernelData.SPARSE_KEY);
  }

  @Benchmark
  public long probeTextKeys() {
    return join(data.facts(), data.dimension(), KernelData.TEXT_KEY);
  }

  @Benchmark
  public long sumInFewGroups() {
    return sumBy(KernelData.KIND);
  }

  @Benchmark
  public long sumInManyGroups() {
    return sumBy(KernelData.SPARSE_KEY);
  }

  @Benchmark
  public long sortOneColumn() {
    return data.run(
        KernelData.node(
            new SortOperator(
                data.scan(data.facts(), List.of(), KernelData.SPARSE_ID),
                SortKey.leading(1),
                new RowWindow(null, null))));
  }

  private long join(Table probe, Table build, int key) {
    return data.run(
        data.hashJoin(data.scan(probe, List.of(), key), data.scan(build, List.of(), key)));
  }

  private long sumBy(int key) {
    PlanNode rows = data.scan(data.facts(), List.of(), key, KernelData.AMOUNT);
    return data.run(
        KernelData.node(
            new AggregateOperator(
                rows,
                1,
                List.of(new Aggregation(Aggregation.Kind.SUM, 1, DataType.BIGINT)),
                false)));
  }

  @TearDown
  public void close() {
    data.close();
  }
}
