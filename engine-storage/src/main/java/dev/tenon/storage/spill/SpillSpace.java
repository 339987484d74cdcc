package dev.tenon.storage.spill;

import static com.google.common.base.Preconditions.checkArgument;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.ByteSize;
import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.device.Device;
import dev.tenon.storage.device.FileVolume;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.device.Transfer;
import dev.tenon.storage.device.Volume;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * One statement's scratch file, made at the first spill and gone when the statement ends.
 *
 * <p>On a device of several disks the file goes round them in stripes, so a block's offset chooses
 * its disk.
 */
public final class SpillSpace implements AutoCloseable {
  public static final int MIN_BLOCK_BYTES = 4 << 10;
  public static final int MAX_BLOCK_BYTES = Device.SCRATCH_STRIPE_BYTES;

  private final Path directory;
  private final long limitBytes;
  private final Device device;
  private final Map<Shape, Deque<Long>> freeBlocks = new HashMap<>();

  /** How much of each disk has been handed out. */
  private final long[] diskEnds;

  private @Nullable Volume volume;
  private boolean packsNumbers = true;
  private int awaitedBytes;
  private long takenBytes;
  private long usedBytes;
  private long peakBytes;
  private int runs;

  private record Shape(int disk, int blockBytes) {}

  public SpillSpace(Path directory, long limitBytes, Device device) {
    this.directory = directory;
    this.limitBytes = limitBytes;
    this.device = device.scratch();
    this.diskEnds = new long[this.device.profile().disks()];
  }

  /** The largest block size, a power of two, at which so many blocks fit in {@code bytes}. */
  public static int blockBytesFor(long bytes, int blocks) {
    return (int)
        Math.max(MIN_BLOCK_BYTES, Math.min(MAX_BLOCK_BYTES, Long.highestOneBit(bytes / blocks)));
  }

  /** How many disks runs can be striped over, or pinned to. */
  public int disks() {
    return diskEnds.length;
  }

  /** The size of the blocks that runs hold now. */
  public synchronized long usedBytes() {
    return usedBytes;
  }

  /** The most that they have held at once. */
  public synchronized long peakBytes() {
    return peakBytes;
  }

  /** Makes runs hold every number in eight bytes, for experiments. Call it before the first. */
  public void stopPacking() {
    packsNumbers = false;
  }

  boolean packsNumbers() {
    return packsNumbers;
  }

  /** Makes runs move a page at a time, and wait for each. Call it before the first. */
  public void awaitEachPage(int pageBytes) {
    awaitedBytes = pageBytes;
  }

  Transfer read(Worker worker, IoCounters io, long offset, ByteBuffer target) {
    return move(
        worker, offset, target, (at, part) -> device.read(worker, io, volume(), at, List.of(part)));
  }

  Transfer write(Worker worker, IoCounters io, long offset, ByteBuffer source) {
    return move(
        worker,
        offset,
        source,
        (at, part) -> device.write(worker, io, volume(), at, List.of(part)));
  }

  private Transfer move(
      Worker worker,
      long offset,
      ByteBuffer block,
      BiFunction<Long, ByteBuffer, Transfer> request) {
    if (awaitedBytes == 0) {
      return request.apply(offset, block);
    }
    // This only moves the worker's clock, so a run may hold its lock meanwhile.
    for (int done = 0; done < block.remaining(); done += awaitedBytes) {
      int length = Math.min(awaitedBytes, block.remaining() - done);
      request.apply(offset + done, block.slice(block.position() + done, length)).await(worker);
    }
    return Worker::checkCancelled;
  }

  synchronized Volume volume() {
    if (volume == null) {
      volume = FileVolume.temporary(directory);
    }
    return volume;
  }

  /** The disk for a new run's first block. Runs that fill in step thus write to different disks. */
  synchronized int nextFirstDisk() {
    runs = (runs + 1) % disks();
    return runs;
  }

  synchronized long allocate(int blockBytes, int disk) {
    device.requireRoom(blockBytes);
    device.requireScratch(usedBytes + blockBytes);
    usedBytes += blockBytes;
    peakBytes = Math.max(peakBytes, usedBytes);
    Deque<Long> free = freeBlocks.get(new Shape(disk, blockBytes));
    if (free != null && !free.isEmpty()) {
      return free.removeFirst();
    }
    if (takenBytes + blockBytes > limitBytes) {
      throw new TenonException(
          SqlState.DISK_FULL,
          "the statement needs to spill more than the temp_limit of "
              + ByteSize.format(limitBytes)
              + "; raise temp_limit, or give it more memory");
    }
    takenBytes += blockBytes;
    long position = diskEnds[disk];
    long stripeLeft = MAX_BLOCK_BYTES - position % MAX_BLOCK_BYTES;
    if (disks() > 1 && blockBytes > stripeLeft) {
      checkArgument(blockBytes <= MAX_BLOCK_BYTES, "a block must fit a stripe");
      position += stripeLeft;
    }
    diskEnds[disk] = position + blockBytes;
    return (position / MAX_BLOCK_BYTES * disks() + disk) * MAX_BLOCK_BYTES
        + position % MAX_BLOCK_BYTES;
  }

  synchronized void release(long offset, int blockBytes) {
    device.trim(offset, blockBytes);
    usedBytes -= blockBytes;
    Shape shape = new Shape((int) (offset / MAX_BLOCK_BYTES % disks()), blockBytes);
    freeBlocks.computeIfAbsent(shape, any -> new ArrayDeque<>()).addLast(offset);
  }

  @Override
  public synchronized void close() {
    if (volume != null) {
      volume.close();
    }
  }
}
