package dev.tenon.storage.btree;

import java.util.Collections;
import java.util.List;

/** The order of one column of an index. The ordinals are stored, so they must not change. */
public enum KeyOrder {
  ASCENDING(false, false, ""),
  DESCENDING(true, true, " DESC"),
  ASCENDING_NULLS_FIRST(false, true, " NULLS FIRST"),
  DESCENDING_NULLS_LAST(true, false, " DESC NULLS LAST");

  private final boolean descending;
  private final boolean nullsFirst;
  private final String clause;

  KeyOrder(boolean descending, boolean nullsFirst, String clause) {
    this.descending = descending;
    this.nullsFirst = nullsFirst;
    this.clause = clause;
  }

  public static KeyOrder of(boolean descending, boolean nullsFirst) {
    if (descending) {
      return nullsFirst ? DESCENDING : DESCENDING_NULLS_LAST;
    }
    return nullsFirst ? ASCENDING_NULLS_FIRST : ASCENDING;
  }

  /** The usual order of so many columns. */
  public static List<KeyOrder> ascending(int columns) {
    return Collections.nCopies(columns, ASCENDING);
  }

  public boolean descending() {
    return descending;
  }

  public boolean nullsFirst() {
    return nullsFirst;
  }

  /** What follows the column's name in SQL. */
  public String clause() {
    return clause;
  }
}
