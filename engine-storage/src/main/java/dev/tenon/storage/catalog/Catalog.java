package dev.tenon.storage.catalog;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a database holds at one commit.
 *
 * <p>Tables, views and sequences go by {@link QualifiedName#key}.
 *
 * @param schemas those other than public
 * @param devices the options of each device that the user has created
 * @param properties facts about the database as a whole
 */
public record Catalog(
    Tables tables,
    ImmutableSortedMap<String, View> views,
    ImmutableSortedMap<String, Map<String, String>> devices,
    ImmutableSortedMap<String, String> properties,
    ImmutableSortedMap<String, Sequence> sequences,
    ImmutableSortedSet<String> schemas,
    ImmutableMap<Subject, String> comments) {

  public static final Catalog EMPTY =
      new Catalog(
          new Tables(Map.of()),
          ImmutableSortedMap.of(),
          ImmutableSortedMap.of(),
          ImmutableSortedMap.of(),
          ImmutableSortedMap.of(),
          ImmutableSortedSet.of(),
          ImmutableMap.of());

  public boolean hasSchema(String schema) {
    return schema.equals(QualifiedName.PUBLIC) || schemas.contains(schema);
  }

  /** Whether a table, a view or a sequence has a key. */
  public boolean hasRelation(String key) {
    return tables.containsKey(key) || views.containsKey(key) || sequences.containsKey(key);
  }

  /** The keys of all tables, views and sequences. */
  public Iterable<String> relations() {
    return Iterables.concat(tables.keySet(), views.keySet(), sequences.keySet());
  }

  /**
   * Takes a key apart. A name in public may hold a point, unless a schema's name comes before it.
   */
  public QualifiedName nameOf(String key) {
    int point = key.indexOf('.');
    return point > 0 && schemas.contains(key.substring(0, point))
        ? new QualifiedName(key.substring(0, point), key.substring(point + 1))
        : new QualifiedName(QualifiedName.PUBLIC, key);
  }

  /** Whether a table, a view or a sequence has a name. */
  public boolean has(QualifiedName name) {
    return hasRelation(name.key()) && nameOf(name.key()).equals(name);
  }

  /** A table that is known to exist. */
  public Table table(String name) {
    return requireNonNull(tables.get(name), name);
  }

  /** The heap that changes take until they are stored in pages. */
  public long pendingBytes() {
    return tables.pendingBytes();
  }

  /** This catalog with a table added, replaced or, if null, removed. */
  public Catalog withTable(String name, @Nullable Table table) {
    return new Catalog(
        tables.with(name, table), views, devices, properties, sequences, schemas, comments);
  }

  public Catalog withTables(Map<String, Table> all) {
    return new Catalog(new Tables(all), views, devices, properties, sequences, schemas, comments);
  }

  public Catalog withView(String name, @Nullable View view) {
    return new Catalog(
        tables, with(views, name, view), devices, properties, sequences, schemas, comments);
  }

  public Catalog withDevice(String name, @Nullable Map<String, String> options) {
    return new Catalog(
        tables, views, with(devices, name, options), properties, sequences, schemas, comments);
  }

  public Catalog withProperty(String name, @Nullable String value) {
    return new Catalog(
        tables, views, devices, with(properties, name, value), sequences, schemas, comments);
  }

  public Catalog withSequence(String name, @Nullable Sequence sequence) {
    return new Catalog(
        tables, views, devices, properties, with(sequences, name, sequence), schemas, comments);
  }

  public Catalog withSchemas(Set<String> all) {
    return new Catalog(
        tables, views, devices, properties, sequences, ImmutableSortedSet.copyOf(all), comments);
  }

  public Catalog withComments(Map<Subject, String> all) {
    return new Catalog(
        tables, views, devices, properties, sequences, schemas, ImmutableMap.copyOf(all));
  }

  /** This catalog without the comments on what has been dropped. */
  public Catalog withoutStrayComments() {
    return withComments(Maps.filterKeys(comments, subject -> subject.existsIn(this)));
  }

  /** This catalog with the comments on things that have been renamed moved along. */
  public Catalog withCommentsMoved(UnaryOperator<Subject> move) {
    Map<Subject, String> moved = new LinkedHashMap<>();
    comments.forEach((subject, text) -> moved.put(move.apply(subject), text));
    return withComments(moved);
  }

  private static <V> ImmutableSortedMap<String, V> with(
      Map<String, V> map, String name, @Nullable V value) {
    ImmutableSortedMap.Builder<String, V> changed = ImmutableSortedMap.naturalOrder();
    map.forEach(
        (key, kept) -> {
          if (!key.equals(name)) {
            changed.put(key, kept);
          }
        });
    return (value == null ? changed : changed.put(name, value)).buildOrThrow();
  }

  /** The heap that the tables' tails take, with their entries in the indexes. */
  public long tailBytes() {
    return tables.tailBytes();
  }
}
