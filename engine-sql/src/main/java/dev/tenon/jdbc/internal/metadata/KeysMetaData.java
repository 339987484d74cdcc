package dev.tenon.jdbc.internal.metadata;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import dev.tenon.core.type.Column;
import dev.tenon.jdbc.internal.JdbcType;
import dev.tenon.sql.session.RelationInfo;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.Index;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Lists keys, foreign keys and indexes. These methods take names, not patterns. */
abstract class KeysMetaData extends AbsentObjectsMetaData {
  /** Every table and view. */
  abstract List<RelationInfo> relations() throws SQLException;

  private List<RelationInfo> named(@Nullable String schema, @Nullable String table)
      throws SQLException {
    return relations().stream()
        .filter(relation -> matches(schema, relation.schema()) && matches(table, relation.name()))
        .toList();
  }

  private static boolean matches(@Nullable String wanted, String name) {
    return wanted == null || wanted.equals(name);
  }

  @Override
  public ResultSet getPrimaryKeys(
      @Nullable String catalog, @Nullable String schema, @Nullable String table)
      throws SQLException {
    Listing listing = new Listing("TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME #KEY_SEQ PK_NAME");
    for (RelationInfo relation : named(schema, table)) {
      for (RelationInfo.Key key : Iterables.filter(relation.keys(), RelationInfo.Key::isPrimary)) {
        for (String column : new TreeSet<>(key.columns())) {
          listing.add(
              Map.of(
                  "TABLE_SCHEM",
                  relation.schema(),
                  "TABLE_NAME",
                  relation.name(),
                  "COLUMN_NAME",
                  column,
                  "KEY_SEQ",
                  key.columns().indexOf(column) + 1,
                  "PK_NAME",
                  key.name()));
        }
      }
    }
    return listing.result();
  }

  @Override
  public ResultSet getBestRowIdentifier(
      @Nullable String catalog,
      @Nullable String schema,
      @Nullable String table,
      int scope,
      boolean nullable)
      throws SQLException {
    Listing listing = new Listing(ROW_IDENTIFIERS);
    for (RelationInfo relation : named(schema, table)) {
      for (Column column : relation.columns()) {
        if (relation.keys().stream()
            .anyMatch(key -> key.isPrimary() && key.columns().contains(column.name()))) {
          JdbcType type = JdbcType.of(column.type());
          listing.add(
              Map.of(
                  "SCOPE",
                  bestRowSession,
                  "COLUMN_NAME",
                  column.name(),
                  "DATA_TYPE",
                  type.code(),
                  "TYPE_NAME",
                  type.name(),
                  "COLUMN_SIZE",
                  type.precision(),
                  "DECIMAL_DIGITS",
                  type.scale(),
                  "PSEUDO_COLUMN",
                  bestRowNotPseudo));
        }
      }
    }
    return listing.result();
  }

  @Override
  public ResultSet getIndexInfo(
      @Nullable String catalog,
      @Nullable String schema,
      @Nullable String table,
      boolean uniqueOnly,
      boolean approximate)
      throws SQLException {
    Listing listing =
        new Listing(
            "TABLE_CAT TABLE_SCHEM TABLE_NAME ?NON_UNIQUE INDEX_QUALIFIER INDEX_NAME #TYPE "
                + "#ORDINAL_POSITION COLUMN_NAME ASC_OR_DESC #CARDINALITY #PAGES FILTER_CONDITION");
    for (RelationInfo relation : named(schema, table)) {
      List<RelationInfo.Key> keys = new ArrayList<>(relation.keys());
      keys.removeIf(key -> uniqueOnly && isPlain(key));
      keys.sort(Comparator.comparing(KeysMetaData::isPlain).thenComparing(RelationInfo.Key::name));
      for (RelationInfo.Key key : keys) {
        for (int at = 0; at < key.columns().size(); at++) {
          Map<String, Object> row =
              new HashMap<>(
                  Map.of(
                      "TABLE_SCHEM",
                      relation.schema(),
                      "TABLE_NAME",
                      relation.name(),
                      "NON_UNIQUE",
                      isPlain(key),
                      "INDEX_NAME",
                      key.name(),
                      "TYPE",
                      (int) tableIndexOther,
                      "ORDINAL_POSITION",
                      at + 1,
                      "COLUMN_NAME",
                      key.columns().get(at),
                      "ASC_OR_DESC",
                      key.keys().parts().get(at).order().descending() ? "D" : "A"));
          row.compute("FILTER_CONDITION", (label, none) -> key.keys().condition());
          listing.add(row);
        }
      }
    }
    return listing.result();
  }

  private static boolean isPlain(RelationInfo.Key key) {
    return key.kind() == Index.Kind.PLAIN_INDEX;
  }

  @Override
  public ResultSet getImportedKeys(
      @Nullable String catalog, @Nullable String schema, @Nullable String table)
      throws SQLException {
    return getCrossReference(null, null, null, catalog, schema, table);
  }

  @Override
  public ResultSet getExportedKeys(
      @Nullable String catalog, @Nullable String schema, @Nullable String table)
      throws SQLException {
    return getCrossReference(catalog, schema, table, null, null, null);
  }

  @Override
  public ResultSet getCrossReference(
      @Nullable String parentCatalog,
      @Nullable String parentSchema,
      @Nullable String parentTable,
      @Nullable String catalog,
      @Nullable String schema,
      @Nullable String table)
      throws SQLException {
    Listing listing =
        new Listing(
            "PKTABLE_CAT PKTABLE_SCHEM PKTABLE_NAME PKCOLUMN_NAME FKTABLE_CAT FKTABLE_SCHEM"
                + " FKTABLE_NAME FKCOLUMN_NAME #KEY_SEQ #UPDATE_RULE #DELETE_RULE FK_NAME PK_NAME #DEFERRABILITY");
    for (RelationInfo child : named(schema, table)) {
      List<RelationInfo.Reference> references = new ArrayList<>(child.references());
      references.removeIf(
          reference ->
              !matches(parentSchema, reference.parent().schema())
                  || !matches(parentTable, reference.parent().name()));
      references.sort(Comparator.comparing(reference -> reference.key().parent()));
      for (RelationInfo.Reference reference : references) {
        for (int at = 0; at < reference.key().columns().size(); at++) {
          listing.add(describe(child, reference, at));
        }
      }
    }
    return listing.result();
  }

  private static Map<String, Object> describe(
      RelationInfo child, RelationInfo.Reference reference, int at) {
    ForeignKey key = reference.key();
    return ImmutableMap.<String, Object>builder()
        .put("PKTABLE_SCHEM", reference.parent().schema())
        .put("PKTABLE_NAME", reference.parent().name())
        .put("PKCOLUMN_NAME", reference.parentKey().columns().get(at))
        .put("FKTABLE_SCHEM", child.schema())
        .put("FKTABLE_NAME", child.name())
        .put("FKCOLUMN_NAME", key.columns().get(at))
        .put("KEY_SEQ", at + 1)
        .put("UPDATE_RULE", rule(key.onUpdate()))
        .put("DELETE_RULE", rule(key.onDelete()))
        .put("FK_NAME", key.name())
        .put("PK_NAME", key.parentIndex())
        .put("DEFERRABILITY", importedKeyNotDeferrable)
        .buildOrThrow();
  }

  private static int rule(ForeignKey.Action action) {
    return switch (action) {
      case NO_ACTION -> importedKeyNoAction;
      case RESTRICT -> importedKeyRestrict;
      case CASCADE -> importedKeyCascade;
      case SET_NULL -> importedKeySetNull;
      case SET_DEFAULT -> importedKeySetDefault;
    };
  }
}
