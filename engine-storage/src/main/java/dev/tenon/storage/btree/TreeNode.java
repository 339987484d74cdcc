package dev.tenon.storage.btree;

import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;

/**
 * The bytes of a node.
 *
 * <pre>
 * u32 level (0 for a leaf), u32 entries
 * for each entry: u64 its key's first eight bytes, u64 its value, u32 where its key starts
 * u32 where the keys end, then the keys
 * </pre>
 *
 * <p>In an inner node a value is a child, and a key is the least below that child. The first bytes
 * are stored as a number that compares as they do, so a search seldom reads a key itself.
 */
final class TreeNode {
  static final int HEADER_BYTES = 2 * Integer.BYTES;
  static final int ENTRY_BYTES = 2 * Long.BYTES + Integer.BYTES;

  private TreeNode() {}

  static int level(byte[] node) {
    return Bytes.getInt(node, 0);
  }

  static int entries(byte[] node) {
    return Bytes.getInt(node, Integer.BYTES);
  }

  static long value(byte[] node, int entry) {
    return Bytes.getLong(node, at(entry) + Long.BYTES);
  }

  static long head(byte[] bytes, long key) {
    int from = Text.offset(key);
    long word = 0;
    if (from + Long.BYTES <= bytes.length) {
      word = Text.firstWord(bytes, key);
    } else {
      for (int i = 0; i < Text.length(key); i++) {
        word |= (bytes[from + i] & 0xFFL) << (i * Byte.SIZE);
      }
    }
    return Long.reverseBytes(word) ^ Long.MIN_VALUE;
  }

  /** Compares an entry's key with one whose {@link #head} is given. */
  static int compare(byte[] node, int entry, long head, byte[] bytes, long key) {
    int order = Long.compare(Bytes.getLong(node, at(entry)), head);
    return order != 0 ? order : Text.compare(node, key(node, entry), bytes, key);
  }

  /** The last entry whose key is below the given one, or -1. */
  static int lastBelow(byte[] node, long head, byte[] bytes, long key) {
    int low = 0;
    int high = entries(node);
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (compare(node, middle, head, bytes, key) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low - 1;
  }

  static long key(byte[] node, int entry) {
    int start = Bytes.getInt(node, at(entry) + 2 * Long.BYTES);
    int end =
        Bytes.getInt(
            node, entry + 1 < entries(node) ? at(entry + 1) + 2 * Long.BYTES : at(entry + 1));
    return Text.reference(start, end - start);
  }

  private static int at(int entry) {
    return HEADER_BYTES + entry * ENTRY_BYTES;
  }

  /** A node of entries given as a batch of keys, then values. */
  static byte[] encode(int level, Batch entries) {
    Vector keys = entries.column(0);
    int count = entries.size();
    int end = at(count) + Integer.BYTES;
    byte[] node = new byte[Math.toIntExact(end + keys.textBytes(count))];
    Bytes.putInt(node, 0, level);
    Bytes.putInt(node, Integer.BYTES, count);
    for (int entry = 0; entry < count; entry++) {
      long key = keys.values()[entry];
      Bytes.putLong(node, at(entry), head(keys.bytes(), key));
      Bytes.putLong(node, at(entry) + Long.BYTES, entries.column(1).values()[entry]);
      Bytes.putInt(node, at(entry) + 2 * Long.BYTES, end);
      System.arraycopy(keys.bytes(), Text.offset(key), node, end, Text.length(key));
      end += Text.length(key);
    }
    Bytes.putInt(node, at(count), end);
    return node;
  }
}
