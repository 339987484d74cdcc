package dev.tenon.operators.scan;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.operators.expression.ColumnRange;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.Selector;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.filter.KeyBitmap;
import dev.tenon.operators.filter.KeyFilter;
import java.util.ArrayList;
import java.util.List;

/** A join's filter as one more condition of a scan. It rests while it is dropping few rows. */
record KeyFilterCondition(List<Expression> operands, ColumnFilter filter) implements Expression {
  /** The pass rate is judged over this many rows. */
  private static final int TRIAL_ROWS = 4096;

  /** Above this pass rate the filter costs more than the look-ups that it saves. */
  private static final double USELESS_PASS_RATE = 0.8;

  private static final int REST_ROWS = 32 * TRIAL_ROWS;

  @Override
  public DataType type() {
    return DataType.BOOLEAN;
  }

  KeyFilter keys() {
    return filter.keys();
  }

  @Override
  public boolean canFail() {
    return false;
  }

  @Override
  public List<ColumnRange> impliedRanges(Parameters parameters) {
    return operands.size() == 1 && operands.get(0).type().comparesAsLong()
        ? List.of(new ColumnRange(filter.columns().get(0), keys().min(), keys().max()))
        : List.of();
  }

  @Override
  public Evaluator evaluator(Parameters parameters) {
    throw new IllegalStateException("a join's filter only selects rows");
  }

  @Override
  public Selector selector(Parameters parameters) {
    return new Selector() {
      private final long[] scratch = new long[keys() instanceof KeyBitmap ? 0 : Batch.CAPACITY];
      private int tried;
      private int passed;
      private int resting;

      @Override
      public int select(Batch batch, int[] rows) {
        int count = batch.size();
        if (resting > 0) {
          resting -= count;
          System.arraycopy(Selection.ALL_ROWS, 0, rows, 0, count);
          return count;
        }
        int kept = filter.select(batch, rows, scratch);
        tried += count;
        passed += kept;
        if (tried >= TRIAL_ROWS) {
          resting = passed > tried * USELESS_PASS_RATE ? REST_ROWS : 0;
          tried = 0;
          passed = 0;
        }
        return kept;
      }
    };
  }

  /** The conditions of a scan, after one for each filter on its columns. */
  static List<Expression> before(
      List<Expression> conditions, List<ColumnFilter> filters, List<DataType> types) {
    List<Expression> all = new ArrayList<>();
    for (ColumnFilter filter : filters) {
      all.add(
          new KeyFilterCondition(
              filter.columns().stream()
                  .<Expression>map(column -> new ColumnReference(column, types.get(column)))
                  .toList(),
              filter));
    }
    all.addAll(conditions);
    return all;
  }
}
