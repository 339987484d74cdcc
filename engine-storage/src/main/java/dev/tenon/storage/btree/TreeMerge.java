package dev.tenon.storage.btree;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Text;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Makes a tree out of an older one and more entries. It shares the nodes that gain nothing, and
 * leaves out dead entries from those that it writes again. An added entry follows the old ones of
 * its key, so its value must be above theirs.
 */
public final class TreeMerge {
  private final Worker worker;
  private final NodeStore store;
  private final TreeBuilder builder;
  private final Entries added;
  private final LongPredicate dead;
  private final LongConsumer replaced;
  private boolean more;

  /** Takes the test of a dead entry's value, and what to tell of each node that is left behind. */
  public TreeMerge(
      Worker worker,
      NodeStore store,
      int nodeBytes,
      Entries added,
      LongPredicate dead,
      LongConsumer replaced) {
    this.worker = worker;
    this.store = store;
    this.builder = new TreeBuilder(store, nodeBytes);
    this.added = added;
    this.dead = dead;
    this.replaced = replaced;
  }

  /** Returns the new root. {@link NodeStore#ABSENT} stands for a tree that has no nodes. */
  public long into(long root) {
    more = added.next(worker);
    if (!more) {
      return root;
    } else if (root != NodeStore.ABSENT) {
      merge(root, null, 0);
    }
    addBelow(null, 0);
    return builder.finish(worker);
  }

  /** Rewrites a node with the added entries that are below a bound; null is no bound. */
  private void merge(long number, byte @Nullable [] boundBytes, long bound) {
    worker.checkCancelled();
    byte[] node = store.read(worker, number);
    replaced.accept(number);
    int level = TreeNode.level(node);
    int entries = TreeNode.entries(node);
    for (int entry = 0; entry < entries; entry++) {
      long key = TreeNode.key(node, entry);
      long value = TreeNode.value(node, entry);
      if (level == 0) {
        addBelow(node, key);
        if (!dead.test(value)) {
          builder.add(worker, node, key, value);
        }
        continue;
      }
      boolean last = entry + 1 == entries;
      byte[] nextBytes = last ? boundBytes : node;
      long next = last ? bound : TreeNode.key(node, entry + 1);
      if (hasBelow(nextBytes, next)) {
        merge(value, nextBytes, next);
      } else {
        builder.addNode(worker, level - 1, node, key, value);
      }
    }
    addBelow(boundBytes, bound);
  }

  private boolean hasBelow(byte @Nullable [] bytes, long key) {
    return more && (bytes == null || Text.compare(added.bytes(), added.key(), bytes, key) < 0);
  }

  private void addBelow(byte @Nullable [] bytes, long key) {
    for (; hasBelow(bytes, key); more = added.next(worker)) {
      builder.add(worker, added.bytes(), added.key(), added.value());
    }
  }
}
