package dev.tenon.sql.session;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Lists;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Sequence;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The standard's tables about tables. They list what users have made. */
final class InformationSchema {
  static final String SCHEMA = "information_schema";

  private static final String TABLE = "table_catalog table_schema table_name";
  private static final String CONSTRAINT = "constraint_catalog constraint_schema constraint_name";

  private final Supplier<List<RelationInfo>> relations;

  private InformationSchema(Supplier<List<RelationInfo>> relations) {
    this.relations = relations;
  }

  static Map<String, SystemTable> all(
      Supplier<List<RelationInfo>> relations, List<String> schemas, Catalog catalog) {
    InformationSchema schema = new InformationSchema(relations);
    return ImmutableSortedMap.<String, SystemTable>naturalOrder()
        .put(
            "schemata",
            new SystemTable(
                columns("catalog_name schema_name"),
                () ->
                    Lists.transform(schemas, name -> Arrays.<@Nullable Object>asList(null, name))))
        .put("tables", schema.table(TABLE + " table_type", InformationSchema::tables))
        .put(
            "sequences",
            new SystemTable(
                columns(
                    "sequence_catalog sequence_schema sequence_name data_type start_value minimum_value maximum_value increment cycle_option"),
                () ->
                    catalog.sequences().values().stream()
                        .map(sequence -> sequence(catalog.nameOf(sequence.name()), sequence))
                        .toList()))
        .put("views", schema.table(TABLE + " view_definition", InformationSchema::views))
        .put(
            "columns",
            schema.table(
                TABLE
                    + " column_name #ordinal_position column_default is_nullable data_type #character_maximum_length"
                    + " #numeric_precision #numeric_scale is_identity identity_generation is_generated generation_expression",
                InformationSchema::columns))
        .put(
            "table_constraints",
            schema.table(
                CONSTRAINT + " " + TABLE + " constraint_type", InformationSchema::constraints))
        .put(
            "key_column_usage",
            schema.table(
                CONSTRAINT
                    + " "
                    + TABLE
                    + " column_name #ordinal_position #position_in_unique_constraint",
                InformationSchema::keyColumns))
        .put(
            "referential_constraints",
            schema.table(
                CONSTRAINT
                    + " unique_constraint_catalog unique_constraint_schema unique_constraint_name match_option update_rule delete_rule",
                InformationSchema::references))
        .put(
            "check_constraints",
            schema.table(CONSTRAINT + " check_clause", InformationSchema::checks))
        .buildOrThrow();
  }

  private static List<@Nullable Object> sequence(QualifiedName name, Sequence sequence) {
    Sequence.Options options = sequence.options();
    return Arrays.<@Nullable Object>asList(
        null,
        name.schema(),
        name.name(),
        "bigint",
        Long.toString(options.start()),
        Long.toString(options.min()),
        Long.toString(options.max()),
        Long.toString(options.step()),
        options.cycles() ? "YES" : "NO");
  }

  /** Takes names with spaces between; {@code #} marks an INTEGER. */
  static List<Column> columns(String names) {
    return Splitter.on(' ')
        .splitToStream(names)
        .map(
            name ->
                name.startsWith("#")
                    ? new Column(name.substring(1), DataType.INTEGER, true)
                    : new Column(name, DataType.VARCHAR, true))
        .toList();
  }

  private static void columns(RelationInfo relation, Listing rows) {
    int position = 0;
    for (Column column : relation.columns()) {
      DataType type = column.type();
      boolean exact = ExactNumbers.isExact(type);
      Optional<Rules.Identity> identity = relation.identity(column);
      rows.add(
          relation.name(),
          column.name(),
          ++position,
          relation.rules().defaults().get(column.name()),
          column.nullable() ? "YES" : "NO",
          type.kind().name(),
          type.isText() && type.precision() != DataType.UNBOUNDED
              ? Integer.valueOf(type.precision())
              : null,
          exact ? Integer.valueOf(ExactNumbers.digits(type)) : null,
          exact ? Integer.valueOf(type.scale()) : null,
          identity.isPresent() ? "YES" : "NO",
          identity.map(numbering -> numbering.always() ? "ALWAYS" : "BY DEFAULT").orElse(null),
          relation.generation(column).isPresent() ? "ALWAYS" : "NEVER",
          relation.generation(column).orElse(null));
    }
  }

  private SystemTable table(String names, BiConsumer<RelationInfo, Listing> lister) {
    return new SystemTable(
        columns(names),
        () -> {
          List<List<@Nullable Object>> rows = new ArrayList<>();
          relations
              .get()
              .forEach(relation -> lister.accept(relation, new Listing(relation.schema(), rows)));
          return rows;
        });
  }

  /** Adds rows that all start with no catalog and one schema. */
  private record Listing(String schema, List<List<@Nullable Object>> rows) {
    void add(@Nullable Object... values) {
      List<@Nullable Object> row = new ArrayList<>();
      row.add(null);
      row.add(schema);
      Collections.addAll(row, values);
      rows.add(row);
    }
  }

  private static void tables(RelationInfo relation, Listing rows) {
    rows.add(
        relation.name(),
        relation.kind() == RelationInfo.Kind.VIEW
            ? "VIEW"
            : relation.qualifiedName().isTemporary() ? "LOCAL TEMPORARY" : "BASE TABLE");
  }

  private static void views(RelationInfo relation, Listing rows) {
    if (relation.query() != null) {
      rows.add(relation.name(), relation.query());
    }
  }

  private static void constraints(RelationInfo table, Listing rows) {
    BiConsumer<String, String> add =
        (name, type) -> rows.add(name, null, table.schema(), table.name(), type);
    table.keys().stream()
        .filter(RelationInfo.Key::isConstraint)
        .forEach(key -> add.accept(key.name(), key.constraintType()));
    table.rules().foreignKeys().forEach(key -> add.accept(key.name(), "FOREIGN KEY"));
    table.rules().checks().keySet().forEach(name -> add.accept(name, "CHECK"));
  }

  private static void keyColumns(RelationInfo table, Listing rows) {
    for (RelationInfo.Key key : table.keys()) {
      for (int at = 0; key.isConstraint() && at < key.columns().size(); at++) {
        rows.add(
            key.name(), null, table.schema(), table.name(), key.columns().get(at), at + 1, null);
      }
    }
    for (ForeignKey key : table.rules().foreignKeys()) {
      for (int at = 0; at < key.columns().size(); at++) {
        rows.add(
            key.name(), null, table.schema(), table.name(), key.columns().get(at), at + 1, at + 1);
      }
    }
  }

  private static void references(RelationInfo table, Listing rows) {
    for (RelationInfo.Reference reference : table.references()) {
      ForeignKey key = reference.key();
      rows.add(
          key.name(),
          null,
          reference.parent().schema(),
          key.parentIndex(),
          "NONE",
          RelationInfo.Reference.words(key.onUpdate()),
          RelationInfo.Reference.words(key.onDelete()));
    }
  }

  private static void checks(RelationInfo table, Listing rows) {
    table.rules().checks().forEach((name, clause) -> rows.add(name, clause));
  }
}
