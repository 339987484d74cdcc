package dev.tenon.operators.join.bt;

import dev.tenon.core.type.Doubles;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.key.Keys;
import dev.tenon.operators.sort.RowSorter;

/**
 * Finds keys in nodes.
 *
 * @param rows those that the nodes refer to
 * @param exact whether a word is the whole key
 */
record KeySearch(Batch rows, int keyColumns, boolean exact) {
  KeySearch(JoinRun join, Batch rows) {
    this(rows, join.keyColumns(), JoinTable.hasNumberKey(join));
  }

  /**
   * Each row's word, in {@code scratch} unless they are there already. A greater key never has a
   * lesser word.
   */
  long[] words(Batch batch, long[] scratch) {
    Vector first = batch.column(0);
    if (exact) {
      return first.values();
    }
    for (int row = 0; row < batch.size(); row++) {
      scratch[row] = word(first, row);
    }
    return scratch;
  }

  private static long word(Vector keys, int row) {
    long value = keys.values()[row];
    if (keys.isNull(row) || keys.orderedExcessAt(row) > 0) {
      return Long.MAX_VALUE;
    } else if (keys.orderedExcessAt(row) < 0) {
      return Long.MIN_VALUE;
    } else if (keys.type().isText()) {
      return RowSorter.textWord(keys.bytes(), value, 0);
    }
    return keys.type().isFloating() ? Doubles.sortable(value) : value;
  }

  /** The last position whose key is not above a row's, or -1. */
  int floor(Node node, long word, Batch batch, int row) {
    int high = node.floor(word);
    if (exact || high < 0 || node.words[high] != word) {
      return high;
    }
    int low = word == Long.MIN_VALUE ? -1 : node.floor(word - 1);
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (Keys.compare(rows, node.rows[middle], batch, row, keyColumns) <= 0) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  /** The child of an inner node that a row's key belongs to. */
  int child(Node node, long word, Batch batch, int row) {
    return Math.max(0, floor(node, word, batch, row));
  }

  boolean isAt(Node node, int at, long word, Batch batch, int row) {
    return at >= 0
        && node.words[at] == word
        && (exact || Keys.equal(rows, node.rows[at], batch, row, keyColumns));
  }
}
