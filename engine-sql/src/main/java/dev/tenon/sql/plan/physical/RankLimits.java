package dev.tenon.sql.plan.physical;

import dev.tenon.operators.aggregate.ContendersOperator;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.plan.logical.Comparison;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.typing.Literals;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;

/** The windows of which a condition above them wants only the first ranks. */
final class RankLimits {
  /** Sorting fewer rows costs too little to be worth sparing. */
  private static final double MIN_ROWS = 10_000;

  /** With fewer rows than this for each place, most would be kept. */
  private static final double MIN_ROWS_PER_PLACE = 4;

  private final IdentityHashMap<Node.Window, Integer> places = new IdentityHashMap<>();

  /** Takes note of a filter, before the nodes under it are built. */
  void note(Node.Select select) {
    for (RexNode condition : select.conditions()) {
      Comparison.withValue(condition)
          .filter(bound -> bound.isBelow() || bound.kind() == SqlKind.EQUALS)
          .ifPresent(
              bound -> {
                if (bound.other() instanceof RexLiteral literal
                    && Literals.toConstant(literal).value() instanceof Number last
                    && last.doubleValue() <= ContendersOperator.MAX_PLACES) {
                  note(select.input(), bound.column(), Math.max(1, last.intValue()));
                }
              });
    }
  }

  private void note(Node node, int column, int last) {
    if (node instanceof Node.Compute compute) {
      RexNode value = compute.values().get(column);
      note(compute.input(), value == null ? column : Expressions.asColumn(value), last);
    } else if (node instanceof Node.Window window
        && window.calls().containsKey(column)
        && window.calls().values().stream()
            .allMatch(
                call ->
                    call.kind() == WindowCall.Kind.ROW_NUMBER
                        || call.kind() == WindowCall.Kind.RANK)) {
      places.merge(window, last, Math::min);
    }
  }

  /**
   * A window's input, whose first columns are the partition, without the rows that are sure to rank
   * too low.
   */
  PlanNode contenders(
      PlanContext context, Node.Window window, PlanNode input, List<SortKey> order) {
    Integer last = places.get(window);
    if (last == null
        || order.isEmpty()
        || input.types().get(order.get(0).column()).isText()
        || input.estimatedRows() < MIN_ROWS) {
      return input;
    }
    double kept =
        last * context.estimator().groups(window.input(), ImmutableBitSet.of(window.partition()));
    return input.estimatedRows() < MIN_ROWS_PER_PLACE * kept
        ? input
        : new PlanNode(
            new ContendersOperator(input, window.partition().size(), order.get(0), last),
            MIN_ROWS_PER_PLACE * kept,
            "Keep what may rank in the first " + last);
  }
}
