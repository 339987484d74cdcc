package dev.tenon.storage.catalog;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSortedMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a database holds at one commit.
 *
 * @param devices the options of each device that the user has created
 * @param properties facts about the database as a whole
 */
public record Catalog(
    ImmutableSortedMap<String, Table> tables,
    ImmutableSortedMap<String, View> views,
    ImmutableSortedMap<String, Map<String, String>> devices,
    ImmutableSortedMap<String, String> properties,
    ImmutableSortedMap<String, Sequence> sequences) {

  /** The property that says that some pages may lack their table's last columns. */
  public static final String NARROW_PAGES = "narrow_pages";

  public static final Catalog EMPTY =
      new Catalog(
          ImmutableSortedMap.of(),
          ImmutableSortedMap.of(),
          ImmutableSortedMap.of(),
          ImmutableSortedMap.of(),
          ImmutableSortedMap.of());

  /** A table that is known to exist. */
  public Table table(String name) {
    return requireNonNull(tables.get(name), name);
  }

  /** The heap that changes take until they are stored in pages. */
  public long pendingBytes() {
    long bytes = 0;
    for (Table table : tables.values()) {
      bytes += table.pendingBytes();
    }
    return bytes;
  }

  /** This catalog with a table added, replaced or, if null, removed. */
  public Catalog withTable(String name, @Nullable Table table) {
    return new Catalog(with(tables, name, table), views, devices, properties, sequences);
  }

  public Catalog withTables(Map<String, Table> all) {
    return new Catalog(ImmutableSortedMap.copyOf(all), views, devices, properties, sequences);
  }

  public Catalog withView(String name, @Nullable View view) {
    return new Catalog(tables, with(views, name, view), devices, properties, sequences);
  }

  public Catalog withDevice(String name, @Nullable Map<String, String> options) {
    return new Catalog(tables, views, with(devices, name, options), properties, sequences);
  }

  public Catalog withProperty(String name, @Nullable String value) {
    return new Catalog(tables, views, devices, with(properties, name, value), sequences);
  }

  public Catalog withSequence(String name, @Nullable Sequence sequence) {
    return new Catalog(tables, views, devices, properties, with(sequences, name, sequence));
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
    long bytes = 0;
    for (Table table : tables.values()) {
      bytes += table.tailBytes();
    }
    return bytes;
  }
}
