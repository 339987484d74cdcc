package dev.tenon.operators.join.active;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.disklet.Disklet;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.Matcher;
import dev.tenon.operators.join.run.ForwardingJoinRun;
import dev.tenon.storage.spill.SpillRun;
import java.util.List;

/** A join as one disklet sees it: its own processor and memory, and spill runs on its own disk. */
final class DiskletRun extends ForwardingJoinRun {
  private final Disklet disklet;
  private final Matcher matcher;

  /** Takes a matcher whose output crosses the bus. */
  DiskletRun(JoinRun whole, Disklet disklet, Matcher matcher) {
    super(whole);
    this.disklet = disklet;
    this.matcher = matcher;
  }

  @Override
  public Worker worker() {
    return disklet;
  }

  @Override
  public int workers() {
    return 1;
  }

  @Override
  public Reservation memory() {
    return disklet.memory();
  }

  @Override
  public SpillRun newSpillRun(List<DataType> types, int blockBytes, boolean doubleBuffered) {
    SpillRun run = super.newSpillRun(types, blockBytes, doubleBuffered);
    run.pinToDisk(disklet.disk());
    return run;
  }

  @Override
  public Matcher matcher(Worker worker) {
    return matcher;
  }
}
