package dev.tenon.core.memory;

import dev.tenon.core.api.Offered;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import org.jspecify.annotations.Nullable;

/** The memory that one operator holds. All of its workers may use it at once. */
@Offered
public final class Reservation implements AutoCloseable {
  private final StatementMemory statement;
  private final @Nullable Reservation whole;
  private final String name;
  private final long limitBytes;
  private long usedBytes;
  private long peakBytes;

  Reservation(StatementMemory statement, String name, long limitBytes) {
    this(statement, null, name, limitBytes);
  }

  private Reservation(
      StatementMemory statement, @Nullable Reservation whole, String name, long limitBytes) {
    this.whole = whole;
    this.statement = statement;
    this.name = name;
    this.limitBytes = limitBytes;
  }

  /** A share with a limit of its own, whose use counts towards this one's. */
  public Reservation part(long partLimitBytes) {
    return new Reservation(statement, this, name, Math.min(limitBytes, partLimitBytes));
  }

  /** The most that {@link #tryGrow} will grant in all. Other statements may leave it less. */
  @Offered
  public long limitBytes() {
    return limitBytes;
  }

  @Offered
  public synchronized long usedBytes() {
    return usedBytes;
  }

  public synchronized long peakBytes() {
    return peakBytes;
  }

  /** Asks for more. An operator that is refused spills. */
  @Offered
  public synchronized boolean tryGrow(long bytes) {
    if (bytes > limitBytes - usedBytes) {
      return false;
    }
    if (whole != null) {
      if (!whole.tryGrow(bytes)) {
        return false;
      }
    } else if (usedBytes + bytes <= StatementMemory.MIN_WORK_BYTES) {
      statement.add(bytes);
    } else if (!statement.tryAdd(bytes)) {
      return false;
    }
    count(bytes);
    return true;
  }

  /** Counts memory that the operator cannot work without, even past the limit. */
  @Offered
  public synchronized void grow(long bytes) {
    if (whole != null) {
      whole.grow(bytes);
    } else {
      statement.add(bytes);
    }
    count(bytes);
  }

  /** Counts memory for an operator that cannot spill, and fails if it alone exceeds the budget. */
  public synchronized void growOrFail(long bytes) {
    if (bytes > 0 && usedBytes + bytes > statement.budgetBytes()) {
      throw new TenonException(
          SqlState.OUT_OF_MEMORY,
          name
              + " needs more than the memory_limit of "
              + ByteSize.format(statement.budgetBytes())
              + "; raise memory_limit");
    }
    grow(bytes);
  }

  @Offered
  public void shrink(long bytes) {
    grow(-bytes);
  }

  private void count(long bytes) {
    usedBytes += bytes;
    peakBytes = Math.max(peakBytes, usedBytes);
  }

  @Override
  @Offered
  public synchronized void close() {
    if (usedBytes != 0) {
      shrink(usedBytes);
    }
  }
}
