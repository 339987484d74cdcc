package dev.tenon.sql.session;

import com.google.common.base.Ascii;
import dev.tenon.core.type.Column;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.sql.parser.stored.StoredNames;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Sequence;
import dev.tenon.storage.catalog.Subject;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.View;
import dev.tenon.storage.page.Layout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * {@code sys.definitions}: the statements that make a catalog, in an order in which they can run.
 * Indexes and foreign keys come after all tables, so that rows can be loaded in between.
 */
final class SchemaScript {
  private static final List<Column> COLUMNS =
      InformationSchema.columns("#step kind name relation definition");

  private final Catalog catalog;
  private final List<List<@Nullable Object>> rows = new ArrayList<>();
  private final Set<String> viewsDone = new HashSet<>();

  private SchemaScript(Catalog catalog) {
    this.catalog = catalog;
  }

  static SystemTable of(Catalog catalog) {
    return new SystemTable(COLUMNS, () -> new SchemaScript(catalog).all());
  }

  private List<List<@Nullable Object>> all() {
    catalog
        .devices()
        .forEach(
            (name, options) ->
                add("device", name, null, "CREATE DEVICE " + SqlText.name(name) + with(options)));
    catalog.schemas().stream()
        .filter(schema -> !schema.startsWith(QualifiedName.TEMPORARY))
        .forEach(schema -> add("schema", schema, null, "CREATE SCHEMA " + SqlText.name(schema)));
    catalog.sequences().values().forEach(this::addSequence);
    List<RelationInfo> tables =
        catalog.tables().values().stream()
            .map(table -> RelationInfo.of(catalog, table))
            .filter(table -> !table.qualifiedName().isTemporary())
            .toList();
    tables.forEach(this::addTable);
    tables.forEach(this::addIndexes);
    tables.forEach(this::addForeignKeys);
    tables.forEach(this::addOwnedSequences);
    catalog.views().values().forEach(this::addView);
    catalog.comments().forEach(this::addComment);
    return rows;
  }

  /** A key of the catalog as SQL spells it. */
  private String spelt(String key) {
    return SqlText.name(catalog.nameOf(key));
  }

  private void addOwnedSequences(RelationInfo table) {
    String key = table.qualifiedName().key();
    table
        .rules()
        .ownedSequences()
        .forEach(
            (sequence, column) ->
                add(
                    "sequence",
                    sequence,
                    null,
                    "ALTER SEQUENCE "
                        + spelt(sequence)
                        + " OWNED BY "
                        + spelt(key)
                        + "."
                        + SqlText.name(column)));
  }

  /** What a comment is about, in the word that COMMENT ON takes. */
  static String kindOf(Catalog catalog, Subject subject) {
    return switch (subject.kind()) {
      case RELATION -> Names.kindOf(catalog, subject.owner());
      case CONSTRAINT ->
          catalog.table(subject.owner()).indexes().stream()
                  .anyMatch(index -> index.name().equals(subject.part()) && !index.isConstraint())
              ? "index"
              : "constraint";
      case SCHEMA, COLUMN -> Ascii.toLowerCase(subject.kind().name());
    };
  }

  private void addComment(Subject subject, String text) {
    String kind = kindOf(catalog, subject);
    QualifiedName owner = catalog.nameOf(subject.owner());
    String name =
        switch (kind) {
          case "column" -> SqlText.name(owner) + "." + SqlText.name(subject.part());
          case "index" -> SqlText.name(owner.withName(subject.part()));
          case "constraint" -> SqlText.name(subject.part()) + " ON " + SqlText.name(owner);
          default -> SqlText.name(owner);
        };
    if (!owner.isTemporary()) {
      add(
          "comment",
          name,
          Set.of("schema", "sequence").contains(kind) ? null : subject.owner(),
          "COMMENT ON " + Ascii.toUpperCase(kind) + " " + name + " IS " + SqlText.string(text));
    }
  }

  private void add(String kind, String name, @Nullable String relation, String sql) {
    rows.add(Arrays.<@Nullable Object>asList(rows.size() + 1, kind, name, relation, sql));
  }

  private static String with(Map<String, String> options) {
    return options.isEmpty()
        ? ""
        : options.entrySet().stream()
            .map(option -> option.getKey() + " = " + SqlText.string(option.getValue()))
            .collect(Collectors.joining(", ", " WITH (", ")"));
  }

