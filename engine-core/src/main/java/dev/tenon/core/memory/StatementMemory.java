package dev.tenon.core.memory;

/** One statement's part of the budget. Closing it gives back whatever is still reserved. */
public final class StatementMemory implements AutoCloseable {
  /** Every operator that can spill is granted this much, however full the budget is. */
  public static final long MIN_WORK_BYTES = 1 << 20;

  private final MemoryBudget budget;
  private final long workBytes;
  private long usedBytes;
  private long peakBytes;

  /** Takes the cap on each operator that can spill: {@code Long.MAX_VALUE} for none. */
  public StatementMemory(MemoryBudget budget, long workBytes) {
    this.budget = budget;
    this.workBytes = workBytes;
  }

  /**
   * Opens the reservation of an operator that can spill.
   *
   * @param share how much of the free memory it may take, so that some is left for the operators
   *     that will be alive with it
   */
  public Reservation reserveWork(String name, double share) {
    long fair = Math.max(MIN_WORK_BYTES, (long) (budget.availableBytes() * share));
    return new Reservation(this, name, Math.min(workBytes, fair));
  }

  /** Opens a reservation that only the database's budget limits. */
  public Reservation reserve(String name) {
    return new Reservation(this, name, Long.MAX_VALUE);
  }

  public synchronized long peakBytes() {
    return peakBytes;
  }

  synchronized boolean tryAdd(long bytes) {
    if (!budget.tryReserve(bytes)) {
      return false;
    }
    count(bytes);
    return true;
  }

  synchronized void add(long bytes) {
    budget.add(bytes);
    count(bytes);
  }

  /** The whole database's {@code memory_limit}. */
  public long budgetBytes() {
    return budget.limitBytes();
  }

  private void count(long bytes) {
    usedBytes += bytes;
    peakBytes = Math.max(peakBytes, usedBytes);
  }

  @Override
  public synchronized void close() {
    if (usedBytes != 0) {
      add(-usedBytes);
    }
  }
}
