package dev.tenon.storage.transaction;

import com.google.common.collect.Sets;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.Version;
import dev.tenon.storage.upkeep.Renumbering;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What the commits that open transactions have not seen have changed. Its memory is bounded: of the
 * oldest commits, and of those that had the database to themselves, only the tables are known.
 */
final class CommitHistory {
  private final Deque<Commit> commits = new ArrayDeque<>();
  private final Map<Resource, Claim> changes = new HashMap<>();
  private final Map<Resource, Long> references = new HashMap<>();

  /** For each table, the last commit that changed it and whose rows are not known. */
  private final Map<String, Long> wholeTables = new HashMap<>();

  private final Deque<Rewrite> rewrites = new ArrayDeque<>();
  private long bytes;

  private record Commit(long number, List<Footprint> statements) {}

  private record Claim(long commit, Footprint.Use use) {}

  private record Rewrite(long commit, String table, Renumbering ids) {}

  synchronized void add(long commit, List<Footprint> statements) {
    commits.add(new Commit(commit, statements));
    for (Footprint statement : statements) {
      bytes += statement.bytes();
      statement.claims.forEach(
          (resource, use) -> {
            if (use == Footprint.Use.REFERENCED) {
              references.put(resource, commit);
            } else {
              changes.put(resource, new Claim(commit, use));
            }
          });
    }
  }

  /**
   * Notes the commits of a transaction that had the database to itself. A table's parents count as
   * changed with it, since more rows may now refer to theirs.
   *
   * @param replaced the tables that it dropped or rewrote
   */
  synchronized void addWhole(long commit, Catalog before, Catalog after, Set<String> replaced) {
    boolean viewChanged = !after.views().entrySet().containsAll(before.views().entrySet());
    Sets.difference(before.tables().keySet(), after.tables().keySet())
        .forEach(dropped -> wholeTables.put(dropped, commit));
    for (Table table : after.tables().values()) {
      Table old = before.tables().get(table.name());
      if (viewChanged || old == null || replaced.contains(table.name()) || differ(old, table)) {
        wholeTables.put(table.name(), commit);
        table.rules().foreignKeys().forEach(key -> wholeTables.put(key.parent(), commit));
      }
    }
  }

  private static boolean differ(Table before, Table after) {
    return before.rowIds() != after.rowIds()
        || before.rows() != after.rows()
        || !before.columns().equals(after.columns())
        || !before.rules().equals(after.rules())
        || !before.emptied().indexes().equals(after.emptied().indexes());
  }

  /** Notes new row ids, before the commit that gives them can be seen. */
  synchronized void addRewrite(long commit, String table, Renumbering ids) {
    rewrites.add(new Rewrite(commit, table, ids));
  }

  /** Takes back the rewrites of a commit that failed. */
  synchronized void retractRewritesAfter(long commit) {
    rewrites.removeIf(rewrite -> rewrite.commit > commit);
  }

  /** Forgets the commits up to one, and the rows of as many more as the limit requires. */
  synchronized void forget(long seenByAll, long limitBytes) {
    while (!commits.isEmpty() && (commits.getFirst().number <= seenByAll || bytes > limitBytes)) {
      Commit oldest = commits.removeFirst();
      for (Footprint statement : oldest.statements) {
        bytes -= statement.bytes();
        statement.claims.forEach(
            (resource, use) -> {
              references.remove(resource, oldest.number);
              changes.remove(resource, new Claim(oldest.number, use));
            });
        if (oldest.number > seenByAll) {
          statement
              .rows
              .keySet()
              .forEach(table -> wholeTables.merge(table, oldest.number, Math::max));
          statement
              .claims
              .keySet()
              .forEach(resource -> wholeTables.merge(resource.table(), oldest.number, Math::max));
        }
      }
    }
    rewrites.removeIf(rewrite -> rewrite.commit <= seenByAll);
    wholeTables.values().removeIf(commit -> commit <= seenByAll);
  }

  /** Whether a commit after one did something with a resource that a lock would have kept out. */
  synchronized boolean clashes(long since, Resource resource, LockMode mode) {
    Claim change = changes.get(resource);
    return wholeTables.getOrDefault(resource.table(), since) > since
        || (change != null && change.commit > since)
        || (mode == LockMode.EXCLUSIVE && references.getOrDefault(resource, since) > since);
  }

  /** Whether a key is now present because of a commit after one. */
  synchronized boolean wasAdded(long since, Resource key) {
    Claim change = changes.get(key);
    return change != null && change.commit > since && change.use == Footprint.Use.ADDED;
  }

  /** A table in which a commit after a state changed something that was read, if there is one. */
  Optional<String> findChangedRead(Version since, ReadSet reads) {
    List<Footprint> later = new ArrayList<>();
    synchronized (this) {
      for (String table : reads.tables()) {
        if (wholeTables.getOrDefault(table, 0L) > since.commit()) {
          return Optional.of(table);
        }
      }
      for (Iterator<Commit> newest = commits.descendingIterator(); newest.hasNext(); ) {
        Commit commit = newest.next();
        if (commit.number <= since.commit()) {
          break;
        }
        later.addAll(commit.statements);
      }
    }
    return findChangedRead(since.catalog(), later, reads);
  }

  /** The same for the changes of some statements. */
  static Optional<String> findChangedRead(
      Catalog catalog, List<Footprint> statements, ReadSet reads) {
    for (String name : statements.isEmpty() ? Set.<String>of() : reads.tables()) {
      List<byte[]> rows = new ArrayList<>();
      statements.forEach(statement -> rows.addAll(statement.rows.getOrDefault(name, List.of())));
      if (!rows.isEmpty() && reads.covers(catalog.table(name), rows)) {
        return Optional.of(name);
      }
    }
    return Optional.empty();
  }

  /** The id at a later commit of a row that is live at both. */
  synchronized long renumber(String table, long rowId, long from, long to) {
    long id = rowId;
    for (Rewrite rewrite : rewrites) {
      if (rewrite.commit > from && rewrite.commit <= to && rewrite.table.equals(table)) {
        id = rewrite.ids.of(id);
      }
    }
    return id;
  }
}
