package dev.tenon.operators.join.multipass;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.Selection;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.join.JoinInput;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.run.ForwardingJoinRun;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.key.Keys;
import dev.tenon.operators.pipeline.Sink;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * Puts a join's keys in an order, by their values or by their hashes, and cuts that into stretches.
 */
final class KeyStretches {
  /** Hashes are weighed in so many equal buckets. */
  private static final int BUCKET_BITS = 10;

  private final JoinRun join;
  private final boolean byValue;
  private final PerWorker<long[]> hashes = new PerWorker<>(() -> new long[Batch.CAPACITY]);

  KeyStretches(JoinRun join) {
    this.join = join;
    this.byValue = join.facts().build().isClustered() && JoinTable.hasNumberKey(join);
  }

  /** Each row's place in the order. Partitions go by other bits of the hash, so they stay even. */
  private long[] places(Worker worker, Batch rows) {
    if (byValue) {
      return rows.column(0).values();
    }
    long[] places = hashes.get(worker);
    Keys.hash(rows, join.keyColumns(), places);
    for (int row = 0; row < rows.size(); row++) {
      places[row] = Hashing.spread(~places[row]);
    }
    worker.charge(Work.HASH_VALUE, (long) rows.size() * join.keyColumns());
    return places;
  }

  /** Scans the build input, and returns the last place of each stretch of about so many bytes. */
  long[] cut(double stretchBytes) {
    PerWorker<Map<Long, Double>> batches = new PerWorker<>(HashMap::new);
    PerWorker<double[]> buckets = new PerWorker<>(() -> new double[1 << BUCKET_BITS]);
    join.build()
        .scan(
            join.worker(),
            List.of(),
            (worker, rows) -> {
              double bytes = bytes(rows);
              long[] places = places(worker, rows);
              if (byValue) {
                batches.get(worker).merge(places[rows.size() - 1], bytes, Double::sum);
                return;
              }
              double[] weights = buckets.get(worker);
              for (int row = 0; row < rows.size(); row++) {
                weights[(int) (places[row] >>> (Long.SIZE - BUCKET_BITS))] += bytes / rows.size();
              }
            });
    NavigableMap<Long, Double> upTo = new TreeMap<>();
    batches
        .all()
        .forEach(
            weights -> weights.forEach((place, bytes) -> upTo.merge(place, bytes, Double::sum)));
    for (double[] weights : buckets.all()) {
      for (int bucket = 0; bucket < weights.length; bucket++) {
        upTo.merge(((bucket + 1L) << (Long.SIZE - BUCKET_BITS)) - 1, weights[bucket], Double::sum);
      }
    }
    return ends(upTo, stretchBytes);
  }

  private static double bytes(Batch rows) {
    long textBytes = 0;
    for (int column = 0; column < rows.types().size(); column++) {
      textBytes +=
          rows.types().get(column).isText() ? rows.column(column).textBytes(rows.size()) : 0;
    }
    return JoinTable.memoryBytes(rows.size(), rows.types().size(), (double) textBytes);
  }

  private static long[] ends(NavigableMap<Long, Double> upTo, double stretchBytes) {
    LongStream.Builder ends = LongStream.builder();
    double bytes = 0;
    long last = 0;
    for (Map.Entry<Long, Double> step : upTo.entrySet()) {
      if (bytes > 0 && step.getValue() > 0 && bytes + step.getValue() > stretchBytes) {
        ends.add(last);
        bytes = 0;
      }
      bytes += step.getValue();
      last = step.getKey();
    }
    return ends.add(Long.MAX_VALUE).build().toArray();
  }

  /** The join of the rows whose places lie within inclusive bounds. */
  JoinRun view(long first, long last, Reservation passMemory) {
    return new ForwardingJoinRun(join) {
      @Override
      public JoinInput build() {
        return new Stretch(join.build(), first, last);
      }

      /** Other probe rows would find no match, which matters only where that is an answer. */
      @Override
      public JoinInput probe() {
        return kind().keepsUnmatchedProbeRows()
            ? new Stretch(join.probe(), first, last)
            : join.probe();
      }

      @Override
      public Reservation memory() {
        return passMemory;
      }
    };
  }

  private final class Stretch implements JoinInput {
    private final JoinInput whole;
    private final long first;
    private final long last;

    Stretch(JoinInput whole, long first, long last) {
      this.whole = whole;
      this.first = first;
      this.last = last;
    }

    @Override
    public List<DataType> types() {
      return whole.types();
    }

    @Override
    public boolean acceptsFilter(int keyColumn) {
      return whole.acceptsFilter(keyColumn);
    }

    @Override
    public void scan(Worker worker, List<ColumnFilter> filters, Sink sink) {
      whole.scan(worker, filters, within(sink));
    }

    @Override
    public void scanInOrder(Worker worker, List<ColumnFilter> filters, Sink sink) {
      whole.scanInOrder(worker, filters, within(sink));
    }

    private Sink within(Sink sink) {
      PerWorker<Selection> views = new PerWorker<>(() -> new Selection(types()));
      PerWorker<int[]> lists = new PerWorker<>(() -> new int[Batch.CAPACITY]);
      return (worker, rows) -> {
        long[] places = places(worker, rows);
        int[] kept = lists.get(worker);
        int count = 0;
        for (int row = 0; row < rows.size(); row++) {
          kept[count] = row;
          count += Long.compareUnsigned(places[row] - first, last - first) <= 0 ? 1 : 0;
        }
        if (count > 0) {
          sink.accept(worker, views.get(worker).subset(rows, kept, count));
        }
      };
    }
  }
}
