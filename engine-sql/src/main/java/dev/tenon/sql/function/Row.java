package dev.tenon.sql.function;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Dates;
import dev.tenon.core.type.Interval;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Call;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Kernel;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The operands of one row, none of them NULL, as Java values. */
@SuppressWarnings("ArrayRecordComponent")
public record Row(Vector[] operands, int row) {
  /** Computes one row's result, as an object of {@link Values}. */
  public interface Body {
    @Nullable Object apply(Row row);
  }

  /** An expression that applies a body to each row, or its value if the operands are constants. */
  public static Expression compute(KernelCall call, Body body) {
    return Constant.fold(computeAnew(call, body));
  }

  /** The same without folding constants. */
  public static Expression computeAnew(KernelCall call, Body body) {
    Kernel.Row function =
        (operands, row, target) -> {
          try {
            Values.set(target, row, body.apply(new Row(operands, row)));
          } catch (ArithmeticException overflow) {
            throw ExactNumbers.outOfRange("the result", call.type());
          } catch (DateTimeException invalid) {
            throw new TenonException(
                SqlState.DATETIME_OUT_OF_RANGE, "there is no such date or time", invalid);
          }
        };
    return new Call(call.type(), call.operands(), false, Kernel.byRow(function));
  }

  /**
   * A function that remembers its latest result, as of compiling a pattern. Workers may share it.
   */
  public static <K, V> Function<K, V> remembering(Function<K, V> function) {
    AtomicReference<Map.@Nullable Entry<K, V>> latest = new AtomicReference<>();
    return key -> {
      Map.Entry<K, V> known = latest.get();
      if (known == null || !known.getKey().equals(key)) {
        known = Map.entry(key, function.apply(key));
        latest.set(known);
      }
      return known.getValue();
    };
  }

  public int size() {
    return operands.length;
  }

  public long whole(int operand) {
    return operands[operand].values()[row];
  }

  public long wholeOr(int operand, long absent) {
    return operand < size() ? whole(operand) : absent;
  }

  public double real(int operand) {
    return Double.longBitsToDouble(whole(operand));
  }

  public String text(int operand) {
    return Text.decode(operands[operand].bytes(), whole(operand));
  }

  public String textOr(int operand, String absent) {
    return operand < size() ? text(operand) : absent;
  }

  public byte[] bytes(int operand) {
    return Text.copy(operands[operand].bytes(), whole(operand));
  }

  public LocalDateTime timestamp(int operand) {
    return Dates.dateTime(whole(operand));
  }

  public Interval interval(int operand) {
    return Values.interval(operands[operand], row);
  }

  public static void require(boolean condition, String message) {
    if (!condition) {
      throw new TenonException(SqlState.INVALID_PARAMETER, message);
    }
  }
}
