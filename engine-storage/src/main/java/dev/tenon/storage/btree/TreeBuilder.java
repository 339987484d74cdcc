package dev.tenon.storage.btree;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds a tree from the bottom up out of ascending keys, so every node is written once. Nodes are
 * full, except that the last two of a stretch share its rest evenly.
 */
public final class TreeBuilder {
  private static final List<DataType> ENTRY_TYPES = List.of(DataType.VARCHAR, DataType.BIGINT);

  private final NodeStore store;
  private final int roomBytes;
  private final List<Level> levels = new ArrayList<>();
  private final Slice slice = new Slice(ENTRY_TYPES);

  private static final class Level {
    RowBuffer entries = new RowBuffer(ENTRY_TYPES);
    RowBuffer spare = new RowBuffer(ENTRY_TYPES);
    long bytes;
  }

  /** A node is larger than {@code nodeBytes} only if two keys alone are. */
  public TreeBuilder(NodeStore store, int nodeBytes) {
    this.store = store;
    this.roomBytes = nodeBytes - TreeNode.HEADER_BYTES - Integer.BYTES;
    levels.add(new Level());
  }

  /** Adds a key, given as a {@link Text} reference, that is not below any before it. */
  public void add(Worker worker, byte[] bytes, long key, long value) {
    add(worker, 0, bytes, key, value);
  }

  /** Adds a whole node of an older tree, given its level and least key. */
  void addNode(Worker worker, int level, byte[] bytes, long key, long number) {
    for (int height = 0; height <= level && height < levels.size(); height++) {
      drain(worker, height);
    }
    add(worker, level + 1, bytes, key, number);
  }

  private void add(Worker worker, int height, byte[] bytes, long key, long value) {
    while (height >= levels.size()) {
      levels.add(new Level());
    }
    Level level = levels.get(height);
    int entry = level.entries.extend(1);
    level.entries.column(0).setText(entry, bytes, Text.offset(key), Text.length(key));
    level.entries.column(1).values()[entry] = value;
    level.bytes += TreeNode.ENTRY_BYTES + Text.length(key);
    if (level.entries.size() > 2 && level.bytes > roomBytes * 3L / 2) {
      passUp(worker, height, roomBytes);
    }
  }

  private void drain(Worker worker, int height) {
    Level level = levels.get(height);
    if (level.bytes > roomBytes) {
      passUp(worker, height, Math.min(roomBytes, level.bytes / 2));
    }
    while (level.entries.size() > 0) {
      passUp(worker, height, roomBytes);
    }
  }

  /** Writes a node of a level's first entries, up to so many bytes of them. */
  private void passUp(Worker worker, int height, long mostBytes) {
    Level level = levels.get(height);
    RowBuffer entries = level.entries;
    Vector keys = entries.column(0);
    int count = 0;
    for (long taken = 0; count < entries.size(); count++) {
      long entryBytes = (long) TreeNode.ENTRY_BYTES + Text.length(keys.values()[count]);
      taken += entryBytes;
      if (count >= 2 && taken > mostBytes) {
        break;
      }
      level.bytes -= entryBytes;
    }
    long number = write(worker, height, slice.of(entries, 0, count));
    level.spare.clear();
    level.spare.append(slice.of(entries, count, entries.size() - count));
    level.entries = level.spare;
    level.spare = entries;
    add(worker, height + 1, keys.bytes(), keys.values()[0], number);
  }

  private long write(Worker worker, int height, Batch entries) {
    worker.charge(Work.ENCODE_VALUE, 2L * entries.size());
    return store.write(worker, TreeNode.encode(height, entries));
  }

  /** Writes the last nodes, and returns the root's number. */
  public long finish(Worker worker) {
    for (int height = 0; ; height++) {
      RowBuffer entries = levels.get(height).entries;
      if (height == levels.size() - 1 && entries.size() <= Math.min(height, 1)) {
        return height == 0 ? write(worker, 0, entries) : entries.column(1).values()[0];
      }
      drain(worker, height);
    }
  }
}
