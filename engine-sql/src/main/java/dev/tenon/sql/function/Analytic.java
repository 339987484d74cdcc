package dev.tenon.sql.function;

import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.Frame;
import java.util.List;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.type.OperandTypes;
import org.apache.calcite.util.Optionality;
import org.jspecify.annotations.Nullable;

/**
 * How an aggregate or a window function is called. Calcite sees a plain call, whose operands are
 * the arguments and then every expression of its clauses; the numbers here are their positions.
 *
 * @param order that of WITHIN GROUP, or of an ORDER BY among the arguments
 * @param filter the condition of FILTER, or -1
 * @param over null for an aggregate of a group
 */
public record Analytic(
    AggregateFunction function,
    int arguments,
    boolean distinct,
    boolean ignoresNulls,
    List<SortKey> order,
    int filter,
    Analytic.@Nullable Over over) {
  /** An OVER clause. */
  public record Over(List<Integer> partition, List<SortKey> order, Frame<Integer> frame) {}

  /** An operator that stands for such a call. */
  public interface Operator {
    Analytic analytic();
  }

  /** What an operator stands for, or null if it is an ordinary one. */
  public static @Nullable Analytic of(SqlOperator operator) {
    return operator instanceof Operator own ? own.analytic() : null;
  }

  /** Calcite tells operators apart by their names, so this one's spells out all of the call. */
  public SqlOperator operator() {
    return over == null ? new Aggregate(this) : new Window(this);
  }

  private static final class Aggregate extends SqlAggFunction implements Operator {
    private final Analytic analytic;

    Aggregate(Analytic analytic) {
      super(
          analytic.toString(),
          null,
          SqlKind.OTHER_FUNCTION,
          null,
          null,
          OperandTypes.VARIADIC,
          SqlFunctionCategory.SYSTEM,
          false,
          false,
          Optionality.FORBIDDEN);
      this.analytic = analytic;
    }

    @Override
    public Analytic analytic() {
      return analytic;
    }
  }

  private static final class Window extends SqlFunction implements Operator {
    private final Analytic analytic;

    Window(Analytic analytic) {
      super(
          analytic.toString(),
          SqlKind.OTHER_FUNCTION,
          null,
          null,
          OperandTypes.VARIADIC,
          SqlFunctionCategory.SYSTEM);
      this.analytic = analytic;
    }

    @Override
    public Analytic analytic() {
      return analytic;
    }
  }
}
