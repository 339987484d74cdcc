package dev.tenon.sql.binder.lowering;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.sql.function.builtin.NumberFamily;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** UNION, INTERSECT and EXCEPT. */
public final class SetOperations {
  private SetOperations() {}

  /** Takes the types of the result, to which it converts the inputs. */
  public static Query of(
      Columns columns,
      SqlKind kind,
      boolean keepsDuplicates,
      List<RelDataType> types,
      List<Query> inputs) {
    List<Query> typed = inputs.stream().map(input -> castTo(columns, input, types)).toList();
    if (kind == SqlKind.UNION) {
      Query all = unionAll(columns, typed);
      return keepsDuplicates ? all : distinct(all);
    } else if (keepsDuplicates) {
      return counted(columns, typed, kind == SqlKind.INTERSECT);
    }
    Query result = distinct(typed.get(0));
    JoinType type = kind == SqlKind.INTERSECT ? JoinType.SEMI : JoinType.ANTI;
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
  public static Query recursion(
      Columns columns, int id, boolean distinct, List<RelDataType> types, List<Query> inputs) {
    Query seed = castTo(columns, inputs.get(0), types);
    Query step = castTo(columns, inputs.get(1), types);
    if (distinct) {
      List<Integer> known = newColumns(columns, types);
      seed = distinct(seed);
      step =
          step.withNode(
              new Node.Join(
                  JoinType.ANTI,
                  distinct(step).node(),
                  new Node.Rounds(id, true, known),
                  columns.notDistinct(step.outputs(), known)));
    }
    Query parts = unionAll(columns, List.of(seed, step));
    return parts.withNode(new Node.Recursion(id, distinct, (Node.Union) parts.node()));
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

  /** A column of each type, named by its position. */
  public static List<Integer> newColumns(Columns columns, List<RelDataType> types) {
    return IntStream.range(0, types.size())
        .mapToObj(i -> columns.add("column" + (i + 1), types.get(i)))
        .toList();
  }

  public static Query distinct(Query query) {
    return query.withNode(
        new Node.Group(query.node(), query.outputs().stream().distinct().toList(), List.of()));
  }

  private static Query castTo(Columns columns, Query input, List<RelDataType> types) {
    Map<Integer, RexNode> computed = new LinkedHashMap<>();
    List<Integer> outputs = new ArrayList<>();
    for (RelDataType type : types) {
      int column = input.outputs().get(outputs.size());
      boolean same = columns.type(column).equals(Types.toDataType(type));
      outputs.add(
          same
              ? column
              : columns.hold(
                  columns.call(type, SqlStdOperatorTable.CAST, columns.reference(column)),
                  computed));
    }
    return new Query(Node.Compute.of(input.node(), computed), outputs);
  }
}
