package dev.tenon.operators.join.active;

import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.filter.BloomFilter;
import dev.tenon.operators.filter.KeyBitmap;
import dev.tenon.operators.filter.KeyFilter;
import dev.tenon.operators.filter.KeySet;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.StoredInput;
import dev.tenon.storage.spill.SegmentEncoder;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.Arrays;
import java.util.List;

/**
 * The keys of a build input, kept until it ends, so that filters are sized by their true number.
 */
final class BuildKeys implements AutoCloseable {
  /**
   * Exact keys are larger than a Bloom filter. Their copies may take this share of the probe table.
   */
  private static final double BROADCAST_SHARE = 0.02;

  /** So little is worth sending whatever the table's size. */
  private static final int SMALL_BYTES = 4 << 10;

  private final JoinRun join;
  private final FilterRoom room;
  private final List<DataType> types;
  private final SpillRun keys;
  private final PerWorker<ComposedBatch> views;
  private final PerWorker<SegmentEncoder> encoders = new PerWorker<>(SegmentEncoder::new);
  private final long[] min;
  private final long[] max;
  private final long[] textBytes;

  /** A filter, what EXPLAIN calls it, and the share of absent keys that it passes. */
  record Summary(KeyFilter keys, String kind, double falsePassShare) {}

  BuildKeys(JoinRun join, FilterRoom room) {
    this.join = join;
    this.room = room;
    this.types = join.build().types().subList(0, join.keyColumns());
    this.keys = join.newSpillRun(types, SpillSpace.blockBytesFor(room.keyBytes(), 4), false);
    this.views = new PerWorker<>(() -> new ComposedBatch(types));
    this.min = new long[types.size()];
    this.max = new long[types.size()];
    this.textBytes = new long[types.size()];
    Arrays.fill(min, Long.MAX_VALUE);
    Arrays.fill(max, Long.MIN_VALUE);
    keys.hold();
  }

  void add(Worker worker, Batch rows) {
    ComposedBatch view = views.get(worker);
    view.setSize(rows.size());
    for (int column = 0; column < types.size(); column++) {
      view.set(column, rows, column);
      observe(column, rows.column(column), rows.size());
    }
    keys.append(worker, view, Selection.ALL_ROWS, 0, rows.size(), encoders.get(worker));
    if (keys.heldBytes() > room.keyBytes() / 2) {
      keys.writeHeld(worker);
    }
  }

  private synchronized void observe(int column, Vector values, int count) {
    if (values.type().isText()) {
      textBytes[column] += values.textBytes(count);
    }
    for (int row = 0; row < count; row++) {
      min[column] = Math.min(min[column], values.values()[row]);
      max[column] = Math.max(max[column], values.values()[row]);
    }
  }

  /** Ends the input. */
  void finish() {
    keys.finish(join.worker());
  }

  long heldBytes() {
    return keys.heldBytes();
  }

  long count() {
    return keys.rows();
  }

  /**
   * For one column, the smaller of the exact forms if it fits and is cheap to send; else a Bloom
   * filter.
   */
  Summary summarise(List<Integer> columns) {
    if (columns.size() > 1) {
      BloomFilter filter = new BloomFilter(room.bloomBytes((double) count()));
      forEachKey(columns, (values, row, hash) -> filter.add(hash));
      return new Summary(
          filter, "Bloom filter of " + columns.size() + " columns", filter.falsePassShare());
    }
    int column = columns.get(0);
    boolean whole = types.get(column).comparesAsLong();
    long low = whole ? min[column] : Long.MIN_VALUE;
    long high = whole ? max[column] : Long.MAX_VALUE;
    long exactRoom = exactRoom();
    double setBytes = KeySet.memoryBytes((double) count(), (double) textBytes[column]);
    long bitmapBytes = (long) Math.min((double) exactRoom, Math.max(SMALL_BYTES, setBytes));
    if (whole && KeyBitmap.spans(low, high, Math.max(0, bitmapBytes - Long.BYTES) * Byte.SIZE)) {
      KeyBitmap bitmap = new KeyBitmap(new long[0], 0, low, high);
      forEachKey(columns, (values, row, hash) -> bitmap.add(values.values()[row]));
      return new Summary(bitmap, "exact keys as a bitmap", 0);
    } else if (setBytes <= exactRoom) {
      KeySet set = new KeySet(types.get(column), (int) count(), textBytes[column], low, high);
      forEachKey(columns, set::add);
      if (set.memoryBytes() <= room.filterBytes()) {
        return new Summary(set, "exact keys", 0);
      }
    }
    BloomFilter filter = new BloomFilter(room.bloomBytes((double) count()), low, high);
    forEachKey(columns, (values, row, hash) -> filter.add(hash));
    return new Summary(filter, "Bloom filter", filter.falsePassShare());
  }

  private long exactRoom() {
    JoinFacts facts = join.facts();
    double tableBytes =
        facts.probe().stored().map(StoredInput::bytes).orElse(facts.probe().spilledBytes());
    double cheap = BROADCAST_SHARE * tableBytes / ActiveDiskRule.probeDevice(facts).disks();
    long worthSending =
        Math.max(room.bloomBytes((double) count()), (long) Math.max(SMALL_BYTES, cheap));
    return room.wantedBytes() > 0 ? 0 : Math.min(room.filterBytes(), worthSending);
  }

  private interface KeyVisitor {
    void visit(Vector values, int row, long hash);
  }

  private void forEachKey(List<Integer> columns, KeyVisitor visitor) {
    long[] hashes = new long[Batch.CAPACITY];
    keys.forEach(
        join.worker(),
        batch -> {
          Vector values = batch.column(columns.get(0));
          Arrays.fill(hashes, 0);
          columns.forEach(column -> Hashing.combine(batch.column(column), batch.size(), hashes));
          join.worker().charge(Work.HASH_VALUE, (long) batch.size() * columns.size());
          for (int row = 0; row < batch.size(); row++) {
            visitor.visit(values, row, hashes[row]);
          }
        });
  }

  @Override
  public void close() {
    keys.close();
  }
}
