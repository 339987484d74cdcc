package dev.tenon.sql.session;

import com.google.common.collect.Maps;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.Version;
import java.util.Set;
import java.util.stream.Collectors;

/** What a plan took for granted of the database, and whether that is true of another state. */
final class Premises {
  /** A plan is made again for a table that has grown or shrunk by more than this factor. */
  private static final int MAX_SIZE_CHANGE = 2;

  private final Catalog planned;

  /** Without their schemas, since a namesake in another schema may come to hide one. */
  private final Set<String> names;

  private final boolean readsRows;
  private volatile long generation;

  /** Takes the relations that the plan names, and whether their sizes and orders matter to it. */
  Premises(Version version, Set<String> relations, boolean readsRows) {
    this.planned = version.catalog();
    this.names = relations.stream().map(Premises::lastPart).collect(Collectors.toSet());
    this.readsRows = readsRows;
    this.generation = version.generation();
  }

  private static String lastPart(String key) {
    return key.substring(key.lastIndexOf('.') + 1);
  }

  boolean holdIn(Version version) {
    if (version.generation() == generation) {
      return true;
    }
    boolean hold = holdIn(version.catalog());
    if (hold) {
      generation = version.generation();
    }
    return hold;
  }

  private boolean holdIn(Catalog later) {
    return planned.schemas().equals(later.schemas())
        && planned.devices().equals(later.devices())
        && planned.properties().equals(later.properties())
        && Maps.filterKeys(planned.views(), this::isNamed)
            .equals(Maps.filterKeys(later.views(), this::isNamed))
        && later.sequences().keySet().stream()
            .noneMatch(key -> isNamed(key) && !planned.hasRelation(key))
        && later.tables().goneSince(planned.tables()).stream()
            .map(planned::table)
            .noneMatch(this::matters)
        && later.tables().changedSince(planned.tables()).stream().allMatch(this::suits);
  }

  private boolean isNamed(String key) {
    return names.contains(lastPart(key));
  }

  /** A change of rows may reach any table through foreign keys. */
  private boolean matters(Table table) {
    return isNamed(table.name()) || !table.rules().foreignKeys().isEmpty();
  }

  private boolean suits(Table later) {
    Table before = planned.tables().get(later.name());
    if (before == null || !before.isDefinedAs(later)) {
      return !matters(later) && (before == null || !matters(before));
    }
    return !readsRows
        || !isNamed(later.name())
        || (before.keepsOrderIn(later)
            && later.rows() <= MAX_SIZE_CHANGE * before.rows()
            && before.rows() <= MAX_SIZE_CHANGE * later.rows());
  }
}
