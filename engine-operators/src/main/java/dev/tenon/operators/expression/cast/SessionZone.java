package dev.tenon.operators.expression.cast;

import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TimeZones;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import java.util.List;

/** The name of the connection's time zone. As an operand, it keeps a call from being folded. */
public record SessionZone() implements Expression {
  @Override
  public DataType type() {
    return DataType.VARCHAR;
  }

  @Override
  public List<Expression> operands() {
    return List.of();
  }

  @Override
  public Evaluator evaluator(Parameters parameters) {
    return new Constant(
            DataType.VARCHAR, TimeZones.REGION_MARK + parameters.statementZone().getId())
        .evaluator(parameters);
  }

  @Override
  public boolean canFail() {
    return false;
  }
}
