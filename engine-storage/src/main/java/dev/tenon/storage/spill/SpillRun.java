package dev.tenon.storage.spill;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import dev.tenon.core.api.Offered;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.Text;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.device.Transfer;
import dev.tenon.storage.page.PageFormat;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Rows on the spill device, written once and then read, in order, any number of times.
 *
 * <p>Several workers may append at once. A run holds one block of memory while it is written, and a
 * second while a write is in flight; so does each reader. Its owner accounts for them.
 */
@Offered
public final class SpillRun implements AutoCloseable {
  /** However small a block, a segment may have this much text in a column. */
  private static final int MIN_SEGMENT_TEXT_BYTES = 64 << 10;

  private final SpillSpace space;
  private final IoCounters io;
  private final List<DataType> types;
  private final int blockBytes;
  private final boolean doubleBuffered;
  private final List<Block> blocks = new ArrayList<>();
  private byte[] buffer = {};
  private int buffered;
  private final Deque<Transfer> inFlight = new ArrayDeque<>();
  private int writesBehind;
  private long rows;
  private long bytes;

  /** The disk of the last block written, or the one that the run is pinned to. */
  private int disk = -1;

  private boolean pinned;

  private boolean holding;
  private int firstHeld;
  private long heldBytes;

  /**
   * Some of the run's bytes: at an offset in the spill file or, if {@code held}, still in memory.
   */
  record Block(long offset, int length, int checksum, @Nullable ByteBuffer held) {}

  /** With {@code doubleBuffered}, work goes on while one block is written or read. */
  public SpillRun(
      SpillSpace space,
      IoCounters io,
      List<DataType> types,
      int blockBytes,
      boolean doubleBuffered) {
    this.space = space;
    this.io = io;
    this.types = types;
    this.blockBytes = blockBytes;
    this.doubleBuffered = doubleBuffered;
    this.writesBehind = doubleBuffered ? 1 : 0;
  }

  /** Lets so many blocks be in flight while the next is filled, to keep as many disks busy. */
  public synchronized void writeBehind(int count) {
    writesBehind = count;
  }

  public int blockBytes() {
    return blockBytes;
  }

  /** How many disks its blocks go round. */
  public synchronized int disks() {
    return pinned ? 1 : space.disks();
  }

  /**
   * Keeps the blocks still to be written on one disk, counted round the device's disks. Otherwise
   * they are striped over all. With one disk, or none, it changes nothing.
   */
  public synchronized void pinToDisk(int number) {
    disk = Math.floorMod(number, space.disks());
    pinned = true;
  }

  private int nextDisk() {
    if (!pinned) {
      disk = disk < 0 ? space.nextFirstDisk() : (disk + 1) % space.disks();
    }
    return disk;
  }

  @Offered
  public synchronized long rows() {
    return rows;
  }

  /** The size of the rows as they are stored. */
  @Offered
  public synchronized long bytes() {
    return bytes;
  }

  /** Keeps a new run's blocks in memory until {@link #writeHeld} writes them. */
  public synchronized void hold() {
    holding = true;
  }

  /** The memory that such blocks take. */
  public synchronized long heldBytes() {
    return heldBytes;
  }

  /** Writes the blocks that are held, and returns whether there were any. */
  public boolean writeHeld(Worker worker) {
    List<Transfer> transfers = new ArrayList<>();
    synchronized (this) {
      heldBytes = 0;
      for (; firstHeld < blocks.size(); firstHeld++) {
        blocks.set(firstHeld, write(worker, requireNonNull(blocks.get(firstHeld).held())));
      }
      transfers.addAll(inFlight);
      inFlight.clear();
    }
    transfers.forEach(transfer -> transfer.await(worker));
    return !transfers.isEmpty();
  }

  /** Appends a batch of any size. */
  @Offered
  public void append(Worker worker, Batch batch) {
    SegmentEncoder encoder = new SegmentEncoder();
    if (batch.size() <= Batch.CAPACITY) {
      append(worker, batch, Selection.ALL_ROWS, 0, batch.size(), encoder);
    } else {
      new Slice(types)
          .forEach(
              batch, part -> append(worker, part, Selection.ALL_ROWS, 0, part.size(), encoder));
    }
  }

  /**
   * Appends the rows {@code selected[from]} to {@code selected[to - 1]}, through a worker's
   * encoder.
   */
  public void append(
      Worker worker, Batch batch, int[] selected, int from, int to, SegmentEncoder encoder) {
    worker.charge(Work.ENCODE_VALUE, (long) (to - from) * types.size());
    // A reader decodes whole segments, so their size bounds its memory.
    int step = Math.max(1, blockBytes / (Long.BYTES * Math.max(1, types.size())));
    for (int start = from, end; start < to; start = end) {
      end = withinTextLimit(batch, selected, start, Math.min(to, start + step));
      encoder.encode(batch, selected, start, end, space.packsNumbers());
      Transfer blocking = append(worker, encoder.segment(), end - start);
      if (blocking != Transfer.DONE) {
        blocking.await(worker);
        worker.awaitTurn();
      }
    }
  }

