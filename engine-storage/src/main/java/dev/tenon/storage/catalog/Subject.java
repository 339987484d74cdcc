package dev.tenon.storage.catalog;

/**
 * What a comment is about.
 *
 * @param owner a schema's name, or the key of a table, view or sequence
 * @param part the name of a column, index or constraint of the owner; else empty
 */
public record Subject(Subject.Kind kind, String owner, String part) {
  /** An index and the constraint that it stands for are one subject. */
  public enum Kind {
    SCHEMA,
    RELATION,
    COLUMN,
    CONSTRAINT
  }

  public static Subject relation(String key) {
    return new Subject(Kind.RELATION, key, "");
  }

  public boolean existsIn(Catalog catalog) {
    Table table = catalog.tables().get(owner);
    View view = catalog.views().get(owner);
    return switch (kind) {
      case SCHEMA -> catalog.hasSchema(owner);
      case RELATION -> catalog.hasRelation(owner);
      case COLUMN ->
          table != null
              ? table.position(part) >= 0
              : view != null && view.columnNames().contains(part);
      case CONSTRAINT -> table != null && table.constraintNames().contains(part);
    };
  }
}
