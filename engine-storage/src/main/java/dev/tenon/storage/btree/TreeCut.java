package dev.tenon.storage.btree;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Text;
import java.util.function.LongConsumer;

/**
 * Makes a tree out of an older one, without some consecutive entries. It shares the other nodes.
 */
public final class TreeCut {
  private final Worker worker;
  private final NodeStore store;
  private final TreeBuilder builder;
  private final LongConsumer replaced;
  private final byte[] from;
  private long left;
  private boolean anyKept;

  /**
   * Leaves out so many entries, from the first whose key is not below some bytes.
   *
   * @param replaced is told of each node that is left behind
   */
  public TreeCut(
      Worker worker,
      NodeStore store,
      int nodeBytes,
      byte[] from,
      long count,
      LongConsumer replaced) {
    this.worker = worker;
    this.store = store;
    this.builder = new TreeBuilder(store, nodeBytes);
    this.replaced = replaced;
    this.from = from;
    this.left = count;
  }

  /** Returns the new root, or {@link NodeStore#ABSENT} if no entry remains. */
  public long outOf(long root) {
    if (left == 0) {
      return root;
    }
    cut(root);
    return anyKept ? builder.finish(worker) : NodeStore.ABSENT;
  }

  private void cut(long number) {
    byte[] node = store.read(worker, number);
    replaced.accept(number);
    int level = TreeNode.level(node);
    int entries = TreeNode.entries(node);
    for (int entry = 0; entry < entries; entry++) {
      long key = TreeNode.key(node, entry);
      long value = TreeNode.value(node, entry);
      if (level == 0 && (left == 0 || isBefore(node, entry))) {
        builder.add(worker, node, key, value);
        anyKept = true;
      } else if (level == 0) {
        left--;
      } else if (left == 0 || (entry + 1 < entries && isBefore(node, entry + 1))) {
        builder.addNode(worker, level - 1, node, key, value);
        anyKept = true;
      } else {
        cut(value);
      }
    }
  }

  private boolean isBefore(byte[] node, int entry) {
    return Text.compare(node, TreeNode.key(node, entry), from, Text.reference(0, from.length)) < 0;
  }
}
