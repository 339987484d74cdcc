package dev.tenon.operators.join.active;

import dev.tenon.core.schedule.Worker;
import dev.tenon.operators.disklet.Inbox;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.Matcher;
import dev.tenon.operators.join.run.ForwardingJoinRun;

/** A join as one of the host's workers sees it while disklets are at work too. */
final class HostRun extends ForwardingJoinRun {
  private final Worker host;
  private final Inbox inbox;

  HostRun(JoinRun whole, Worker host, Inbox inbox) {
    super(whole);
    this.host = host;
    this.inbox = inbox;
  }

  @Override
  public Worker worker() {
    return host;
  }

  @Override
  public int workers() {
    return 1;
  }

  /** It is asked for between batches, which is the time to pass on what the disks have sent. */
  @Override
  public Matcher matcher(Worker worker) {
    inbox.takeArrived(worker);
    return super.matcher(worker);
  }
}
