package dev.tenon.sql.binder.lowering;

import dev.tenon.sql.function.Functions;
import dev.tenon.sql.plan.logical.Query;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlSpecialOperator;

/**
 * The operator of a call that stands for a subquery until {@link Projection} joins it to the rows.
 * The operands are the values that IN or ANY tests.
 */
public final class Subquery extends SqlSpecialOperator {
  private final Query query;
  private final SqlKind test;

  /** Takes SCALAR_QUERY, EXISTS, or the comparison that some row of the query must meet. */
  public Subquery(Query query, SqlKind test) {
    // Calcite tells operators apart by their names, and no other query has this column.
    super("subquery " + query.outputs().get(0), SqlKind.OTHER);
    this.query = query;
    this.test = test;
  }

  public static boolean isIn(RexNode expression) {
    return Functions.calls(expression, Subquery.class::isInstance);
  }

  Query query() {
    return query;
  }

  SqlKind test() {
    return test;
  }
}
