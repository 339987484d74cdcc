package dev.tenon.sql.write;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.index.IndexReader;
import dev.tenon.storage.page.RowCodec;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.table.RowReader;
import dev.tenon.storage.upkeep.Upkeep;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Enforces foreign keys for one statement: new rows must find their parent, and parents that go
 * take effect below.
 */
public final class ForeignKeys {
  /** A key's array, its wrapper and its entry in a map. */
  private static final int KEY_OVERHEAD_BYTES = 120;

  private final WriteTransaction transaction;
  private final Queue<Consumer<WriteScope>> actions = new ArrayDeque<>(0);
  private final Map<Link, Table> formerParents = new LinkedHashMap<>();
  private final Map<Link, Long> firstNewChildren = new LinkedHashMap<>();

  /** A foreign key, and the name of the table that has it. */
  public record Link(String child, ForeignKey key) {}

  /** The new form of each updated row, kept only if some foreign key must follow it. */
  static final class Moves {
    private final boolean wanted;
    private final Map<Long, byte[]> rows = new HashMap<>(0);

    Moves(Catalog catalog, Table table, @Nullable Set<Integer> assigned) {
      wanted =
          assigned != null
              && !catalog.tables().childrenOf(table.name()).isEmpty()
              && linksTo(catalog, table.name()).stream()
                  .anyMatch(
                      link ->
                          link.key.onUpdate() != ForeignKey.Action.NO_ACTION
                              && TableWriter.touches(
                                  assigned, table.index(link.key.parentIndex()).columns()));
    }

    void note(Batch changed, long[] ids) {
      for (int row = 0; wanted && row < changed.size(); row++) {
        rows.putIfAbsent(ids[row], RowCodec.encode(changed, row));
      }
    }

    /** Some columns of the row that replaced one. */
    RowBuffer of(Table table, List<Integer> columns, long id) {
      RowBuffer values = new RowBuffer(Lists.transform(columns, table.types()::get));
      values.extend(1);
      for (int i = 0; i < columns.size(); i++) {
        RowCodec.read(requireNonNull(rows.get(id)), columns.get(i), values.column(i), 0);
      }
      return values;
    }
  }

  ForeignKeys(WriteTransaction transaction) {
    this.transaction = transaction;
  }

  /** The foreign keys that refer to a table, its own included. */
  public static List<Link> linksTo(Catalog catalog, String parent) {
    List<Link> links = new ArrayList<>();
    for (String child : catalog.tables().childrenOf(parent)) {
      for (ForeignKey key : catalog.table(child).rules().foreignKeys()) {
        if (key.parent().equals(parent)) {
          links.add(new Link(child, key));
        }
      }
    }
    return links;
  }

  /** Refuses any live row from an id on whose parent is missing. */
  public static void checkParents(WriteScope scope, Table child, ForeignKey key, long fromRowId) {
    Table parent = scope.table(key.parent());
    IndexReader parents = scope.search(parent, parent.index(key.parentIndex()));
    KeyBytes keys = parent.index(key.parentIndex()).keysOfColumns();
    scope
        .readKeys(child, child.positions(key.columns()))
        .forEachLive(
            scope.worker(),
            fromRowId,
            rows -> {
              byte[] found = {};
              for (int row = 0; row < rows.size(); row++) {
                byte[] sought = keys.hasNull(rows, row) ? found : keys.of(rows, row);
                if (!Arrays.equals(sought, found)
                    && parents.find(scope.worker(), sought) == IndexReader.ABSENT) {
                  throw Violations.noParent(
                      scope, child, key, rows.column(key.columns().size()).values()[row]);
                }
                found = sought;
              }
            });
  }

  /** Takes note of one writer's changes to a table. */
  void note(Table before, Table after, @Nullable Set<Integer> assigned, Moves moves) {
    for (ForeignKey key : after.rules().foreignKeys()) {
      if (after.rowIds() > before.rowIds()
          && TableWriter.touches(assigned, after.positions(key.columns()))) {
        firstNewChildren.putIfAbsent(new Link(after.name(), key), before.rowIds());
      }
    }
    if (after.deletions().count() == before.deletions().count()) {
      return;
    }
    for (Link link : linksTo(transaction.catalog(), before.name())) {
      ForeignKey.Action action = action(link, assigned);
      if (!TableWriter.touches(assigned, before.index(link.key.parentIndex()).columns())) {
        continue;
      }
      if (action == ForeignKey.Action.NO_ACTION) {
        formerParents.putIfAbsent(link, before);
      } else {
        actions.add(
            scope ->
                new Removal(scope, link, before, after, action, assigned == null ? null : moves)
                    .run());
      }
    }
  }

  /** Takes the actions that are due, and those that they lead to, however long the chain. */
  void act(WriteScope scope) {
    while (!actions.isEmpty()) {
      scope.worker().checkCancelled();
      actions.remove().accept(scope);
      Upkeep.boundMemory(scope.worker(), transaction);
    }
  }

  /**
   * Refuses any row that is left without its parent. One action may mend what another broke, so
   * this comes last.
   */
  void check(WriteScope scope) {
    formerParents.forEach(
        (link, before) ->
            new Removal(
                    scope,
                    link,
                    before,
                    transaction.table(before.name()),
                    ForeignKey.Action.NO_ACTION,
                    null)
                .run());
    firstNewChildren.forEach(
        (link, first) -> checkParents(scope, transaction.table(link.child), link.key, first));
  }

