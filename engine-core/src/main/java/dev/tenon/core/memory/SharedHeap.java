package dev.tenon.core.memory;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The heap as the databases of one JVM share it. Those with no {@code memory_limit} of their own
 * have half of it between them. The pages of in-memory databases and the rows that wait for their
 * readers are counted here too, so that they are refused before the heap is full.
 */
public final class SharedHeap {
  public static final SharedHeap JVM = new SharedHeap(Runtime.getRuntime().maxMemory());

  /** Pages beyond this share of the heap are taken from the databases' half. */
  private static final double UNCHARGED_PAGES_SHARE = 0.3;

  private static final double MAX_PAGES_SHARE = 0.65;
  private static final double MAX_RESULTS_SHARE = 0.15;

  /** Each holds a thread, of which a system allows only so many. */
  private static final int MAX_RESULTS = 2000;

  /** So many are let through whatever their size. */
  private static final int MIN_RESULTS = 8;

  /** Caches are resized when the bytes in use have moved by one of so many steps. */
  private static final int STEPS = 64;

  private final long heapBytes;
  private final Set<MemoryBudget> members = ConcurrentHashMap.newKeySet();
  private final AtomicLong reservedBytes = new AtomicLong();
  private final AtomicLong pageBytes = new AtomicLong();
  private final AtomicLong step = new AtomicLong();
  private long resultBytes;
  private int results;

  SharedHeap(long heapBytes) {
    this.heapBytes = heapBytes;
  }

  void join(MemoryBudget member, long reserved) {
    members.add(member);
    reservedBytes.addAndGet(reserved);
  }

  void leave(MemoryBudget member, long reserved) {
    members.remove(member);
    reservedBytes.addAndGet(-reserved);
  }

  void reserve(long bytes) {
    reservedBytes.addAndGet(bytes);
  }

  /** What is taken of the databases' half. */
  long usedBytes() {
    return reservedBytes.get()
        + Math.max(0, pageBytes.get() - (long) (heapBytes * UNCHARGED_PAGES_SHARE));
  }

  /** The part of all caches that one gets: a larger database has more use for it. */
  double cacheShare(MemoryBudget member) {
    double all = 0;
    for (MemoryBudget other : members) {
      all += weight(other);
    }
    return weight(member) / Math.max(all, weight(member));
  }

  /** A small database must have room to grow until its next checkpoint says so. */
  private double weight(MemoryBudget member) {
    return Math.min(heapBytes, member.databaseBytes()) + (double) heapBytes / STEPS;
  }

  /**
   * Resizes the caches if the bytes in use have moved far. The caller must hold no budget's lock.
   */
  void rebalanceIfMoved() {
    long now = usedBytes() * STEPS / heapBytes;
    if (step.get() != now && step.getAndSet(now) != now) {
      rebalance();
    }
  }

  void rebalance() {
    members.forEach(MemoryBudget::resizeCache);
  }

  /** Counts pages of an in-memory database, or with a negative count, gives them back. */
  public void addPages(long bytes) {
    long limit = (long) (heapBytes * MAX_PAGES_SHARE);
    if (pageBytes.addAndGet(bytes) > limit && bytes > 0) {
      pageBytes.addAndGet(-bytes);
      throw new TenonException(
          SqlState.OUT_OF_MEMORY,
          "in-memory databases may take "
              + ByteSize.format(limit)
              + " of this Java heap, and it is used up; delete rows, use a file, or give the JVM more with -Xmx");
    }
    rebalanceIfMoved();
  }

  /** Counts a query that may wait for its reader with so many bytes, until {@link #closeResult}. */
  public synchronized void openResult(long bytes) {
    if (results == MAX_RESULTS
        || (results >= MIN_RESULTS && resultBytes + bytes > heapBytes * MAX_RESULTS_SHARE)) {
      throw new TenonException(
          SqlState.OUT_OF_MEMORY,
          results
              + " large results are open and not read to their end, and there is no room for another; close them");
    }
    results++;
    resultBytes += bytes;
  }

  public synchronized void closeResult(long bytes) {
    results--;
    resultBytes -= bytes;
  }
}
