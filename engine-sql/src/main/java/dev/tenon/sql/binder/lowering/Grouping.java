package dev.tenon.sql.binder.lowering;

import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Node.Group;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.calcite.rex.RexNode;

/**
 * A grouping in the making.
 *
 * @param plain the aggregates that take every value
 * @param distinct those that take each value once
 */
record Grouping(
    Columns columns,
    Node rows,
    List<Integer> keys,
    List<Group.Call> plain,
    List<Group.Call> distinct) {

  Grouping over(Node otherRows, List<Integer> otherKeys) {
    return new Grouping(columns, otherRows, otherKeys, plain, distinct);
  }

  /** The same result, from partial results for finer groups. */
  Grouping afterPartialGroups(List<Integer> finer) {
    List<Group.Call> partial = new ArrayList<>();
    List<Group.Call> combining = new ArrayList<>();

    for (Group.Call call : plain) {
      int part = columns.addCopy(call.output());
      partial.add(new Group.Call(part, call.kind(), call.argument()));
      combining.add(new Group.Call(call.output(), call.kind().combining(), part));
    }
    return new Grouping(columns, new Group(rows, finer, partial), keys, combining, distinct);
  }

  /** The same, counting a column in place of rows, so that a row of NULLs adds nothing. */
  Grouping ignoringNullRows() {
    Map<Integer, RexNode> marker = new LinkedHashMap<>();
    List<Group.Call> calls =
        plain.stream()
            .map(
                call ->
                    call.kind() == Aggregation.Kind.COUNT_ROWS
                        ? new Group.Call(
                            call.output(),
                            Aggregation.Kind.COUNT,
                            columns.hold(columns.bigint(1), marker))
                        : call)
            .toList();
    return new Grouping(columns, Node.Compute.of(rows, marker), keys, calls, distinct);
  }

  /** The columns that some aggregates take, each once. */
  static List<Integer> arguments(List<Group.Call> calls) {
    return calls.stream()
        .map(Group.Call::argument)
        .filter(column -> column >= 0)
        .distinct()
        .toList();
  }

  /** The same aggregates of other columns. */
  static List<Group.Call> taking(
      List<Group.Call> calls, List<Integer> before, List<Integer> after) {
    return calls.stream()
        .map(
            call ->
                new Group.Call(
                    call.output(), call.kind(), after.get(before.indexOf(call.argument()))))
        .toList();
  }

  /** DISTINCT groups by the argument first. */
  Node node() {
    if (distinct.isEmpty()) {
      return new Group(rows, keys, plain);
    }
    Grouping single =
        arguments(distinct).size() == 1 ? this : ignoringNullRows().withCopyForEachArgument();
    Grouping second =
        single.afterPartialGroups(
            Stream.concat(keys.stream(), arguments(single.distinct).stream()).distinct().toList());
    return new Group(second.rows, keys, Expressions.concat(second.plain, second.distinct));
  }

  /**
   * Copies each row for each DISTINCT argument, with the others NULL. The first copy also has the
   * plain aggregates' arguments.
   */
  private Grouping withCopyForEachArgument() {
    List<Integer> once = arguments(distinct);
    List<Integer> always = arguments(plain);
    List<Integer> sources = Expressions.concat(once, always);
    List<Integer> outputs = sources.stream().map(columns::addCopy).toList();
    List<List<RexNode>> copies = new ArrayList<>();
    for (int copy = 0; copy < once.size(); copy++) {
      List<RexNode> values = new ArrayList<>();
      for (int source : sources) {
        boolean kept = values.size() == copy || (copy == 0 && values.size() >= once.size());
        values.add(kept ? columns.reference(source) : columns.nullLike(source));
      }
      copies.add(values);
    }
    return new Grouping(
        columns,
        new Node.Expand(rows, outputs, copies),
        keys,
        taking(plain, always, outputs.subList(once.size(), outputs.size())),
        taking(distinct, once, outputs));
  }
}
