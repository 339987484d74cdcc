package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.VARBINARY;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Call;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Kernel;
import dev.tenon.operators.expression.logic.Conditionals;
import dev.tenon.operators.key.RowKey;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.typing.Signature;
import java.util.List;
import org.apache.calcite.sql.SqlOperator;

/** The functions that only the planner calls. No statement can name them. */
public final class PlannerFunctions {
  /** The value of a scalar subquery, given one of its values and how many rows it had. */
  public static final SqlOperator ONLY_ROW =
      scalar("only_row")
          .with(Nulls.POSSIBLE)
          .form(
              call -> new Signature(call.ownTypes(), call.ownTypes().get(0)),
              call -> onlyRow(call.at(0), call.at(1)))
          .operator();

  /** Bytes that are equal exactly where rows of the operands are. */
  public static final SqlOperator ROW_KEY =
      scalar("row_key")
          .with(Nulls.POSSIBLE)
          .form(
              call -> new Signature(call.ownTypes(), VARBINARY),
              call -> new RowKey(call.operands()))
          .operator();

  private PlannerFunctions() {}

  private static Expression onlyRow(Expression value, Expression rows) {
    Expression checked =
        Call.partial(
            DataType.BOOLEAN,
            Kernel.byRow(
                (operands, row, result) -> {
                  if (operands[0].values()[row] > 1) {
                    throw new TenonException(
                        SqlState.CARDINALITY_VIOLATION,
                        "a subquery that is used as a value returned more than one row");
                  }
                  result.values()[row] = 1;
                }),
            rows);
    return Conditionals.choose(
        value.type(), List.of(checked), List.of(value, new Constant(value.type(), null)));
  }
}
