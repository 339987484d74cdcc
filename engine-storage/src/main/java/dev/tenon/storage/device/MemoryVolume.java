package dev.tenon.storage.device;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** The bytes of an in-memory database. Bytes never written read as zeros. */
public final class MemoryVolume implements Volume {
  private static final int CHUNK_BYTES = 1 << 15;
  private static final byte[] ZEROS = new byte[CHUNK_BYTES];

  private final Map<Long, byte[]> chunks = new ConcurrentHashMap<>();
  private final AtomicLong size = new AtomicLong();

  private final LongConsumer onGrowth;

  public MemoryVolume() {
    this(bytes -> {});
  }

  /** Takes what is told of the heap that it takes and gives back, and may refuse it more. */
  public MemoryVolume(LongConsumer onGrowth) {
    this.onGrowth = onGrowth;
  }

  @Override
  public String name() {
    return "the in-memory database";
  }

  @Override
  public void read(long offset, List<ByteBuffer> buffers) {
    copy(offset, buffers, false);
  }

  @Override
  public void write(long offset, List<ByteBuffer> buffers) {
    size.accumulateAndGet(copy(offset, buffers, true), Math::max);
  }

  private long copy(long offset, List<ByteBuffer> buffers, boolean writing) {
    long at = offset;
    for (ByteBuffer original : buffers) {
      for (ByteBuffer buffer = original.duplicate(); buffer.hasRemaining(); ) {
        byte[] chunk =
            writing ? chunkToWrite(at / CHUNK_BYTES) : chunks.getOrDefault(at / CHUNK_BYTES, ZEROS);
        int within = (int) (at % CHUNK_BYTES);
        int length = Math.min(buffer.remaining(), CHUNK_BYTES - within);
        if (writing) {
          buffer.get(chunk, within, length);
        } else {
          buffer.put(chunk, within, length);
        }
        at += length;
      }
    }
    return at;
  }

  private byte[] chunkToWrite(long index) {
    byte[] chunk = chunks.get(index);
    if (chunk == null) {
      onGrowth.accept(CHUNK_BYTES);
      size.accumulateAndGet(index * CHUNK_BYTES + 1, Math::max);
      chunk = new byte[CHUNK_BYTES];
      byte[] raced = chunks.putIfAbsent(index, chunk);
      if (raced != null) {
        onGrowth.accept(-CHUNK_BYTES);
        return raced;
      }
    }
    return chunk;
  }

  private void removeFrom(long offset) {
    int before = chunks.size();
    chunks.keySet().removeIf(index -> index * CHUNK_BYTES >= offset);
    onGrowth.accept((long) (chunks.size() - before) * CHUNK_BYTES);
  }

  @Override
  public void sync() {}

  @Override
  public long size() {
    return size.get();
  }

  @Override
  public void truncate(long newSize) {
    if (size.getAndAccumulate(newSize, Math::min) > newSize) {
      removeFrom(newSize);
    }
  }

  @Override
  public void close() {
    removeFrom(0);
  }

  @Override
  public boolean isDurable() {
    return false;
  }
}
