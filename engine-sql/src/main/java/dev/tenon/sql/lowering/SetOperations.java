package dev.tenon.sql.lowering;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.sql.algebra.Columns;
import dev.tenon.sql.algebra.Expressions;
import dev.tenon.sql.algebra.JoinType;
import dev.tenon.sql.algebra.Node;
import dev.tenon.sql.algebra.Query;
import dev.tenon.sql.function.builtin.NumberFamily;
import dev.tenon.sql.relational.OwnRel;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** UNION, INTERSECT and EXCEPT. */
final class SetOperations {
  private SetOperations() {}

  static Query lower(Columns columns, SetOp operation, List<Query> inputs) {
    List<Query> typed =
        inputs.stream().map(input -> castTo(columns, input, operation.getRowType())).toList();
    if (operation.kind == SqlKind.UNION) {
      Query all = unionAll(columns, typed);
      return operation.all ? all : distinct(all);
    } else if (operation.all) {
      return counted(columns, typed, operation.kind == SqlKind.INTERSECT);
    }
    Query result = distinct(typed.get(0));
    JoinType type = operation.kind == SqlKind.INTERSECT ? JoinType.SEMI : JoinType.ANTI;
    for (Query other : typed.subList(1, typed.size())) {
      result =
          result.withNode(
              new Node.Join(
                  type,
                  result.node(),
                  other.node(),
                  columns.notDistinct(result.outputs(), other.outputs())));
    }
    return result;
  }

  /** INTERSECT ALL or EXCEPT ALL: counts each row in both inputs, and repeats it as those say. */
  private static Query counted(Columns columns, List<Query> inputs, boolean intersect) {
    int width = inputs.get(0).outputs().size();
    List<Query> weighted = new ArrayList<>();
    for (Query input : inputs) {
      int weight = columns.add("side", DataType.BIGINT);
      weighted.add(
          new Query(
              new Node.Compute(
                  input.node(), Map.of(weight, columns.bigint(weighted.isEmpty() ? 1 : -1))),
              Expressions.concat(input.outputs(), List.of(weight))));
    }
    Query both = unionAll(columns, weighted);
    List<Integer> keys = both.outputs().subList(0, width);
    int surplus = columns.add("surplus", DataType.BIGINT);
    int total = columns.add("count(*)", DataType.BIGINT);
    Node groups =
        new Node.Group(
            both.node(),
            keys,
            List.of(
                new Node.Group.Call(surplus, Aggregation.Kind.SUM, both.outputs().get(width)),
                new Node.Group.Call(total, Aggregation.Kind.COUNT_ROWS, -1)));
    RelDataType count = columns.relType(DataType.BIGINT);
    // The total less the difference is twice the smaller count.
    RexNode twice =
        columns.call(
            count,
            SqlStdOperatorTable.MINUS,
            columns.reference(total),
            columns.call(count, NumberFamily.ABS.operator(), columns.reference(surplus)));
    List<RexNode> bounds =
        List.of(
            columns.bigint(1),
            intersect ? twice : columns.reference(surplus),
            columns.bigint(intersect ? 2 : 1));
    return new Query(new Node.Series(groups, columns.add("copy", DataType.BIGINT), bounds), keys);
  }

  /** Takes the seed and the step. */
  static Query recursion(
      Columns columns, OwnRel.Recursion recursion, RelDataType rowType, List<Query> inputs) {
    Query seed = castTo(columns, inputs.get(0), rowType);
    Query step = castTo(columns, inputs.get(1), rowType);
    if (recursion.distinct()) {
      List<Integer> known = Leaves.outputs(columns, rowType);
      seed = distinct(seed);
      step =
          step.withNode(
              new Node.Join(
                  JoinType.ANTI,
                  distinct(step).node(),
                  new Node.Rounds(recursion.id(), true, known),
                  columns.notDistinct(step.outputs(), known)));
    }
    Query parts = unionAll(columns, List.of(seed, step));
    return parts.withNode(
        new Node.Recursion(recursion.id(), recursion.distinct(), (Node.Union) parts.node()));
  }

  /** Takes inputs whose outputs have the same types. */
  static Query unionAll(Columns columns, List<Query> inputs) {
    List<Integer> outputs = List.copyOf(columns.copies(inputs.get(0).outputs()).keySet());
    return new Query(
        new Node.Union(
            inputs.stream().map(Query::node).toList(),
            inputs.stream().map(Query::outputs).toList(),
            outputs),
        outputs);
  }

  private static Query distinct(Query query) {
    return query.withNode(
        new Node.Group(query.node(), query.outputs().stream().distinct().toList(), List.of()));
  }

  private static Query castTo(Columns columns, Query input, RelDataType rowType) {
    Map<Integer, RexNode> computed = new LinkedHashMap<>();
    List<Integer> outputs = new ArrayList<>();
    for (RelDataTypeField field : rowType.getFieldList()) {
      int column = input.outputs().get(field.getIndex());
      boolean same = columns.type(column).equals(Types.toDataType(field.getType()));
      outputs.add(
          same
              ? column
              : columns.hold(
                  columns.call(
                      field.getType(), SqlStdOperatorTable.CAST, columns.reference(column)),
                  computed));
    }
    return new Query(Node.Compute.of(input.node(), computed), outputs);
  }
}
