package dev.tenon.sql.binder;

import dev.tenon.sql.binder.lowering.Projection;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;

/**
 * A logical plan, with its output columns in order.
 *
 * @param values a reference to each output, whose type says whether it can be NULL here
 */
record BoundRows(Node node, List<RexNode> values) {
  static BoundRows of(Query query, List<RelDataType> types) {
    return new BoundRows(
        query.node(),
        IntStream.range(0, types.size())
            .<RexNode>mapToObj(i -> new RexInputRef(query.outputs().get(i), types.get(i)))
            .toList());
  }

  Query query() {
    return new Query(node, values.stream().map(Expressions::asColumn).toList());
  }

  List<RelDataType> types() {
    return RexUtil.types(values);
  }

  BoundRows withNode(Node changed) {
    return new BoundRows(changed, values);
  }

  BoundRows firstColumns(int count) {
    return new BoundRows(node, values.subList(0, count));
  }

  BoundRows project(Columns columns, List<RexNode> computed) {
    return of(Projection.of(columns, node, computed), RexUtil.types(computed));
  }

  BoundRows filter(Columns columns, RexNode condition) {
    return withNode(Projection.filter(columns, node, condition));
  }
}
