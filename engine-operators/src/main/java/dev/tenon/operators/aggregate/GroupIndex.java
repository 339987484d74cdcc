package dev.tenon.operators.aggregate;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.key.Keys;
import java.util.Arrays;
import java.util.List;

/**
 * Numbers distinct keys from 0, in the order that it first sees them.
 *
 * <p>Keys are found by a 64-bit print. While every key packs into its print, that is all there is
 * to compare. From the first that does not, prints are hashes, and each batch's finds are checked a
 * column at a time.
 */
final class GroupIndex {
  private static final int FIRST_SLOT_BITS = 4;

  /** A table with more slots than this outgrows the nearest caches, and is read ahead. */
  private static final int READ_AHEAD_SLOTS = 1 << 15;

  private static final int MAX_SLOT_BITS = 30;

  private final int columns;
  private final RowBuffer keys;
  private final Selection selection;
  private long[] batchPrints = Scratch.NO_LONGS;
  private int[] newRows = Scratch.NO_INTS;
  private int[] foundGroups = Scratch.NO_INTS;
  private final ComposedBatch batchKeys;
  private long[] prints = {};

  /** A slot is 0, or a group's number plus one in its low {@code slotBits}, under a tag. */
  private int[] slots = new int[1 << FIRST_SLOT_BITS];

  private int slotBits = FIRST_SLOT_BITS;
  private int size;
  private boolean packed = true;

  /** Written only so that reading ahead is not optimised away. */
  @SuppressWarnings("unused")
  private int readAheadResidue;

  GroupIndex(List<DataType> keyTypes) {
    columns = keyTypes.size();
    keys = new RowBuffer(keyTypes);
    selection = new Selection(keyTypes);
    batchKeys = new ComposedBatch(keyTypes);
  }

  /** Each group's key. */
  RowBuffer keys() {
    return keys;
  }

  long memoryBytes() {
    return keys.memoryBytes()
        + (long) prints.length * Long.BYTES
        + (long) slots.length * Integer.BYTES;
  }

  void clear() {
    keys.clear();
    Arrays.fill(slots, 0);
    size = 0;
  }

  /** Writes each row's group, adding groups as needed. The keys are the batch's first columns. */
  void find(Batch batch, int[] groups) {
    int count = batch.size();
    batchPrints = Scratch.fit(batchPrints, count);
    newRows = Scratch.fit(newRows, count);
    batchKeys.setSize(count);
    for (int column = 0; column < columns; column++) {
      batchKeys.set(column, batch.column(column));
    }
    if (packed && !KeyPacker.pack(batchKeys, columns, batchPrints)) {
      packed = false;
      Keys.hash(keys, columns, prints);
      rebuild(slotBits);
    }
    if (!packed) {
      Keys.hash(batchKeys, columns, batchPrints);
    }
    makeRoom(size + count);
    int added = findByPrint(count, groups);
    if (added > 0) {
      keys.append(selection.subset(batchKeys, newRows, added));
    }
    if (!packed && !areFindsRight(count, added, groups)) {
      for (int row = 0; row < count; row++) {
        groups[row] = findByKey(row);
      }
    }
  }

  /** A row that began a group needs no check. This uses up the list of those. */
  private boolean areFindsRight(int count, int added, int[] groups) {
    if (added < count / 4) {
      return Keys.allEqual(batchKeys, Selection.ALL_ROWS, keys, groups, count, columns);
    }
    foundGroups = Scratch.fit(foundGroups, count);
    int found = listFinds(count, size - added, groups);
    return Keys.allEqual(batchKeys, newRows, keys, foundGroups, found, columns);
  }

  private int listFinds(int count, int firstAdded, int[] groups) {
    int found = 0;
    for (int row = 0, next = firstAdded; row < count; row++) {
      newRows[found] = row;
      foundGroups[found] = groups[row];
      int isNew = groups[row] == next ? 1 : 0;
      next += isNew;
      found += 1 - isNew;
    }
    return found;
  }

  /** Makes each row a group of its own. Nothing can be found afterwards. */
  void addAll(Batch batch, int[] groups) {
    int first = keys.size();
    for (int row = 0; row < batch.size(); row++) {
      groups[row] = first + row;
    }
    keys.append(ComposedBatch.firstColumns(batch, keys.types()));
  }

