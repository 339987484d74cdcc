package dev.tenon.operators.window;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Ordering;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.sort.RowSorter;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * An aggregate that goes through its whole frame in order, once for each distinct frame. Where the
 * window's order is not the aggregate's, or an exclusion cuts the frame, it sorts a copy in memory.
 */
final class OrderedAggregate implements WindowColumn {

  private final Walk walk;
  private final WindowCall<Expression> call;
  private final Extent extent;
  private final List<Cursor> arguments;
  private final Cursor behind;
  private final Vector value;
  private final RowSorter sorter;
  private long[] lastBounds = {};
  private long reservedBytes;

  OrderedAggregate(Walk walk, WindowCall<Expression> call) {
    this.walk = walk;
    this.call = call;
    this.extent = new Extent(walk, call.frame());
    this.arguments = call.arguments().stream().map(walk::cursor).toList();
    this.behind = walk.cursor(call.arguments().get(0));
    this.value = new Vector(call.type());
    this.sorter = new RowSorter(call.order());
  }

  @Override
  public void fill(Vector result) {
    boolean once = call.options().contains(WindowCall.Option.ONCE);
    for (int row = 0; row < walk.count(); row++) {
      long[] bounds = extent.of(row);
      boolean same = Arrays.equals(bounds, lastBounds);
      if (!same) {
        lastBounds = bounds.clone();
        compute(bounds);
      }
      if (same && once) {
        result.setNull(row);
      } else if (same && row > 0 && call.type().isText() && !value.isNull(0)) {
        result.values()[row] = result.values()[row - 1];
      } else {
        result.set(row, value, 0);
        reserve(result.memoryBytes());
      }
    }
  }

  @Override
  public long oldestRow() {
    return extent.lastStart();
  }

  private void reserve(long bytes) {
    if (bytes > reservedBytes) {
      walk.rows().memory().growOrFail(bytes - reservedBytes);
      reservedBytes = bytes;
    }
  }

  private void compute(long[] bounds) {
    walk.rows().worker().checkCancelled();
    value.reset(1);
    if (call.order().isEmpty() && bounds.length == 2) {
      new Scan(arguments, behind, bounds[0], bounds[1]).finish();
      return;
    }
    RowBuffer rows = new RowBuffer(call.arguments().stream().map(Expression::type).toList());
    for (int i = 0; i < bounds.length; i += 2) {
      for (long row = bounds[i]; row < bounds[i + 1]; row++) {
        int at = rows.extend(1);
        for (int column = 0; column < arguments.size(); column++) {
          arguments.get(column).copy(row, rows.column(column), at);
        }
        if (at % Batch.CAPACITY == 0) {
          reserve(2 * rows.memoryBytes() + (long) at * RowSorter.BYTES_PER_ROW);
        }
      }
    }
    Batch sorted =
        new Selection(rows.types()).of(rows, sorter.sort(walk.rows().worker(), rows), rows.size());
    List<Cursor> columns =
        IntStream.range(0, arguments.size())
            .mapToObj(column -> new Cursor(sorted.column(column)))
            .toList();
    new Scan(columns, new Cursor(sorted.column(0)), 0, rows.size()).finish();
  }

  /** Goes through some rows, skipping those whose first argument is NULL. */
  private final class Scan {
    private final List<Cursor> columns;
    private final Cursor values;
    private final Cursor earlier;
    private final long from;
    private final long to;
    private final boolean distinct = call.options().contains(WindowCall.Option.DISTINCT);

    Scan(List<Cursor> columns, Cursor earlier, long from, long to) {
      this.columns = columns;
      this.values = columns.get(0);
      this.earlier = earlier;
      this.from = from;
      this.to = to;
    }

    /** The next row that counts, after the one given; -1 is before all. */
    private long next(long previous) {
      long row = previous < 0 ? from : previous + 1;
      while (row < to
          && (values.isNull(row) || (distinct && previous >= 0 && isSame(previous, row)))) {
        row++;
      }
      return row;
    }

    private boolean isSame(long first, long second) {
      int a = earlier.seek(first);
      int b = values.seek(second);
      return Ordering.compare(earlier.vector(), a, values.vector(), b) == 0;
    }

    void finish() {
      long first = next(-1);
      if (!call.kind().isOrdered()) {
        fold(first);
      } else if (first >= to) {
        value.setNull(0);
      } else {
        switch (call.kind()) {
          case PICK -> columns.get(1).copy(first, value, 0);
          case MODE -> mode(first);
          case REDUCE -> reduce(first);
          case STRING_AGG -> concatenate(first);
          default -> percentile(first);
        }
      }
    }

    private void fold(long first) {
      Fold fold = Fold.of(call.kind(), call.type());
      fold.reserve(1);
      for (long row = first; row < to; row = next(row)) {
        int at = values.seek(row);
        fold.add(0, values.vector(), at);
      }
      fold.write(0, value, 0);
    }

    /** Of values that are equally frequent, the first wins. */
    private void mode(long first) {
      long best = first;
      long most = 0;
      long count = 0;
      for (long row = first, previous = first; row < to; previous = row, row = next(row)) {
        count = isSame(previous, row) ? count + 1 : 1;
        if (count > most) {
          most = count;
          best = row;
        }
      }
      values.copy(best, value, 0);
    }

    private void reduce(long first) {
      Iterator<Object> all =
          LongStream.iterate(first, row -> row < to, this::next)
              .mapToObj(
                  row -> {
                    int at = values.seek(row);
                    return requireNonNull(Values.get(values.vector(), at));
                  })
              .iterator();
      Values.set(value, 0, ((Reduction) call.arguments().get(1)).reduce().apply(all));
    }

    private void concatenate(long first) {
      int length = 0;
      for (long row = first; row < to; row = next(row)) {
        length += (row == first ? 0 : append(columns.get(1), row)) + append(values, row);
        Text.checkLength(length);
        reserve(value.memoryBytes());
      }
      value.values()[0] = Text.reference(0, length);
    }

    private int append(Cursor texts, long row) {
      long text = texts.isNull(row) ? 0 : texts.get(row);
      value.setText(0, texts.vector().bytes(), Text.offset(text), Text.length(text));
      return Text.length(text);
    }

    private void percentile(long first) {
      double fraction = Double.longBitsToDouble(columns.get(1).get(first));
      if (columns.get(1).isNull(first)) {
        value.setNull(0);
        return;
      } else if (!(fraction >= 0 && fraction <= 1)) {
        throw new TenonException(
            SqlState.INVALID_PARAMETER, "a percentile must lie between 0 and 1");
      }
      boolean skips = distinct || values.mayHaveNull(first, to);
      long count = skips ? 0 : to - first;
      for (long row = first; skips && row < to; row = next(row)) {
        count++;
      }
      boolean discrete = call.kind() == WindowCall.Kind.PERCENTILE_DISC;
      double rank =
          discrete ? Math.max(0, Math.ceil(fraction * count) - 1) : fraction * (count - 1);
      long row = skips ? first : first + (long) rank;
      for (long skipped = 0; skips && skipped < (long) rank; skipped++) {
        row = next(row);
      }
      values.copy(row, value, 0);
      if (rank > Math.floor(rank)) {
        double low = Double.longBitsToDouble(values.get(row));
        double high = Double.longBitsToDouble(values.get(next(row)));
        value.values()[0] =
            Double.doubleToRawLongBits(
                low == high ? low : low + (high - low) * (rank - Math.floor(rank)));
      }
    }
  }
}