  /** The end of as many of some rows, one at the least, as keep a segment of long values small. */
  private int withinTextLimit(Batch batch, int[] selected, int from, int to) {
    int end = to;
    for (int column = 0; column < types.size(); column++) {
      if (types.get(column).isText()) {
        long[] values = batch.column(column).values();
        long room = Math.max(blockBytes, MIN_SEGMENT_TEXT_BYTES);
        int row = from;
        while (row < end && room > 0) {
          room -= Text.length(values[selected[row++]]);
        }
        end = row;
      }
    }
    return end;
  }

  /** Returns the write that must end before the worker has a free buffer again. */
  private synchronized Transfer append(Worker worker, ByteBuffer segment, int count) {
    rows += count;
    bytes += segment.remaining();
    worker.charge(Work.COPY_BYTE, segment.remaining());
    Transfer blocking = Transfer.DONE;
    while (segment.hasRemaining()) {
      if (buffer.length == 0) {
        buffer = new byte[blockBytes];
      }
      int length = Math.min(segment.remaining(), blockBytes - buffered);
      segment.get(buffer, buffered, length);
      buffered += length;
      if (buffered == blockBytes) {
        writeBuffer(worker);
        blocking = inFlight.size() > writesBehind ? inFlight.removeFirst() : blocking;
      }
    }
    return blocking;
  }

  private void writeBuffer(Worker worker) {
    if (holding) {
      blocks.add(new Block(-1, buffered, 0, ByteBuffer.wrap(Arrays.copyOf(buffer, buffered))));
      heldBytes += buffered;
    } else {
      blocks.add(write(worker, ByteBuffer.wrap(buffer, 0, buffered)));
      buffer = inFlight.getLast() == Transfer.DONE ? buffer : new byte[0];
    }
    buffered = 0;
  }

  private Block write(Worker worker, ByteBuffer data) {
    int length = data.remaining();
    Block block =
        new Block(
            space.allocate(blockBytes, nextDisk()),
            length,
            PageFormat.checksum(data.array(), data.arrayOffset(), length),
            null);
    worker.charge(Work.CHECKSUM_BYTE, length);
    io.add(IoCounters.Kind.WRITTEN, length);
    io.add(IoCounters.Kind.SPILLED, length);
    inFlight.addLast(space.write(worker, io, block.offset(), data));
    return block;
  }

  /** Writes what is buffered and gives up the buffer. Call it once all appends have returned. */
  @Offered
  public void finish(Worker worker) {
    finishAll(worker, List.of(this));
  }

  /** Like {@link #finish} for several runs, whose last writes overlap. */
  public static void finishAll(Worker worker, Collection<SpillRun> runs) {
    for (SpillRun run : runs) {
      if (run.buffered > 0) {
        run.writeBuffer(worker);
      }
      run.buffer = new byte[0];
    }
    for (SpillRun run : runs) {
      run.inFlight.forEach(transfer -> transfer.await(worker));
      run.inFlight.clear();
    }
  }

  /** A reader of a finished run, from its start. */
  @Offered
  public SpillReader reader() {
    return reader(List.of(this), 1);
  }

  /**
   * A reader of one or more finished runs of one kind, in turn. If they are double buffered, it
   * asks for so many blocks ahead of the one in use.
   */
  public static SpillReader reader(List<SpillRun> runs, int blocksAhead) {
    checkState(
        runs.stream().allMatch(run -> run.buffered == 0),
        "a spill run must be finished before it is read");
    SpillRun first = runs.get(0);
    List<Block> all =
        runs.size() == 1
            ? first.blocks
            : runs.stream().flatMap(run -> run.blocks.stream()).toList();
    return new SpillReader(
        first.space,
        first.io,
        first.types,
        all,
        first.blockBytes,
        first.doubleBuffered ? blocksAhead : 0);
  }

  /** Passes all rows of a finished run to {@code consumer}. */
  @Offered
  public void forEach(Worker worker, Consumer<Batch> consumer) {
    SpillReader reader = reader();
    for (Batch batch; (batch = reader.next(worker)) != null; ) {
      consumer.accept(batch);
    }
  }

  /** Frees the run's blocks for other runs. The statement's end does so too. */
  @Override
  @Offered
  public synchronized void close() {
    blocks.stream()
        .filter(block -> block.held() == null)
        .forEach(block -> space.release(block.offset(), blockBytes));
    blocks.clear();
  }
}
