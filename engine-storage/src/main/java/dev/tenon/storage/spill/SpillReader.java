package dev.tenon.storage.spill;

import dev.tenon.core.api.Offered;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.device.Transfer;
import dev.tenon.storage.page.PageFormat;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a {@link SpillRun} back, a batch at a time. */
@Offered
public final class SpillReader {
  private final SpillSpace space;
  private final IoCounters io;
  private final List<SpillRun.Block> blocks;
  private final int blockBytes;
  private final int blocksAhead;
  private final RowBuffer batch;
  private final SegmentDecoder decoder = new SegmentDecoder();
  private byte[] current = {};

  private byte[] straddling = {};
  private final Deque<Request> requests = new ArrayDeque<>();
  private int nextBlock;
  private int position;
  private int limit;

  /** The rows of a segment that is open but did not fit the last batch. */
  private int openRows;

  private int openBytes;

  @SuppressWarnings("ArrayRecordComponent")
  private record Request(byte[] target, Transfer transfer) {}

  SpillReader(
      SpillSpace space,
      IoCounters io,
      List<DataType> types,
      List<SpillRun.Block> blocks,
      int blockBytes,
      int blocksAhead) {
    this.space = space;
    this.io = io;
    this.blocks = blocks;
    this.blockBytes = blockBytes;
    this.blocksAhead = blocksAhead;
    this.batch = new RowBuffer(types);
  }

  /** The next rows, valid until the next call, or null at the end. */
  @Offered
  public @Nullable Batch next(Worker worker) {
    batch.clear();
    int decodedBytes = 0;
    while (decodedBytes < blockBytes && (openRows > 0 || openSegment(worker))) {
      if (batch.size() + openRows > Batch.CAPACITY) {
        break;
      }
      decoder.appendTo(batch);
      decodedBytes += openBytes;
      openRows = 0;
    }
    worker.charge(Work.ENCODE_VALUE, (long) batch.size() * batch.types().size());
    worker.charge(Work.COPY_BYTE, decodedBytes);
    return batch.size() == 0 ? null : batch;
  }

  private boolean openSegment(Worker worker) {
    if (position == limit && nextBlock == blocks.size()) {
      return false;
    }
    int length = 0;
    for (int shift = 0, next = -1; next < 0; shift += 7) {
      fill(worker);
      next = current[position++];
      length |= (next & 0x7F) << shift;
    }
    openBytes = length;
    if (length <= limit - position) {
      openRows = decoder.open(current, position);
      position += length;
      return true;
    }
    if (straddling.length < length) {
      straddling = new byte[length];
    }
    for (int copied = 0; copied < length; ) {
      fill(worker);
      int piece = Math.min(length - copied, limit - position);
      System.arraycopy(current, position, straddling, copied, piece);
      position += piece;
      copied += piece;
    }
    openRows = decoder.open(straddling, 0);
    return true;
  }

  /** Moves on to the next block if the current one is used up. */
  private void fill(Worker worker) {
    if (position < limit) {
      return;
    }
    worker.awaitTurn();
    byte[] free = current;
    // A device that finishes requests as they are made has nothing to overlap.
    while (requests.size() <= blocksAhead
        && nextBlock + requests.size() < blocks.size()
        && (requests.isEmpty() || requests.getLast().transfer != Transfer.DONE)) {
      SpillRun.Block wanted = blocks.get(nextBlock + requests.size());
      byte[] target = free.length < wanted.length() ? new byte[wanted.length()] : free;
      requests.addLast(new Request(target, start(worker, wanted, target)));
      free = new byte[0];
    }
    SpillRun.Block block = blocks.get(nextBlock++);
    Request request = requests.removeFirst();
    current = request.target;
    request.transfer.await(worker);
    worker.charge(Work.CHECKSUM_BYTE, block.length());
    if (block.held() == null
        && PageFormat.checksum(current, 0, block.length()) != block.checksum()) {
      throw new TenonException(
          SqlState.DATA_CORRUPTED,
          "spilled rows in " + space.volume().name() + " were damaged before they were read back");
    }
    position = 0;
    limit = block.length();
  }

  private Transfer start(Worker worker, SpillRun.Block block, byte[] target) {
    ByteBuffer held = block.held();
    if (held != null) {
      held.get(0, target, 0, block.length());
      return Transfer.DONE;
    }
    io.add(IoCounters.Kind.READ, block.length());
    return space.read(worker, io, block.offset(), ByteBuffer.wrap(target, 0, block.length()));
  }
}
