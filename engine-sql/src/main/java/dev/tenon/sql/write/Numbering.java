package dev.tenon.sql.write;

import static java.util.Objects.requireNonNull;

import com.google.common.math.LongMath;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.core.vector.Vector;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.transaction.IdentityCounters;
import org.jspecify.annotations.Nullable;

/** Gives a table's identity column its next values where rows have NULL. */
public final class Numbering {
  private final Table table;
  private final IdentityCounters counters;
  private Rules.@Nullable Identity identity;

  public Numbering(Table table, IdentityCounters counters) {
    this.counters = counters;
    this.table = table;
    this.identity = table.rules().identity();
  }

  /** The column's state after the rows so far. */
  public synchronized Rules.@Nullable Identity identity() {
    return identity;
  }

  /** A value that is given moves the counter past itself, so that no later one collides. */
  public Batch fill(Batch rows) {
    Rules.Identity declared = table.rules().identity();
    if (declared == null) {
      return rows;
    }
    int column = table.position(declared.column());
    ComposedBatch numbered = ComposedBatch.firstColumns(rows, rows.types());
    numbered.set(column, number(rows.column(column), rows.size()));
    return numbered;
  }

  private synchronized Vector number(Vector given, int count) {
    Vector numbers = new Vector(given.type());
    identity =
        counters.advance(
            table.name(),
            requireNonNull(identity),
            counter -> take(counter, given, count, numbers));
    return numbers;
  }

  private Rules.Identity take(Rules.Identity counter, Vector given, int count, Vector numbers) {
    long[] values = numbers.reset(count);
    long next = counter.next();
    long most = Math.min(ExactNumbers.max(given.type()), Long.MAX_VALUE - 1);
    for (int row = 0; row < count; row++) {
      if (given.isNull(row) && (next > most || next < -most)) {
        throw new TenonException(
            SqlState.NUMBER_OUT_OF_RANGE,
            "identity column "
                + counter.column()
                + " of "
                + table.label()
                + " has run out of values");
      }
      values[row] = given.isNull(row) ? next : given.values()[row];
      if (counter.step() > 0 ? values[row] >= next : values[row] <= next) {
        next = LongMath.saturatedAdd(values[row], counter.step());
      }
    }
    return counter.withNext(next);
  }
}