  private static ForeignKey.Action action(Link link, @Nullable Set<Integer> assigned) {
    return assigned == null ? link.key.onDelete() : link.key.onUpdate();
  }

  /** One foreign key's answer to one statement. Lost keys are taken a memory-load at a time. */
  private final class Removal {
    private final WriteScope scope;
    private final ForeignKey key;
    private final Table before;
    private final Table after;
    private final ForeignKey.Action action;
    private final @Nullable Moves moves;
    private final Table child;
    private final List<Integer> childColumns;
    private final Index parentIndex;
    private final Optional<Index> childIndex;
    private final KeyBytes parentKeys;

    /** Makes keys as the search for children needs them. */
    private final KeyBytes keys;

    private final TableWriter writer;
    private final RowReader children;
    private final Map<ByteBuffer, Long> lost = new HashMap<>();
    private long lostBytes;

    Removal(
        WriteScope scope,
        Link link,
        Table before,
        Table after,
        ForeignKey.Action action,
        @Nullable Moves moves) {
      this.scope = scope;
      this.key = link.key;
      this.before = before;
      this.after = after;
      this.action = action;
      this.moves = moves;
      this.child = transaction.table(link.child);
      this.childColumns = child.positions(key.columns());
      this.parentIndex = after.index(key.parentIndex());
      this.childIndex =
          child.indexes().stream()
              .filter(
                  candidate -> Collections.indexOfSubList(candidate.columns(), childColumns) == 0)
              .findFirst();
      this.parentKeys = parentIndex.keysOfColumns();
      this.keys =
          childIndex
              .map(index -> KeyBytes.ofFirst(index.orders().subList(0, childColumns.size())))
              .orElse(parentKeys);
      this.writer =
          new TableWriter(
              scope, transaction, link.child, deletes() ? null : Set.copyOf(childColumns));
      this.children = scope.readAll(child);
    }

    private boolean deletes() {
      return moves == null && action == ForeignKey.Action.CASCADE;
    }

    void run() {
      if (child.rows() == 0) {
        return;
      }
      PageFile file = scope.store().file();
      RowReader oldRows = scope.readKeys(after, parentIndex.columns());
      IndexReader remaining = scope.search(after, parentIndex);
      long[] id = new long[1];
      after
          .deleted(file)
          .forEachSince(
              before.deleted(file),
              after.rowIds(),
              removed -> {
                id[0] = removed;
                oldRows.fetch(scope.worker(), id, 1, (row, first) -> note(row, removed, remaining));
                if (lostBytes > scope.store().pendingLimitBytes()) {
                  findChildren();
                }
              });
      findChildren();
      writer.finish(ForeignKeys.this);
    }

    private void note(Batch row, long id, IndexReader remaining) {
      byte[] bytes = keys.of(row, 0);
      boolean kept = keys.hasNull(row, 0);
      if (!kept && action == ForeignKey.Action.NO_ACTION) {
        kept = remaining.find(scope.worker(), parentKeys.of(row, 0)) != IndexReader.ABSENT;
      } else if (!kept && moves != null) {
        kept = Arrays.equals(bytes, keys.of(moves.of(before, parentIndex.columns(), id), 0));
      }
      if (!kept) {
        lost.put(ByteBuffer.wrap(bytes), id);
        lostBytes += KEY_OVERHEAD_BYTES + bytes.length;
      }
    }

    private void findChildren() {
      if (childIndex.isPresent()) {
        IndexReader reader = scope.search(child, childIndex.get());
        lost.forEach(
            (bytes, parentId) ->
                reader.forEach(
                    scope.worker(), bytes.array(), bytes.array(), id -> act(id, parentId)));
      } else if (!lost.isEmpty()) {
        scope
            .readKeys(child, childColumns)
            .forEachLive(
                scope.worker(),
                0,
                rows -> {
                  for (int row = 0; row < rows.size(); row++) {
                    Long parentId = lost.get(ByteBuffer.wrap(keys.of(rows, row)));
                    if (parentId != null) {
                      act(rows.column(childColumns.size()).values()[row], parentId);
                    }
                  }
                });
      }
      lost.clear();
      lostBytes = 0;
    }

    private boolean act(long childId, long parentId) {
      if (action == ForeignKey.Action.NO_ACTION || action == ForeignKey.Action.RESTRICT) {
        throw Violations.stillReferenced(scope, child, key, childId);
      }
      long[] id = {childId};
      children.fetch(
          scope.worker(),
          id,
          1,
          (row, first) -> {
            if (deletes()) {
              writer.delete(row, id);
              return;
            }
            ComposedBatch changed = new ComposedBatch(row.types());
            changed.setSize(1);
            changed.setAll(0, row);
            for (int i = 0; i < childColumns.size(); i++) {
              changed.set(childColumns.get(i), newValue(i, row, parentId));
            }
            writer.update(scope.worker(), changed, id);
          });
      return true;
    }

    private Vector newValue(int keyColumn, Batch row, long parentId) {
      Column column = child.columns().get(childColumns.get(keyColumn));
      if (action == ForeignKey.Action.SET_DEFAULT) {
        return scope.rules().apply(child).defaults(column, row, scope.parameters());
      } else if (action == ForeignKey.Action.SET_NULL) {
        return new Constant(column.type(), null).toVector();
      }
      RowBuffer moved = requireNonNull(moves).of(before, parentIndex.columns(), parentId);
      return Casts.assign(
              new ColumnReference(keyColumn, moved.types().get(keyColumn)), column.type())
          .evaluator(scope.parameters())
          .evaluate(moved);
    }
  }
}
