package dev.tenon.sql.plan.rewrite;

import com.google.common.collect.Streams;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Comparison;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/**
 * Restates a scan's conditions in terms of the hidden columns on which expression indexes and
 * partial indexes stand, so that the search can treat those as any other index.
 *
 * @param binder gives a stored expression over the positions of its table's columns
 */
record IndexedExpressions(Columns columns, BiFunction<Table, String, RexNode> binder) {
  Node rewrite(Node node) {
    if (node instanceof Node.Scan scan) {
      return scan.conditions().isEmpty() || scan.table().rules().generated().isEmpty()
          ? scan
          : restate(scan);
    }
    List<Node> inputs = node.inputs().stream().map(this::rewrite).toList();
    return Streams.zip(inputs.stream(), node.inputs().stream(), IndexedExpressions::isSame)
            .allMatch(same -> same)
        ? node
        : node.withInputs(inputs);
  }

  @SuppressWarnings("ReferenceEquality") // Comparing whole trees at each level would be quadratic.
  private static boolean isSame(Node one, Node other) {
    return one == other;
  }

  private Node restate(Node.Scan scan) {
    Table table = scan.table();
    List<RexNode> plain = scan.conditions().stream().map(Expressions::withoutWidening).toList();
    List<RexNode> restated = new ArrayList<>(scan.conditions());
    for (Index index : table.indexes()) {
      for (int position : index.columns()) {
        Rules.Generated rule = table.rules().generated().get(table.columns().get(position).name());
        if (rule == null || !rule.hidden()) {
          continue;
        }
        RexNode column = columns.reference(scan.first() + position);
        String condition = rule.condition();
        if (condition == null || position != index.columns().get(0)) {
          restateKey(plain, bind(scan, rule.expression()), column, restated);
        } else if (new Simplifier(columns)
            .simplify(List.of(bind(scan, condition))).stream()
                .allMatch(needed -> implies(plain, needed))) {
          restated.add(
              columns.test(SqlStdOperatorTable.EQUALS, column, columns.rex().makeLiteral(true)));
        } else {
          break;
        }
      }
    }
    return new Node.Scan(table, scan.first(), scan.names(), List.copyOf(restated));
  }

  private RexNode bind(Node.Scan scan, String text) {
    return Expressions.substitute(
        binder.apply(scan.table(), text), position -> columns.reference(scan.first() + position));
  }

  private static boolean implies(List<RexNode> conditions, RexNode needed) {
    return conditions.contains(needed)
        || (needed.isA(SqlKind.IS_NOT_NULL)
            && conditions.stream()
                .flatMap(condition -> Comparison.withValue(condition).stream())
                .anyMatch(
                    test ->
                        (test.kind() == SqlKind.EQUALS || test.isInequality())
                            && test.own().equals(Expressions.operands(needed).get(0))));
  }

  /** Puts a key's column in its place. A condition that another index has taken is repeated. */
  private static void restateKey(
      List<RexNode> conditions, RexNode key, RexNode column, List<RexNode> restated) {
    for (int at = 0; at < conditions.size(); at++) {
      RexNode original = conditions.get(at);
      RexNode changed =
          original.accept(
              new RexShuttle() {
                @Override
                public RexNode visitCall(RexCall call) {
                  return call.equals(key) ? column : super.visitCall(call);
                }
              });
      if (changed.equals(original) || Expressions.isRandom(original)) {
        continue;
      }
      if (Expressions.withoutWidening(restated.get(at)).equals(original)) {
        restated.set(at, changed);
      } else {
        restated.add(changed);
      }
    }
  }
}
