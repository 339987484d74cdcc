package dev.tenon.storage.btree;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.Text;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * An immutable ordered set of entries in memory. A change copies one path and shares the rest, so
 * every snapshot keeps its own version for nothing. It is a treap, balanced by a hash of the
 * values.
 */
public final class MemoryTree {
  public static final MemoryTree EMPTY = new MemoryTree(null, 0);

  /** A node, and the header of its key's array. */
  private static final int NODE_BYTES = 64;

  private final @Nullable Node root;
  private final long memoryBytes;

  private static final class Node {
    final byte[] key;
    final long head;
    final long value;
    final @Nullable Node left;
    final @Nullable Node right;

    Node(byte[] key, long head, long value, @Nullable Node left, @Nullable Node right) {
      this.key = key;
      this.head = head;
      this.value = value;
      this.left = left;
      this.right = right;
    }

    static Node of(byte[] key, long value) {
      return new Node(key, TreeNode.head(key, Text.reference(0, key.length)), value, null, null);
    }

    Node with(@Nullable Node newLeft, @Nullable Node newRight) {
      return new Node(key, head, value, newLeft, newRight);
    }

    boolean outranks(Node other) {
      return Hashing.mix(value) > Hashing.mix(other.value);
    }

    int compare(Node other) {
      int order =
          head != other.head
              ? Long.compare(head, other.head)
              : Arrays.compareUnsigned(key, other.key);
      return order != 0 ? order : Long.compare(value, other.value);
    }
  }

  private MemoryTree(@Nullable Node root, long memoryBytes) {
    this.root = root;
    this.memoryBytes = memoryBytes;
  }

  public long memoryBytes() {
    return memoryBytes;
  }

  /** These entries and one more, whose value no other has. */
  public MemoryTree plus(byte[] key, long value) {
    return new MemoryTree(insert(root, Node.of(key, value)), memoryBytes + NODE_BYTES + key.length);
  }

  /** These entries without one of them. */
  public MemoryTree minus(byte[] key, long value) {
    return new MemoryTree(remove(root, Node.of(key, value)), memoryBytes - NODE_BYTES - key.length);
  }

  private static Node insert(@Nullable Node node, Node added) {
    if (node == null) {
      return added;
    } else if (added.compare(node) < 0) {
      Node left = insert(node.left, added);
      return left.value == added.value && left.outranks(node)
          ? left.with(left.left, node.with(left.right, node.right))
          : node.with(left, node.right);
    }
    Node right = insert(node.right, added);
    return right.value == added.value && right.outranks(node)
        ? right.with(node.with(node.left, right.left), right.right)
        : node.with(node.left, right);
  }

  private static @Nullable Node remove(@Nullable Node node, Node removed) {
    int order = removed.compare(requireNonNull(node, "no such entry"));
    if (order == 0) {
      return concat(node.left, node.right);
    }
    return order < 0
        ? node.with(remove(node.left, removed), node.right)
        : node.with(node.left, remove(node.right, removed));
  }

  private static @Nullable Node concat(@Nullable Node left, @Nullable Node right) {
    if (left == null || right == null) {
      return left == null ? right : left;
    }
    return left.outranks(right)
        ? left.with(left.left, concat(left.right, right))
        : right.with(concat(left, right.left), right.right);
  }

  /** The entries from the first whose key is not below some bytes. */
  public Entries from(byte[] low) {
    return new Scan(root, Node.of(low, Long.MIN_VALUE), false);
  }

  /** The entries whose keys are below some bytes, from the last to the first. */
  public Entries backwardFrom(byte[] high) {
    return new Scan(root, Node.of(high, Long.MIN_VALUE), true);
  }

  private static final class Scan implements Entries {
    private final Deque<Node> ahead = new ArrayDeque<>();
    private final boolean backward;
    private Node current;

    Scan(@Nullable Node root, Node bound, boolean backward) {
      this.backward = backward;
      this.current = bound;
      for (Node node = root; node != null; ) {
        if ((node.compare(bound) < 0) == backward) {
          ahead.push(node);
          node = earlier(node);
        } else {
          node = later(node);
        }
      }
    }

    private @Nullable Node earlier(Node node) {
      return backward ? node.right : node.left;
    }

    private @Nullable Node later(Node node) {
      return backward ? node.left : node.right;
    }

    @Override
    public boolean next(Worker worker) {
      for (Node node = later(current); node != null; node = earlier(node)) {
        ahead.push(node);
      }
      if (ahead.isEmpty()) {
        return false;
      }
      current = ahead.pop();
      return true;
    }

    @Override
    public byte[] bytes() {
      return current.key;
    }

    @Override
    public long key() {
      return Text.reference(0, current.key.length);
    }

    @Override
    public long value() {
      return current.value;
    }
  }
}
