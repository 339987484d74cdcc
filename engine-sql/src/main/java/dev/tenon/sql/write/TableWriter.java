package dev.tenon.sql.write;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Slice;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.TailEditor;
import dev.tenon.storage.index.IndexReader;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.table.TableLoader;
import dev.tenon.storage.upkeep.Upkeep;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One statement's changes to one table. Workers may add and delete at once. Keys are checked at the
 * {@link #finish}, so they may clash meanwhile, as when every id moves up by one.
 *
 * <p>A few rows go to the table's tail. Many go straight to pages, and are indexed by one sort.
 */
public final class TableWriter {
  private static final int MAX_BUFFERED_ROWS = 8192;

  /** Buffered rows take at most this share of the memory for recent changes. */
  private static final int BUFFER_SHARES = 8;

  private static final long MAX_BUFFERED_BYTES = 1 << 20;

  private final WriteScope scope;
  private final WriteTransaction transaction;
  private final Table before;
  private final List<DataType> types;
  private final TableRules rules;
  private final @Nullable Set<Integer> assigned;
  private final ForeignKeys.Moves moves;
  private final Numbering numbering;
  private TailEditor editor;
  private RowBuffer buffer;
  private @Nullable TableLoader loader;

  /** Takes the columns that an update sets, or null if rows are to be inserted or deleted. */
  public TableWriter(
      WriteScope scope,
      WriteTransaction transaction,
      String table,
      @Nullable Set<Integer> assigned) {
    this.scope = scope;
    this.transaction = transaction;
    this.before = transaction.table(table);
    this.rules = scope.rules().apply(before);
    this.assigned = assigned == null ? null : rules.changedWith(assigned);
    this.moves = new ForeignKeys.Moves(transaction.catalog(), before, this.assigned);
    this.editor = new TailEditor(transaction.store().file(), before);
    this.types = rules.types();
    this.buffer = new RowBuffer(types);
    this.numbering = new Numbering(before, scope.counters());
  }

  /**
   * Whole rows with their identity and generated values filled in, once they are known to pass the
   * checks.
   */
  public Batch complete(Batch rows) {
    Batch complete = rules.generate(numbering.fill(rows), scope.parameters());
    rules.check(complete, scope.parameters());
    return complete;
  }

  /** Adds rows that {@link #complete} gave. */
  public void add(Worker worker, Batch rows) {
    TableLoader bulk;
    RowBuffer earlier;
    rows.loadAll();
    synchronized (this) {
      long limitBytes =
          Math.min(MAX_BUFFERED_BYTES, transaction.store().pendingLimitBytes() / BUFFER_SHARES);
      if (loader == null
          && buffer.size() + rows.size() <= MAX_BUFFERED_ROWS
          && buffer.memoryBytesAfter(rows) <= limitBytes) {
        buffer.append(rows);
        return;
      } else if (loader == null) {
        loader = TableLoader.forWorkers(worker, transaction, storeTail(worker));
      }
      bulk = loader;
      earlier = buffer;
      buffer = earlier.size() == 0 ? earlier : new RowBuffer(types);
    }
    new Slice(before.types()).forEach(earlier, batch -> bulk.add(worker, batch));
    bulk.add(worker, rows);
  }

  /** In place of {@link #add}, a loader for the parts of a file, which the writer will finish. */
  public TableLoader loader() {
    loader = new TableLoader(scope.worker(), transaction, storeTail(scope.worker()));
    return loader;
  }

  private Table storeTail(Worker worker) {
    transaction.setRecentChanges(editor.finish());
    Upkeep.storeTail(worker, transaction, before.name());
    Table stored = transaction.table(before.name());
    editor = new TailEditor(transaction.store().file(), stored);
    return stored;
  }

  /**
   * Deletes rows by id, and returns those of a batch that go with the ones that were still live.
   */
  public Batch delete(Batch rows, long[] ids) {
    int[] live = new int[rows.size()];
    int count = 0;
    synchronized (this) {
      for (int row = 0; row < rows.size(); row++) {
        live[count] = row;
        count += editor.delete(ids[row]) ? 1 : 0;
      }
    }
    return count == rows.size() ? rows : new Selection(rows.types()).of(rows, live, count);
  }

  /** Replaces rows by id, and returns the new ones. A row that is named twice changes once. */
  public Batch update(Worker worker, Batch given, long[] ids) {
    Batch rows = rules.generate(given, scope.parameters());
    Batch changed;
    rows.loadAll();
    synchronized (this) {
      moves.note(rows, ids);
      changed = delete(rows, ids);
    }
    if (changed.size() > 0) {
      rules.check(changed, scope.parameters());
      add(worker, numbering.fill(changed));
    }
    return changed;
  }

  /** Applies the changes to the transaction, checks the keys, and follows foreign keys. */
  public void finish() {
    ForeignKeys foreignKeys = new ForeignKeys(transaction);
    finish(foreignKeys);
    foreignKeys.act(scope);
    foreignKeys.check(scope);
  }

  /** The same for one of a statement's several writers, whose foreign keys are left for later. */
  void finish(ForeignKeys foreignKeys) {
    for (int row = 0; row < buffer.size(); row++) {
      editor.add(buffer, row);
    }
    Table edited = editor.finish();
    Rules.Identity identity = numbering.identity();
    if (!Objects.equals(identity, before.rules().identity())) {
      edited = edited.withRules(edited.rules().withIdentity(identity));
    } else if (loader == null
        && edited.rowIds() == before.rowIds()
        && edited.rows() == before.rows()) {
      return;
    }
    transaction.setRecentChanges(edited);
    if (loader == null) {
      checkBufferedKeys(edited);
    } else {
      loader.finish(scope.worker());
      for (Index index : edited.indexes()) {
        IndexBuilder.extend(scope, transaction, before.name(), index.name(), before.rowIds());
      }
    }
    foreignKeys.note(before, transaction.table(before.name()), assigned, moves);
  }

  static boolean touches(@Nullable Set<Integer> assigned, List<Integer> columns) {
    return assigned == null || !Collections.disjoint(assigned, columns);
  }

  private void checkBufferedKeys(Table table) {
    for (Index index : table.indexes()) {
      if (buffer.size() > 0 && index.isUnique() && touches(assigned, index.columns())) {
        KeyBytes keys = index.keysOfRows();
        IndexReader reader = scope.search(table, index);
        for (int row = 0; row < buffer.size(); row++) {
          long id = before.rowIds() + row;
          if (!keys.hasNull(buffer, row)
              && reader.findOther(scope.worker(), keys.of(buffer, row), id) != IndexReader.ABSENT) {
            throw Violations.duplicate(scope, table, index, id);
          }
        }
      }
    }
  }
}
