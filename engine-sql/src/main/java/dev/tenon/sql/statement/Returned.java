package dev.tenon.sql.statement;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import java.util.List;

/**
 * The rows of RETURNING or FOR UPDATE. They are held until the statement has succeeded, and count
 * as its memory.
 */
public final class Returned implements AutoCloseable {
  private final Reservation memory;
  private List<Column> columns = List.of();
  private RowBuffer rows = new RowBuffer(List.of());

  public Returned(MemoryBudget budget) {
    memory = new StatementMemory(budget, Long.MAX_VALUE).reserve("RETURNING");
  }

  void start(List<Column> described) {
    if (columns.isEmpty()) {
      columns = described;
      rows = new RowBuffer(Column.types(described));
    } else if (!Column.types(described).equals(rows.types())) {
      throw TenonException.unsupported("a batch in which the types of RETURNING change");
    }
  }

  /** Forgets the rows of a run that was undone. */
  void clear() {
    columns = List.of();
  }

  void add(Batch batch) {
    batch.loadAll();
    synchronized (this) {
      memory.growOrFail(rows.memoryBytesAfter(batch) - memory.usedBytes());
      rows.append(batch);
    }
  }

  /** None, if the statement has no RETURNING. */
  public List<Column> columns() {
    return columns;
  }

  public RowBuffer rows() {
    return rows;
  }

  @Override
  public void close() {
    memory.close();
  }
}
