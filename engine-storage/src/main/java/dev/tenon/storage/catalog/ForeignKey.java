package dev.tenon.storage.catalog;

import java.util.List;

/**
 * Columns whose values, unless one is NULL, must be a key of a unique index.
 *
 * @param columns their names, in the order of that index's columns
 */
public record ForeignKey(
    String name,
    List<String> columns,
    String parent,
    String parentIndex,
    Action onDelete,
    Action onUpdate) {
  /** What becomes of the rows that refer to a key when it goes. */
  public enum Action {
    NO_ACTION,
    RESTRICT,
    CASCADE,
    SET_NULL,
    SET_DEFAULT
  }

  public ForeignKey withName(String other) {
    return new ForeignKey(other, columns, parent, parentIndex, onDelete, onUpdate);
  }

  public ForeignKey withColumns(List<String> others) {
    return new ForeignKey(name, others, parent, parentIndex, onDelete, onUpdate);
  }

  public ForeignKey withParent(String table, String index) {
    return new ForeignKey(name, columns, table, index, onDelete, onUpdate);
  }
}
