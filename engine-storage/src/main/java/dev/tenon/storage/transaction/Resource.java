package dev.tenon.storage.transaction;

import java.nio.ByteBuffer;

/**
 * Something that can be locked. Rows are named by their values, never by their ids, so a lock
 * outlasts an update of its row and a rewrite of its table.
 *
 * @param index the unique index whose key {@code value} is, or empty
 */
record Resource(Kind kind, String table, String index, ByteBuffer value) {
  private static final ByteBuffer NO_VALUE = ByteBuffer.allocate(0);

  /** Shared by all writers, and exclusive for one that writes pages or definitions. */
  static final Resource DATABASE = new Resource(Kind.DATABASE, "", "", NO_VALUE);

  /** Held by the serialisable transaction that began by writing. */
  static final Resource TURN = new Resource(Kind.TURN, "", "", NO_VALUE);

  /** Exclusive while a commit is made, and shared by a statement that no commit may overtake. */
  static final Resource COMMITS = new Resource(Kind.COMMITS, "", "", NO_VALUE);

  enum Kind {
    DATABASE,
    TURN,
    COMMITS,
    TABLE,
    ROW,
    /** The presence or absence of a key in a unique index. */
    KEY
  }

  static Resource table(String name) {
    return new Resource(Kind.TABLE, name, "", NO_VALUE);
  }

  /** Whether it is given up with the changes that it was taken for. */
  boolean isData() {
    return !table.isEmpty();
  }

  /** What errors call it. */
  String label() {
    return switch (kind) {
      case DATABASE, TURN, COMMITS -> "the database";
      case TABLE -> "table " + table;
      case ROW -> "a row of table " + table;
      case KEY -> "a key of index " + index + " of table " + table;
    };
  }
}
