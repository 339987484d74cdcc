package dev.tenon.operators.basic;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/** No rows: what is left of a part of a query whose conditions cannot hold. */
public record EmptyOperator(List<DataType> types) implements Operator {
  @Override
  public List<PlanNode> inputs() {
    return List.of();
  }

  @Override
  public void run(OperatorRun run, Sink sink) {}
}
