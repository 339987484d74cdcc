package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.Sequences;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.KernelCall;
import dev.tenon.sql.function.Row;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.Volatility;
import java.util.List;
import java.util.function.BiFunction;

/** The functions of sequences, and the one that says what this program is. */
public final class SequenceFamily implements FunctionFamily {
  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        scalar("version").byRow(takes().gives(VARCHAR), row -> "Tenon " + Version.TEXT),
        volatileScalar("nextval")
            .form(
                takes(VARCHAR).gives(BIGINT),
                call -> new Use(call, (all, row) -> all.next(row.text(0)))),
        volatileScalar("currval")
            .form(
                takes(VARCHAR).gives(BIGINT),
                call -> new Use(call, (all, row) -> all.current(row.text(0)))),
        volatileScalar("lastval")
            .form(takes().gives(BIGINT), call -> new Use(call, (all, row) -> all.last())),
        volatileScalar("setval")
            .form(takes(VARCHAR, BIGINT).gives(BIGINT), call -> new Use(call, SequenceFamily::set))
            .form(
                takes(VARCHAR, BIGINT, BOOLEAN).gives(BIGINT),
                call -> new Use(call, SequenceFamily::set)));
  }

  private static ScalarFunction volatileScalar(String name) {
    return scalar(name).with(Volatility.VOLATILE);
  }

  private static long set(Sequences all, Row row) {
    all.set(row.text(0), row.whole(1), row.wholeOr(2, 1) != 0);
    return row.whole(1);
  }

  /** A call whose body needs the sequences of the statement that runs it. */
  private record Use(KernelCall call, BiFunction<Sequences, Row, Long> body) implements Expression {
    @Override
    public DataType type() {
      return BIGINT;
    }

    @Override
    public List<Expression> operands() {
      return call.operands();
    }

    @Override
    public Evaluator evaluator(Parameters parameters) {
      return Row.computeAnew(call, row -> body.apply(parameters.statementSequences(), row))
          .evaluator(parameters);
    }
  }
}
