package dev.tenon.operators.join.spill;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Worker;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.storage.spill.SpillRun;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Spill runs whose blocks stay in memory until there is no room, and only then are written. */
public final class HeldRuns {
  private final Reservation memory;
  private final List<SpillRun> runs = new ArrayList<>();
  private long countedBytes;

  public HeldRuns(Reservation memory) {
    this.memory = memory;
  }

  /** Takes an empty run. */
  public synchronized void add(SpillRun run) {
    run.hold();
    runs.add(run);
  }

  private synchronized long heldBytes() {
    long bytes = 0;
    for (SpillRun run : runs) {
      bytes += run.heldBytes();
    }
    return bytes;
  }

  /** Brings the reservation up to date, and returns whether all that it counts still fits. */
  public synchronized boolean fit() {
    long more = heldBytes() - countedBytes;
    countedBytes += more;
    memory.grow(more);
    return hasRoom(memory, 1);
  }

  /**
   * Whether so much more is within a reservation's limit, and within what other statements leave.
   */
  public static boolean hasRoom(Reservation memory, long bytes) {
    boolean granted = memory.tryGrow(bytes);
    memory.shrink(granted ? bytes : 0);
    return granted;
  }

  /** Writes the blocks of the run that holds most, and returns whether there were any. */
  public boolean writeLargest(Worker worker) {
    SpillRun largest;
    synchronized (this) {
      largest = Collections.max(runs, Comparator.comparingLong(SpillRun::heldBytes));
    }
    boolean written = largest.writeHeld(worker);
    worker.awaitTurn();
    return written;
  }

  public void writeUntilFitting(Worker worker) {
    boolean more = true;
    while (more && !fit()) {
      more = writeLargest(worker);
    }
  }

  /**
   * Joins pairs of finished runs, once the reservation has been closed. Blocks stay in whatever
   * memory the pairs' tables do not need.
   */
  public void joinAll(JoinRun join, List<PartitionJoin.Pair> pairs) {
    long spareBytes = PartitionJoin.spareBytes(join, pairs);
    while (heldBytes() > spareBytes) {
      writeLargest(join.worker());
    }
    try (Reservation blocks = join.memory().part(Long.MAX_VALUE)) {
      blocks.grow(heldBytes());
      PartitionJoin.joinAll(join, pairs);
    }
  }
}
