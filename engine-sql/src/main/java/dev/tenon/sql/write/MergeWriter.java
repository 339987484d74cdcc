package dev.tenon.sql.write;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterators;
import com.google.common.primitives.Longs;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Slice;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The changes of one MERGE, for one worker. They are held until its query has ended, and then made
 * in turn: deletions, updates, insertions. Foreign keys are checked after all three.
 */
public final class MergeWriter implements AutoCloseable {
  /** A boxed id in a hash set, and the same in a list. */
  private static final int BYTES_PER_ID = 64;

  private final WriteScope scope;
  private final WriteTransaction transaction;
  private final Table table;
  private final Reservation memory;
  private final Set<Long> touched = new HashSet<>();
  private final Set<Integer> assigned = new HashSet<>();
  private final Held deleted;
  private final Held updated;
  private final Held inserted;

  /** Takes whole rows, and the ids of those that they replace. */
  public interface Step {
    void add(Batch rows, long[] ids);
  }

  private record Held(RowBuffer rows, List<Long> ids) {}

  public MergeWriter(
      WriteScope scope, WriteTransaction transaction, String name, MemoryBudget budget) {
    this.scope = scope;
    this.transaction = transaction;
    this.table = transaction.table(name);
    this.memory = new StatementMemory(budget, Long.MAX_VALUE).reserve("MERGE");
    this.deleted = new Held(new RowBuffer(table.types()), new ArrayList<>());
    this.updated = new Held(new RowBuffer(table.types()), new ArrayList<>());
    this.inserted = new Held(new RowBuffer(table.types()), List.of());
  }

  public void delete(Batch rows, long[] ids) {
    hold(deleted, rows, ids);
  }

  public void update(Batch rows, long[] ids, Set<Integer> columns) {
    assigned.addAll(columns);
    hold(updated, rows, ids);
  }

  public void insert(Batch rows) {
    hold(inserted, rows);
  }

  private void hold(Held held, Batch rows, long[] ids) {
    memory.growOrFail((long) BYTES_PER_ID * rows.size());
    for (int row = 0; row < rows.size(); row++) {
      if (!touched.add(ids[row])) {
        throw new TenonException(
            SqlState.CARDINALITY_VIOLATION,
            "MERGE would change a row of "
                + table.label()
                + " twice; let only one row of the source match it");
      }
      held.ids.add(ids[row]);
    }
    hold(held, rows);
  }

  private void hold(Held held, Batch rows) {
    rows.loadAll();
    memory.growOrFail(Math.max(0, held.rows.memoryBytesAfter(rows) - held.rows.memoryBytes()));
    held.rows.append(rows);
  }

  /** Makes the changes, passes on each row as it is written or deleted, and returns their count. */
  public long finish(Consumer<Batch> written) {
    ForeignKeys foreignKeys = new ForeignKeys(transaction);
    write(
        deleted,
        null,
        foreignKeys,
        (writer, rows, ids) -> written.accept(writer.delete(rows, ids)));
    write(
        updated,
        assigned,
        foreignKeys,
        (writer, rows, ids) -> written.accept(writer.update(scope.worker(), rows, ids)));
    write(
        inserted,
        null,
        foreignKeys,
        (writer, rows, ids) -> {
          Batch complete = writer.complete(rows);
          writer.add(scope.worker(), complete);
          written.accept(complete);
        });
    foreignKeys.act(scope);
    foreignKeys.check(scope);
    return (long) touched.size() + inserted.rows.size();
  }

  private interface Write {
    void apply(TableWriter writer, Batch rows, long[] ids);
  }

  private void write(
      Held held, @Nullable Set<Integer> columns, ForeignKeys foreignKeys, Write write) {
    if (held.rows.size() == 0) {
      return;
    }
    TableWriter writer = new TableWriter(scope, transaction, table.name(), columns);
    Iterator<Long> ids = held.ids.iterator();
    new Slice(table.types())
        .forEach(
            held.rows,
            rows -> {
              scope.worker().checkCancelled();
              write.apply(
                  writer,
                  rows,
                  Longs.toArray(ImmutableList.copyOf(Iterators.limit(ids, rows.size()))));
            });
    writer.finish(foreignKeys);
  }

  @Override
  public void close() {
    memory.close();
  }
}
