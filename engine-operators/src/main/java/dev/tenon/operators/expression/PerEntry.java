package dev.tenon.operators.expression;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Dictionary;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.core.vector.Vector;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An expression of one text column. Where that column is coded, it is computed once for each entry
 * of the dictionary, and not for each row. It must give the same for the same string.
 */
public record PerEntry(Expression inner, int column) implements Expression {
  /** A dictionary serves several batches, so it is worth computing for one that is smaller. */
  private static final int MAX_ENTRIES_PER_ROW = 2;

  /** The expression, wrapped if it reads one column and that is text. */
  public static Expression whereItApplies(Expression expression) {
    BitSet read = expression.columns();
    return read.cardinality() == 1
            && readsText(expression)
            && !expression.operands().isEmpty()
            && !(expression instanceof PerEntry)
        ? new PerEntry(expression, read.nextSetBit(0))
        : expression;
  }

  private static boolean readsText(Expression expression) {
    return expression instanceof ColumnReference
        ? expression.type().isText()
        : expression.operands().stream().anyMatch(PerEntry::readsText);
  }

  @Override
  public DataType type() {
    return inner.type();
  }

  @Override
  public List<Expression> operands() {
    return inner.operands();
  }

  @Override
  public boolean canFail() {
    return inner.canFail();
  }

  @Override
  public Evaluator evaluator(Parameters parameters) {
    Evaluator byRow = inner.evaluator(parameters);
    Memo<Dictionary> results =
        new Memo<>(
            entries -> {
              Vector values = new Vector(type());
              values.append(0, byRow.evaluate(entries), entries.size());
              return new Dictionary(values, entries.size());
            });
    Vector result = new Vector(type());
    return batch -> {
      Dictionary known = results.of(batch);
      if (known == null) {
        return byRow.evaluate(batch);
      }
      System.arraycopy(
          batch.column(column).codes(), 0, result.writableCodes(batch.size()), 0, batch.size());
      result.decode(known, batch.size());
      return result;
    };
  }

  @Override
  public Selector selector(Parameters parameters) {
    Selector byRow = inner.selector(parameters);
    Memo<byte[]> verdicts =
        new Memo<>(
            entries -> {
              int[] passing = new int[entries.size()];
              byte[] passes = new byte[entries.size()];
              for (int i = byRow.select(entries, passing) - 1; i >= 0; i--) {
                passes[passing[i]] = 1;
              }
              return passes;
            });
    return (batch, rows) -> {
      byte[] passes = verdicts.of(batch);
      return passes == null
          ? byRow.select(batch, rows)
          : select(batch.column(column).codes(), batch.size(), passes, rows);
    };
  }

  private static int select(int[] codes, int count, byte[] passes, int[] rows) {
    int kept = 0;
    for (int row = 0; row < count; row++) {
      rows[kept] = row;
      kept += passes[codes[row]];
    }
    return kept;
  }

  /** What has been worked out for the entries of the latest dictionary. */
  private final class Memo<T> {
    private final Function<Batch, T> compute;
    private @Nullable Dictionary latest;
    private @Nullable T value;
    private long rows;

    Memo(Function<Batch, T> compute) {
      this.compute = compute;
    }

    /** Null if the batch must go row by row. */
    @Nullable T of(Batch batch) {
      Dictionary dictionary = batch.column(column).dictionary();
      if (dictionary == null || dictionary.size() > Batch.CAPACITY) {
        return null;
      } else if (!dictionary.equals(latest)) {
        latest = dictionary;
        value = null;
        rows = 0;
      }
      rows += batch.size();
      if (value == null
          && rows * MAX_ENTRIES_PER_ROW >= dictionary.size()
          && dictionary.values().textBytes(dictionary.size()) <= TextPieces.MAX_TEXT_BYTES) {
        ComposedBatch entries = new ComposedBatch(batch.types());
        entries.setSize(dictionary.size());
        entries.set(column, dictionary.values());
        try {
          value = compute.apply(entries);
        } catch (TenonException ofAnEntryThatNoRowMayHave) {
          Cancellation.poll();
          rows = Long.MIN_VALUE / 4;
        }
      }
      return value;
    }
  }
}
