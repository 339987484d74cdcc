package dev.tenon.sql.statement.name;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Settings;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.parser.stored.StoredNames;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Sequence;
import dev.tenon.storage.catalog.Table;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;

/** Resolves the names of a connection's statements, which may leave out the schema. */
public final class SearchPath {
  private static final Set<String> SYSTEM_SCHEMAS =
      Set.of("sys", "information_schema", Relations.APPLICATION);

  private final List<String> listed;

  /** Empty until the connection makes a temporary table. */
  private final String temporary;

  public SearchPath(Settings settings) {
    listed = settings.get(Settings.SEARCH_PATH);
    temporary = settings.get(Settings.TEMPORARY_SCHEMA);
  }

  public static boolean isSystemSchema(String schema) {
    return SYSTEM_SCHEMAS.contains(schema);
  }

  /** The schemas to search, in order. Some may not exist. */
  public List<String> schemas() {
    return temporary.isEmpty()
        ? listed
        : Expressions.concat(List.of(QualifiedName.TEMPORARY), listed);
  }

  /** The schema that takes new tables. */
  public Optional<String> current(Catalog catalog) {
    return listed.stream().filter(catalog::hasSchema).findFirst();
  }

  /** The catalog's name for a schema. Other connections' temporary tables cannot be reached. */
  public String actual(String schema) {
    if (!schema.startsWith(QualifiedName.TEMPORARY)) {
      return schema;
    }
    return !temporary.isEmpty()
            && (schema.equals(QualifiedName.TEMPORARY) || schema.equals(temporary))
        ? temporary
        : QualifiedName.TEMPORARY;
  }

  /** Whether the connection can see what is in a schema of the catalog. */
  public boolean sees(String schema) {
    return actual(schema).equals(schema);
  }

  /** The places that a name may mean, in order. */
  public List<QualifiedName> candidates(SqlIdentifier name) {
    String last = Iterables.getLast(name.names);
    if (name.isSimple()) {
      return schemas().stream().map(schema -> new QualifiedName(actual(schema), last)).toList();
    }
    String schema = String.join(".", name.names.subList(0, name.names.size() - 1));
    if (isSystemSchema(schema)) {
      throw new TenonException(
          SqlState.NOT_PERMITTED, "the schema " + schema + " cannot be changed");
    }
    return List.of(new QualifiedName(actual(schema), last));
  }

  /** The key of the table, view or sequence that a name means. */
  public Optional<String> find(Catalog catalog, SqlIdentifier name) {
    return candidates(name).stream().filter(catalog::has).findFirst().map(QualifiedName::key);
  }

  /** The same, or else an error that names a kind and suggests among its keys. */
  public String require(Catalog catalog, SqlIdentifier name, String kind, Set<String> known) {
    return find(catalog, name)
        .orElseThrow(
            () -> {
              if (!name.isSimple() && !name.names.get(0).equals(QualifiedName.TEMPORARY)) {
                checkSchema(catalog, candidates(name).get(0).schema());
              }
              String text = String.join(".", name.names);
              return new TenonException(
                  SqlState.UNDEFINED_TABLE,
                  "there is no " + kind + " " + text + hint(catalog, text, known));
            });
  }

  /** Points to a namesake outside the path, or else to a name that is spelt nearly alike. */
  public String hint(Catalog catalog, String text, Collection<String> keys) {
    List<String> seen = keys.stream().filter(key -> sees(catalog.nameOf(key).schema())).toList();
    return seen.stream()
        .map(catalog::nameOf)
        .filter(other -> other.name().equals(text))
        .findFirst()
        .map(
            other -> "; there is one in schema " + other.schema() + ", which is not in search_path")
        .orElseGet(() -> Suggestions.didYouMean(text, seen));
  }

  public Table table(Catalog catalog, SqlIdentifier name) {
    return Names.table(catalog, require(catalog, name, "table", catalog.tables().keySet()));
  }

  public Sequence sequence(Catalog catalog, SqlIdentifier name) {
    String key = require(catalog, name, "sequence", catalog.sequences().keySet());
    Names.checkKind(catalog, key, "sequence");
    return requireNonNull(catalog.sequences().get(key));
  }

  /** What a name in a view or a default means, whether or not it exists yet. */
  public QualifiedName resolve(Catalog catalog, SqlIdentifier name) {
    if (!name.isSimple()) {
      return StoredNames.meaning(name);
    }
    return candidates(name).stream()
        .filter(candidate -> catalog.has(candidate) || isSystemSchema(candidate.schema()))
        .findFirst()
        .orElseGet(() -> StoredNames.meaning(name));
  }

  /** The key for a new table, view or sequence. */
  public String forNew(Catalog catalog, SqlIdentifier name) {
    return Names.key(
        catalog,
        name.isSimple()
            ? new QualifiedName(
                current(catalog)
                    .orElseThrow(
                        () ->
                            new TenonException(
                                SqlState.NO_SCHEMA,
                                "there is no schema to create "
                                    + name.getSimple()
                                    + " in: search_path names none that exists")),
                name.getSimple())
            : candidates(name).get(0));
  }

  public static void checkSchema(Catalog catalog, String schema) {
    if (!catalog.hasSchema(schema)) {
      throw new TenonException(
          SqlState.UNDEFINED_OBJECT, "there is no schema " + schema + "; CREATE SCHEMA makes one");
    }
  }
}
