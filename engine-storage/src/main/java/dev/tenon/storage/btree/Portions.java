package dev.tenon.storage.btree;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Text;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;

/** Entries that are taken a portion at a time. Each ends when its taker has had enough. */
public final class Portions implements Entries {
  private final Entries entries;
  private final LongPredicate dead;
  private BooleanSupplier enough = () -> false;
  private boolean ended;
  private long passed;
  private long nodeBytes;

  /** Leaves out the entries whose values pass a test. */
  public Portions(Entries entries, LongPredicate dead) {
    this.entries = entries;
    this.dead = dead;
  }

  /** Starts the next portion. */
  public Entries until(BooleanSupplier hasEnough) {
    enough = hasEnough;
    return this;
  }

  public boolean hasEnded() {
    return ended;
  }

  /** How many entries all portions have had, or have left out. */
  public long passed() {
    return passed;
  }

  /** What those would take in a tree's nodes. */
  public long nodeBytes() {
    return nodeBytes;
  }

  @Override
  public boolean next(Worker worker) {
    while (!ended && !enough.getAsBoolean()) {
      ended = !entries.next(worker);
      if (!ended) {
        passed++;
        nodeBytes += TreeNode.ENTRY_BYTES + Text.length(entries.key());
        if (!dead.test(entries.value())) {
          return true;
        }
      }
    }
    return false;
  }

  @Override
  public byte[] bytes() {
    return entries.bytes();
  }

  @Override
  public long key() {
    return entries.key();
  }

  @Override
  public long value() {
    return entries.value();
  }
}
