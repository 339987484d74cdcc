package dev.tenon.storage.transaction;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Something that can be locked. Rows are named by their values, never by their ids, so a lock
 * outlasts an update of its row and a rewrite of its table.
 */
final class Resource {
  private static final byte[] NO_VALUE = {};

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

  private final Kind kind;
  private final String table;
  private final String index;
  private final byte[] value;
  private final int hash;

  /** Takes the unique index whose key the value is, or else an empty name. */
  Resource(Kind kind, String table, String index, byte[] value) {
    this.kind = kind;
    this.table = table;
    this.index = index;
    this.value = value;
    // Keys are often neighbouring numbers, many of which would share the usual hash of an array.
    long mixed = kind.name().hashCode() + 31L * table.hashCode() + index.hashCode();
    for (byte part : value) {
      mixed = (mixed + part) * 0x9E3779B97F4A7C15L;
    }
    this.hash = Long.hashCode(mixed);
  }

  String table() {
    return table;
  }

  int valueBytes() {
    return value.length;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Resource resource
        && hash == resource.hash
        && kind == resource.kind
        && table.equals(resource.table)
        && index.equals(resource.index)
        && Arrays.equals(value, resource.value);
  }

  @Override
  public int hashCode() {
    return hash;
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
