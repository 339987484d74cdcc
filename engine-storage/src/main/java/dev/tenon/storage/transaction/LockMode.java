package dev.tenon.storage.transaction;

/** The modes of multiple-granularity locking. The intentions are taken on a table, for its rows. */
public enum LockMode {
  INTENTION_SHARED,
  INTENTION_EXCLUSIVE,
  SHARED,
  SHARED_INTENTION_EXCLUSIVE,
  EXCLUSIVE;

  boolean conflictsWith(LockMode other) {
    if (this == EXCLUSIVE || other == EXCLUSIVE) {
      return true;
    } else if (this == INTENTION_SHARED || other == INTENTION_SHARED) {
      return false;
    }
    return this != other || this == SHARED_INTENTION_EXCLUSIVE;
  }
}
