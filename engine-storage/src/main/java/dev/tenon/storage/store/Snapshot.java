package dev.tenon.storage.store;

import dev.tenon.storage.catalog.Catalog;
import java.util.concurrent.atomic.AtomicBoolean;

/** One state of a database, kept readable: a commit, or a writer's changes so far. */
public final class Snapshot implements AutoCloseable {
  private final Reclaimer reclaimer;
  private final Version version;
  private final long era;
  private Runnable afterClose = () -> {};
  private final AtomicBoolean closed = new AtomicBoolean();

  Snapshot(Reclaimer reclaimer, Version version) {
    this.reclaimer = reclaimer;
    this.version = version;
    this.era = reclaimer.enter();
  }

  public Version version() {
    return version;
  }

  public Catalog catalog() {
    return version.catalog();
  }

  /** The same state, to be closed apart from this one, which must be open. */
  public Snapshot copy() {
    return showing(version);
  }

  /** The same for a state that uses no pages but this one's. */
  public Snapshot showing(Version draft) {
    return new Snapshot(this, draft);
  }

  /** This snapshot, which will run an action when it is closed. */
  public Snapshot onClose(Runnable action) {
    afterClose = action;
    return this;
  }

  private Snapshot(Snapshot original, Version version) {
    this.reclaimer = original.reclaimer;
    this.version = version;
    this.era = original.era;
    reclaimer.join(era);
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      reclaimer.leave(era);
      afterClose.run();
    }
  }
}
