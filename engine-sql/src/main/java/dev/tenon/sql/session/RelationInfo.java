package dev.tenon.sql.session;

import dev.tenon.core.type.Column;
import dev.tenon.sql.parser.IndexKeys;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Subject;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.View;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A table or view, as {@code information_schema} and JDBC's metadata list it.
 *
 * @param query the text of a view
 * @param comments by column, and the relation's own under the empty name
 */
public record RelationInfo(
    String schema,
    String name,
    Kind kind,
    List<Column> columns,
    Rules rules,
    List<Key> keys,
    List<Reference> references,
    @Nullable String query,
    Map<String, String> comments) {
  /** Where its rows come from. */
  public enum Kind {
    TABLE,
    VIEW,
    SYSTEM_TABLE
  }

  /** An index, which may stand for a constraint. */
  public record Key(String name, Index.Kind kind, IndexKeys keys) {
    static Key of(Table table, Index index) {
      return new Key(index.name(), index.kind(), IndexKeys.of(table, index));
    }

    /** The names of its columns, and the texts of its expressions. */
    public List<String> columns() {
      return keys.texts();
    }

    public boolean isPrimary() {
      return kind == Index.Kind.PRIMARY_KEY;
    }

    boolean isConstraint() {
      return isPrimary() || kind == Index.Kind.UNIQUE_CONSTRAINT;
    }

    String constraintType() {
      return isPrimary() ? "PRIMARY KEY" : "UNIQUE";
    }
  }

  /** A foreign key, and the key of its parent. */
  public record Reference(ForeignKey key, QualifiedName parent, Key parentKey) {
    static String words(ForeignKey.Action action) {
      return action.name().replace('_', ' ');
    }
  }

  static RelationInfo of(Catalog catalog, Table table) {
    List<Reference> references = new ArrayList<>();
    for (ForeignKey key : table.rules().foreignKeys()) {
      Table parent = catalog.table(key.parent());
      references.add(
          new Reference(
              key, shown(catalog, parent.name()), Key.of(parent, parent.index(key.parentIndex()))));
    }
    QualifiedName name = shown(catalog, table.name());
    return new RelationInfo(
        name.schema(),
        name.name(),
        Kind.TABLE,
        table.visibleColumns(),
        table.rules(),
        table.indexes().stream().map(index -> Key.of(table, index)).toList(),
        references,
        null,
        comments(catalog, table.name(), table.columns()));
  }

  static RelationInfo of(Catalog catalog, View view, List<Column> columns) {
    QualifiedName name = shown(catalog, view.name());
    return new RelationInfo(
        name.schema(),
        name.name(),
        Kind.VIEW,
        columns,
        Rules.NONE,
        List.of(),
        List.of(),
        view.sql(),
        comments(catalog, view.name(), columns));
  }

  static RelationInfo system(String schema, String name, List<Column> columns) {
    return new RelationInfo(
        schema, name, Kind.SYSTEM_TABLE, columns, Rules.NONE, List.of(), List.of(), null, Map.of());
  }

  /** A schema as its connection names it. */
  static String shown(String schema) {
    return schema.startsWith(QualifiedName.TEMPORARY) ? QualifiedName.TEMPORARY : schema;
  }

  private static QualifiedName shown(Catalog catalog, String key) {
    QualifiedName name = catalog.nameOf(key);
    return new QualifiedName(shown(name.schema()), name.name());
  }

  private static Map<String, String> comments(Catalog catalog, String key, List<Column> columns) {
    Map<String, String> found = new HashMap<>();
    found.compute("", (own, none) -> catalog.comments().get(Subject.relation(key)));
    columns.forEach(
        column ->
            found.compute(
                column.name(),
                (name, none) ->
                    catalog.comments().get(new Subject(Subject.Kind.COLUMN, key, name))));
    return found;
  }

  QualifiedName qualifiedName() {
    return new QualifiedName(schema, name);
  }

  /** The expression of a generated column. */
  public Optional<String> generation(Column column) {
    return Optional.ofNullable(rules.generated().get(column.name()))
        .map(Rules.Generated::expression);
  }

  /** How a column numbers its rows, if it does. */
  public Optional<Rules.Identity> identity(Column column) {
    return Optional.ofNullable(rules.identity())
        .filter(identity -> identity.column().equals(column.name()));
  }
}
