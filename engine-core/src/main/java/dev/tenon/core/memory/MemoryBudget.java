package dev.tenon.core.memory;

import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A database's memory. Statements reserve what they need, and the page cache has what is left: it
 * is told to shrink before a reservation is granted.
 */
public final class MemoryBudget {
  /** The cache's allowance moves in this many steps, so that small requests do not disturb it. */
  private static final int CACHE_STEPS = 32;

  /** Requests that can be refused leave this share for scan windows, batches and hot pages. */
  private static final double REFUSABLE_SHARE = 0.8;

  private final Admission admission = new Admission(this);
  private long limitBytes;
  private long reservedBytes;
  private long cacheBytes;
  private volatile @Nullable SharedHeap shared;
  private volatile long databaseBytes = 1;
  private LongConsumer cacheResizer = bytes -> {};

  public MemoryBudget(long limitBytes) {
    this.limitBytes = limitBytes;
    this.cacheBytes = limitBytes;
  }

  public Admission admission() {
    return admission;
  }

  /** Names the cache, which is told its allowance now and at every change. */
  public synchronized void attachCache(LongConsumer resizer) {
    cacheResizer = resizer;
    resizer.accept(cacheBytes);
  }

  public synchronized void setLimit(long bytes) {
    limitBytes = bytes;
    resizeCache();
  }

  /** Has the limit cover all that the other budgets of a heap hold too, or with null, no longer. */
  public void shareWith(@Nullable SharedHeap heap) {
    SharedHeap old;
    synchronized (this) {
      old = shared;
      if (old != null) {
        old.leave(this, reservedBytes);
      }
      if (heap != null) {
        heap.join(this, reservedBytes);
      }
      shared = heap;
      resizeCache();
    }
    Stream.of(old, heap).filter(Objects::nonNull).forEach(SharedHeap::rebalance);
  }

  /** Says how much there is to cache. */
  public void noteDatabaseBytes(long bytes) {
    databaseBytes = Math.max(1, bytes);
    SharedHeap heap = shared;
    if (heap != null) {
      heap.rebalance();
    }
  }

  long databaseBytes() {
    return databaseBytes;
  }

  private long usedBytes() {
    SharedHeap heap = shared;
    return heap == null ? reservedBytes : heap.usedBytes();
  }

  public synchronized long limitBytes() {
    return limitBytes;
  }

  /** What operators that can spill may still be granted. */
  public synchronized long availableBytes() {
    return Math.max(0, refusableBytes() - usedBytes());
  }

  /** What operators that can spill may be granted when nothing else runs. */
  public synchronized long refusableBytes() {
    return (long) (limitBytes * REFUSABLE_SHARE);
  }

  boolean tryReserve(long bytes) {
    return change(bytes, true);
  }

  void add(long bytes) {
    change(bytes, false);
  }

  private boolean change(long bytes, boolean refusable) {
    SharedHeap heap;
    synchronized (this) {
      if (refusable && bytes > availableBytes()) {
        return false;
      }
      heap = shared;
      reservedBytes += bytes;
      if (heap == null) {
        resizeCache();
        return true;
      }
      heap.reserve(bytes);
    }
    heap.rebalanceIfMoved();
    return true;
  }

  synchronized void resizeCache() {
    SharedHeap heap = shared;
    long step = Math.max(1, limitBytes / CACHE_STEPS);
    long free = Math.max(0, limitBytes - (usedBytes() / step + 1) * step);
    long allowance = heap == null ? free : (long) (free * heap.cacheShare(this));
    if (allowance != cacheBytes) {
      cacheBytes = allowance;
      cacheResizer.accept(allowance);
    }
  }
}
