package dev.tenon.storage.catalog;

/**
 * The name of a table, view or sequence, and its schema. The catalog knows it by its {@link #key},
 * and {@link Catalog#nameOf} leads back here.
 */
public record QualifiedName(String schema, String name) {
  /** The schema that every database has. */
  public static final String PUBLIC = "public";

  /** How the name of a connection's schema for temporary tables begins. */
  public static final String TEMPORARY = "pg_temp";

  public String key() {
    return isPublic() ? name : schema + "." + name;
  }

  public boolean isPublic() {
    return schema.equals(PUBLIC);
  }

  public boolean isTemporary() {
    return schema.startsWith(TEMPORARY);
  }

  /** Another name in the same schema. */
  public QualifiedName withName(String other) {
    return new QualifiedName(schema, other);
  }
}
