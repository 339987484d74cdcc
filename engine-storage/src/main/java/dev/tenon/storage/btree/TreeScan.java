package dev.tenon.storage.btree;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Text;
import java.util.Arrays;

/** Reads a tree's entries in order. It keeps its path, so ascending seeks read each node once. */
public final class TreeScan implements Entries {
  private final NodeStore store;
  private final long[] numbers;
  private final byte[][] path;
  private final int[] positions;
  private boolean backward;

  /** Starts at a root. Call {@link #seek} first. */
  public TreeScan(Worker worker, NodeStore store, long root) {
    byte[] top = store.read(worker, root);
    this.store = store;
    this.numbers = new long[TreeNode.level(top) + 1];
    this.path = new byte[numbers.length][];
    this.positions = new int[numbers.length];
    Arrays.fill(numbers, NodeStore.ABSENT);
    path[numbers.length - 1] = top;
  }

  /** Moves to just before the first entry whose key is not below some bytes. */
  public TreeScan seek(Worker worker, byte[] low) {
    long key = Text.reference(0, low.length);
    long head = TreeNode.head(low, key);
    backward = false;
    for (int level = path.length - 1; level > 0; level--) {
      positions[level] = Math.max(0, TreeNode.lastBelow(path[level], head, low, key));
      descend(worker, level);
    }
    positions[0] = TreeNode.lastBelow(path[0], head, low, key);
    worker.charge(Work.COMPARE_KEYS, (long) path.length * Byte.SIZE);
    return this;
  }

  /** Moves to just after the last entry whose key is below some bytes, and turns to go backward. */
  public TreeScan seekBackward(Worker worker, byte[] high) {
    seek(worker, high);
    positions[0]++;
    backward = true;
    return this;
  }

  private boolean previous(Worker worker) {
    int level = 0;
    while (positions[level] <= 0) {
      if (++level == path.length) {
        return false;
      }
    }
    for (positions[level]--; level > 0; level--) {
      worker.checkCancelled();
      descend(worker, level);
      positions[level - 1] = TreeNode.entries(path[level - 1]) - 1;
    }
    return true;
  }

  private void descend(Worker worker, int level) {
    long child = TreeNode.value(path[level], positions[level]);
    if (numbers[level - 1] != child) {
      path[level - 1] = store.read(worker, child);
      numbers[level - 1] = child;
    }
  }

  @Override
  public boolean next(Worker worker) {
    if (backward) {
      return previous(worker);
    }
    int level = 0;
    while (positions[level] + 1 >= TreeNode.entries(path[level])) {
      if (++level == path.length) {
        return false;
      }
    }
    for (positions[level]++; level > 0; level--) {
      worker.checkCancelled();
      descend(worker, level);
      positions[level - 1] = 0;
    }
    return true;
  }

  @Override
  public byte[] bytes() {
    return path[0];
  }

  @Override
  public long key() {
    return TreeNode.key(path[0], positions[0]);
  }

  @Override
  public long value() {
    return TreeNode.value(path[0], positions[0]);
  }
}
