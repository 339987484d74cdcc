package dev.tenon.storage.transaction;

import java.util.Locale;

/** What a transaction sees of the commits of others. */
public enum Isolation {
  /** Each statement reads the newest commit. */
  READ_COMMITTED,
  /** All statements read one commit, and may not change a row that has changed since. */
  REPEATABLE_READ,
  /** The same, and changes commit only if nothing that was read has changed since. */
  SERIALIZABLE;

  /** The level of a name such as {@code read committed}. */
  public static Isolation named(String name) {
    return valueOf(name.toUpperCase(Locale.ROOT).replace(' ', '_'));
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
