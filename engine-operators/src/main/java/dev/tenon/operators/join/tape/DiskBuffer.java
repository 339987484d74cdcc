package dev.tenon.operators.join.tape;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.spill.Partitioning;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.storage.spill.SpillRun;
import java.util.List;

/**
 * Interleaved double buffering (section 4 of the paper): pieces of S share one stretch of staging
 * space, and each block that the joiner frees is taken at once by the piece being written.
 */
final class DiskBuffer {
  private final JoinRun join;
  private final Partitioning shape;
  private final long pieceBytes;
  private final Relay<Buckets> relay;
  private final Partitioner hasher;
  private Buckets piece;
  private long written;

  private DiskBuffer(JoinRun join, Partitioning shape, long pieceBytes, Relay<Buckets> relay) {
    this.join = join;
    this.shape = shape;
    this.pieceBytes = pieceBytes;
    this.relay = relay;
    this.hasher = new Partitioner(join.keyColumns(), shape.partitions(), shape.level());
    this.piece = newPiece();
  }

  /** Sends all of S through a relay whose room is counted in bytes, in pieces of a given size. */
  static void stream(
      JoinRun join,
      List<ColumnFilter> filters,
      Partitioning shape,
      long pieceBytes,
      Relay<Buckets> relay) {
    DiskBuffer buffer = new DiskBuffer(join, shape, pieceBytes, relay);
    relay.run(
        worker -> {
          join.probe().scanInOrder(worker, filters, buffer::add);
          buffer.send(worker, true);
        });
  }

  /** For the joiner: frees a bucket that it has read. */
  static void free(Worker worker, Buckets piece, int bucket, Relay<Buckets> relay) {
    // A reader whose clock is behind must not find the blocks free before their time.
    worker.awaitTurn();
    piece.drop(bucket);
    relay.giveBack(worker, piece.footprint(bucket));
  }

  private Buckets newPiece() {
    return new Buckets(TapeSpace.of(join), join.probe().types(), shape);
  }

  private void add(Worker worker, Batch batch) {
    Buckets.split(
        worker,
        batch,
        hasher,
        shape.partitions(),
        (bucket, rows, from, to) -> append(worker, bucket, batch, rows, from, to));
  }

  private void append(Worker worker, int bucket, Batch batch, int[] rows, int from, int to) {
    long bound = Buckets.sizeBound(batch, rows, from, to);
    if (bound > pieceBytes / 8 && to - from > 1) {
      append(worker, bucket, batch, rows, from, (from + to) / 2);
      append(worker, bucket, batch, rows, (from + to) / 2, to);
      return;
    }
    if (piece.footprintAfter(bucket, bound) > pieceBytes && piece.footprint() > 0) {
      send(worker, false);
    }
    long before = piece.written(bucket, 0);
    relay.awaitRoom(worker, piece.written(bucket, bound) - before);
    piece.append(worker, bucket, batch, rows, from, to);
    long grown = piece.written(bucket, 0) - before;
    relay.use(grown);
    written += grown;
  }

  private void send(Worker worker, boolean last) {
    long tails = piece.footprint() - written;
    relay.awaitRoom(worker, tails);
    relay.use(tails);
    SpillRun.finishAll(worker, piece.runs());
    relay.send(worker, piece, last);
    piece = newPiece();
    written = 0;
  }
}