  private void addSequence(Sequence sequence) {
    Sequence.Options options = sequence.options();
    Sequence.Position position = sequence.position();
    String name = spelt(sequence.name());
    add(
        "sequence",
        sequence.name(),
        null,
        "CREATE SEQUENCE "
            + name
            + " INCREMENT BY "
            + options.step()
            + " MINVALUE "
            + options.min()
            + " MAXVALUE "
            + options.max()
            + " START WITH "
            + options.start()
            + (options.cycles() ? " CYCLE" : ""));
    if (position.taken() || position.value() != options.start()) {
      add(
          "sequence",
          sequence.name(),
          null,
          "SELECT setval("
              + SqlText.string(name)
              + ", "
              + position.value()
              + ", "
              + position.taken()
              + ")");
    }
  }

  private void addTable(RelationInfo table) {
    StringJoiner sql =
        new StringJoiner(
            ",\n  ", "CREATE TABLE " + SqlText.name(table.qualifiedName()) + " (\n  ", "\n)");
    table.columns().forEach(column -> sql.add(column(table, column)));
    for (RelationInfo.Key key : table.keys()) {
      if (key.isConstraint()) {
        sql.add(
            "CONSTRAINT "
                + SqlText.name(key.name())
                + " "
                + key.constraintType()
                + " ("
                + SqlText.names(key.columns())
                + ")");
      }
    }
    table
        .rules()
        .checks()
        .forEach(
            (name, clause) ->
                sql.add("CONSTRAINT " + SqlText.name(name) + " CHECK (" + clause + ")"));
    Table stored = catalog.table(table.qualifiedName().key());
    Map<String, String> options = new LinkedHashMap<>();
    if (stored.layout() != Layout.ROW) {
      options.put("layout", Ascii.toLowerCase(stored.layout().name()));
    }
    if (!stored.device().equals(Table.MAIN_DEVICE)) {
      options.put("device", stored.device());
    }
    add("table", stored.name(), stored.name(), sql + with(options));
  }

  private static String column(RelationInfo table, Column column) {
    String initial = table.rules().defaults().get(column.name());
    // An identity has a default only if it draws from a sequence.
    boolean drawn = initial != null && table.identity(column).isPresent();
    String sequence =
        initial != null && drawn
            ? " SEQUENCE NAME " + SqlText.name(StoredNames.sequencesOf(initial).get(0))
            : "";
    return SqlText.name(column.name())
        + " "
        + column.declaredType()
        + table
            .identity(column)
            .map(
                identity ->
                    " GENERATED "
                        + (identity.always() ? "ALWAYS" : "BY DEFAULT")
                        + " AS IDENTITY (START WITH "
                        + identity.next()
                        + (identity.step() == 1 ? "" : " INCREMENT BY " + identity.step())
                        + sequence
                        + ")")
            .orElse(column.nullable() ? "" : " NOT NULL")
        + (initial == null || drawn ? "" : " DEFAULT " + initial)
        + table
            .generation(column)
            .map(text -> " GENERATED ALWAYS AS (" + text + ") STORED")
            .orElse("");
  }

  private void addIndexes(RelationInfo table) {
    for (RelationInfo.Key key : table.keys()) {
      if (!key.isConstraint()) {
        add(
            "index",
            key.name(),
            table.qualifiedName().key(),
            (key.kind() == Index.Kind.UNIQUE_INDEX ? "CREATE UNIQUE INDEX " : "CREATE INDEX ")
                + SqlText.name(key.name())
                + " ON "
                + SqlText.name(table.qualifiedName())
                + " "
                + key.keys().sql());
      }
    }
  }

  private void addForeignKeys(RelationInfo table) {
    for (RelationInfo.Reference reference : table.references()) {
      ForeignKey key = reference.key();
      add(
          "foreign key",
          key.name(),
          table.qualifiedName().key(),
          "ALTER TABLE "
              + SqlText.name(table.qualifiedName())
              + " ADD CONSTRAINT "
              + SqlText.name(key.name())
              + "\n  FOREIGN KEY ("
              + SqlText.names(key.columns())
              + ") REFERENCES "
              + SqlText.name(reference.parent())
              + " ("
              + SqlText.names(reference.parentKey().columns())
              + ")"
              + action(" ON DELETE ", key.onDelete())
              + action(" ON UPDATE ", key.onUpdate()));
    }
  }

  private static String action(String event, ForeignKey.Action action) {
    return action == ForeignKey.Action.NO_ACTION
        ? ""
        : event + RelationInfo.Reference.words(action);
  }

  private void addView(View view) {
    if (viewsDone.add(view.name())) {
      for (String used : view.relationsUsed()) {
        Optional.ofNullable(catalog.views().get(used)).ifPresent(this::addView);
      }
      add(
          "view",
          view.name(),
          view.name(),
          "CREATE VIEW "
              + spelt(view.name())
              + " ("
              + SqlText.names(view.columnNames())
              + ") AS\n  "
              + view.sql());
    }
  }
}
