package dev.tenon.storage.btree;

import dev.tenon.core.schedule.Worker;

/** Where a tree's nodes are kept. A node never changes once it is written. */
public interface NodeStore {
  /** The number of no node. */
  long ABSENT = -1;

  /** Keeps a node, and returns the number to read it by. */
  long write(Worker worker, byte[] node);

  byte[] read(Worker worker, long number);
}
