package dev.tenon.sql.statement;

import com.google.common.collect.Sets;
import java.util.Collection;
import java.util.Set;

/**
 * The tables and views that a compiled statement depends on.
 *
 * @param readsRows whether it was planned by their sizes and orders, and not only their definitions
 */
public record Usage(Set<String> relations, boolean readsRows) {
  /** That of a query, and of some tables that it has read under other names. */
  public static Usage of(CompiledQuery query, Collection<String> tables) {
    return new Usage(Sets.union(query.relationsUsed(), Set.copyOf(tables)).immutableCopy(), true);
  }
}
