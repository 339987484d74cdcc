package dev.tenon.storage.catalog;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A catalog's tables, in the order of their names. It is immutable. Replacing one copies only an
 * array of references, so a small statement costs about the same however many there are.
 */
public final class Tables extends AbstractMap<String, Table> {
  private final ImmutableSortedSet<String> names;
  private final Map<String, Integer> places;
  private final Table[] tables;
  private final ImmutableSetMultimap<String, String> children;
  private final long tailBytes;
  private final long pendingBytes;

  Tables(Map<String, Table> all) {
    names = ImmutableSortedSet.copyOf(all.keySet());
    places = new HashMap<>();
    tables = new Table[names.size()];
    ImmutableSetMultimap.Builder<String, String> links = ImmutableSetMultimap.builder();
    long tails = 0;
    long pending = 0;
    for (String name : names) {
      Table table = requireNonNull(all.get(name));
      tables[places.size()] = table;
      places.put(name, places.size());
      table.rules().foreignKeys().forEach(key -> links.put(key.parent(), name));
      tails += table.tailBytes();
      pending += table.pendingBytes();
    }
    children = links.build();
    tailBytes = tails;
    pendingBytes = pending;
  }

  private Tables(Tables old, int place, Table table) {
    names = old.names;
    places = old.places;
    children = old.children;
    tables = old.tables.clone();
    tables[place] = table;
    tailBytes = old.tailBytes - old.tables[place].tailBytes() + table.tailBytes();
    pendingBytes = old.pendingBytes - old.tables[place].pendingBytes() + table.pendingBytes();
  }

  /** These tables with one added, replaced or, if null, removed. */
  Tables with(String name, @Nullable Table table) {
    Integer place = places.get(name);
    if (place != null
        && table != null
        && table.rules().foreignKeys().equals(tables[place].rules().foreignKeys())) {
      return new Tables(this, place, table);
    }
    Map<String, Table> all = new HashMap<>(this);
    all.compute(name, (same, old) -> table);
    return new Tables(all);
  }

  /** Those that an earlier state lacks, or has in another form. */
  @SuppressWarnings("ReferenceEquality") // A table that did not change is the same object.
  public List<Table> changedSince(Tables earlier) {
    List<Table> changed = new ArrayList<>(1);
    for (int place = 0; earlier != this && place < tables.length; place++) {
      if (tables[place]
          != (earlier.names == names
              ? earlier.tables[place]
              : earlier.get(names.asList().get(place)))) {
        changed.add(tables[place]);
      }
    }
    return changed;
  }

  /** The names that an earlier state has, and this one lacks. */
  @SuppressWarnings("ReferenceEquality") // Replacing a table keeps the set of names.
  public Set<String> goneSince(Tables earlier) {
    return earlier.names == names
        ? Set.of()
        : Sets.difference(earlier.names, names).immutableCopy();
  }

  /** The tables whose foreign keys refer to one. */
  public Set<String> childrenOf(String parent) {
    return children.get(parent);
  }

  long tailBytes() {
    return tailBytes;
  }

  long pendingBytes() {
    return pendingBytes;
  }

  @Override
  public @Nullable Table get(@Nullable Object name) {
    Integer place = places.get(name);
    return place == null ? null : tables[place];
  }

  @Override
  public boolean containsKey(@Nullable Object name) {
    return places.containsKey(name);
  }

  @Override
  public int size() {
    return tables.length;
  }

  @Override
  public ImmutableSortedSet<String> keySet() {
    return names;
  }

  @Override
  public List<Table> values() {
    return Collections.unmodifiableList(Arrays.asList(tables));
  }

  @Override
  public Set<Entry<String, Table>> entrySet() {
    return Maps.<String, Table>asMap((Set<String>) names, name -> requireNonNull(get(name)))
        .entrySet();
  }
}
