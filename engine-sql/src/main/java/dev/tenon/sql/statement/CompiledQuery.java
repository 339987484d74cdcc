package dev.tenon.sql.statement;

import dev.tenon.core.type.Column;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.recursion.HoldOperator;
import dev.tenon.sql.plan.Plan;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.sql.typing.Quotients;
import dev.tenon.storage.catalog.Catalog;
import java.util.List;
import java.util.Set;

/**
 * A planned query, or the rows of a change, with what a caller must know to run it.
 *
 * @param catalog the state that it reads
 */
public record CompiledQuery(
    Plan plan,
    List<Column> columns,
    ParameterTypes parameterTypes,
    Set<String> relationsUsed,
    Quotients.Risk overflow,
    Catalog catalog) {
  /** The same plan over another state of its generation. */
  public CompiledQuery on(Catalog state) {
    return new CompiledQuery(plan, columns, parameterTypes, relationsUsed, overflow, state);
  }

  /** The same for a caller who cannot give rows back, should the statement have to run again. */
  public CompiledQuery forReader() {
    if (overflow != Quotients.Risk.REAL || plan.isOneRow()) {
      return this;
    }
    PlanNode held = new PlanNode(new HoldOperator(plan.root()), plan.root().estimatedRows(), "");
    return new CompiledQuery(
        new Plan(held, plan.warnings()), columns, parameterTypes, relationsUsed, overflow, catalog);
  }
}