  /** Like {@link #find} for an empty index, and keys that change wherever a new one begins. */
  void numberRuns(Batch batch, int[] groups) {
    long[] values = batch.column(0).values();
    int count = batch.size();
    Vector distinct = keys.column(0);
    distinct.ensureCapacity(count);
    long[] firsts = distinct.values();
    long previous = values[0];
    int group = 0;
    for (int row = 0; row < count; row++) {
      long change = values[row] ^ previous;
      previous = values[row];
      group += (int) ((change | -change) >>> 63);
      firsts[group] = previous;
      groups[row] = group;
    }
    keys.extend(group + 1);
  }

  /** Like {@link #find} for keys of any type that come in order, and so need no hashing. */
  void numberSorted(Batch batch, int[] groups) {
    int count = batch.size();
    newRows = Scratch.fit(newRows, count);
    int group = keys.size() - 1;
    Arrays.fill(groups, 0, count, 0);
    groups[0] = group >= 0 && Keys.equal(batch, 0, keys, group, columns) ? 0 : 1;
    batchKeys.setSize(count);
    for (int column = 0; column < columns; column++) {
      Vector values = batch.column(column);
      batchKeys.set(column, values);
      for (int row = 1; row < count; row++) {
        groups[row] |= Keys.equal(values, row, values, row - 1) ? 0 : 1;
      }
    }
    int added = 0;
    for (int row = 0; row < count; row++) {
      newRows[added] = row;
      added += groups[row];
      groups[row] = group + added;
    }
    if (added > 0) {
      keys.append(selection.subset(batchKeys, newRows, added));
    }
  }

  private int findByPrint(int count, int[] groups) {
    int[] table = slots;
    long[] known = prints;
    int mask = table.length - 1;
    int shift = Long.SIZE - slotBits;
    if (table.length > READ_AHEAD_SLOTS) {
      int residue = 0;
      for (int row = 0; row < count; row++) {
        residue += table[(int) (Hashing.spread(batchPrints[row]) >>> shift)];
      }
      readAheadResidue = residue;
    }
    int added = 0;
    for (int row = 0; row < count; row++) {
      long print = batchPrints[row];
      long spread = Hashing.spread(print);
      int tag = tag(spread);
      for (int slot = (int) (spread >>> shift); ; slot = (slot + 1) & mask) {
        int entry = table[slot];
        int group = (entry ^ tag) - 1;
        if (entry == 0) {
          known[size] = print;
          groups[row] = size++;
          table[slot] = tag | size;
          newRows[added++] = row;
          break;
        } else if ((group & ~mask) == 0 && known[group] == print) {
          groups[row] = group;
          break;
        }
      }
    }
    return added;
  }

  /** The slow way, for a batch in which two keys have one hash. */
  private int findByKey(int row) {
    long spread = Hashing.spread(batchPrints[row]);
    int mask = slots.length - 1;
    int slot = (int) (spread >>> (Long.SIZE - slotBits));
    for (; slots[slot] != 0; slot = (slot + 1) & mask) {
      int group = (slots[slot] & mask) - 1;
      if (prints[group] == batchPrints[row] && Keys.equal(batchKeys, row, keys, group, columns)) {
        return group;
      }
    }
    keys.append(selection.of(batchKeys, new int[] {row}, 1));
    prints[size++] = batchPrints[row];
    slots[slot] = tag(spread) | size;
    return size - 1;
  }

  private int tag(long spread) {
    return (int) (spread >>> 32) << slotBits;
  }

  private void makeRoom(int groups) {
    if (prints.length < groups) {
      prints = Arrays.copyOf(prints, Math.max(groups, 2 * prints.length));
    }
    int bits = slotBits;
    while (2L * groups > 1L << bits) {
      bits++;
    }
    if (bits > MAX_SLOT_BITS) {
      throw new TenonException(
          SqlState.LIMIT_EXCEEDED, "a query cannot have more than 2^29 groups for each thread");
    } else if (bits > slotBits) {
      rebuild(bits);
    }
  }

  private void rebuild(int bits) {
    slotBits = bits;
    slots = new int[1 << bits];
    int mask = slots.length - 1;
    for (int group = 0; group < size; group++) {
      long spread = Hashing.spread(prints[group]);
      int slot = (int) (spread >>> (Long.SIZE - bits));
      while (slots[slot] != 0) {
        slot = (slot + 1) & mask;
      }
      slots[slot] = tag(spread) | (group + 1);
    }
  }
}
