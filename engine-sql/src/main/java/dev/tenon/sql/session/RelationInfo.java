package dev.tenon.sql.session;

import dev.tenon.core.type.Column;
import dev.tenon.sql.binder.Relations;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.storage.btree.KeyOrder;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table or view, as {@code information_schema} and JDBC's metadata list it.
 *
 * @param query the text of a view
 */
public record RelationInfo(
    String schema,
    String name,
    Kind kind,
    List<Column> columns,
    Rules rules,
    List<Key> keys,
    List<Reference> references,
    @Nullable String query) {
  /** Where its rows come from. */
  public enum Kind {
    TABLE,
    VIEW,
    SYSTEM_TABLE
  }

  /** An index, which may stand for a constraint. */
  public record Key(String name, Index.Kind kind, List<String> columns, List<KeyOrder> orders) {
    static Key of(Table table, Index index) {
      return new Key(index.name(), index.kind(), table.names(index.columns()), index.orders());
    }

    /** Its columns as CREATE INDEX lists them. */
    public String columnList() {
      return IntStream.range(0, columns.size())
          .mapToObj(at -> SqlText.name(columns.get(at)) + orders.get(at).clause())
          .collect(Collectors.joining(", "));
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
  public record Reference(ForeignKey key, Key parentKey) {
    static String words(ForeignKey.Action action) {
      return action.name().replace('_', ' ');
    }
  }

  static RelationInfo of(Catalog catalog, Table table) {
    List<Reference> references = new ArrayList<>();
    for (ForeignKey key : table.rules().foreignKeys()) {
      Table parent = catalog.table(key.parent());
      references.add(new Reference(key, Key.of(parent, parent.index(key.parentIndex()))));
    }
    return new RelationInfo(
        Relations.PUBLIC,
        table.name(),
        Kind.TABLE,
        table.columns(),
        table.rules(),
        table.indexes().stream().map(index -> Key.of(table, index)).toList(),
        references,
        null);
  }

  /** A view or, without a query, a system table. */
  static RelationInfo computed(
      String schema, String name, List<Column> columns, @Nullable String query) {
    return new RelationInfo(
        schema,
        name,
        query == null ? Kind.SYSTEM_TABLE : Kind.VIEW,
        columns,
        Rules.NONE,
        List.of(),
        List.of(),
        query);
  }

  /** How a column numbers its rows, if it does. */
  public Optional<Rules.Identity> identity(Column column) {
    return Optional.ofNullable(rules.identity())
        .filter(identity -> identity.column().equals(column.name()));
  }
}
