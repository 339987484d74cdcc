package dev.tenon.sql.plan.physical;

import dev.tenon.operators.aggregate.AggregateOperator;
import dev.tenon.operators.basic.FilterOperator;
import dev.tenon.operators.basic.ProjectOperator;
import dev.tenon.operators.disklet.StepLoad;
import dev.tenon.operators.offload.Grouping;
import dev.tenon.operators.offload.OffloadSettings;
import dev.tenon.operators.offload.OffloadedGroups;
import dev.tenon.operators.offload.OffloadedScan;
import dev.tenon.operators.offload.ScanFacts;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.scan.ScanOperator;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.device.DeviceProfile;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.util.ImmutableBitSet;

/** Decides what of a plan may run on active disks: scans, and the grouping of a scan's rows. */
final class Offloading {
  private final PlanContext context;
  private final OffloadSettings.Mode mode;

  Offloading(PlanContext context) {
    this.context = context;
    this.mode = context.settings().get(OffloadSettings.OFFLOAD);
  }

  /** What is expected of a scan, if its disks could run it. */
  private Optional<ScanFacts> facts(Node.Scan scan, PlanNode node, List<Integer> layout) {
    DeviceProfile device = context.costs().deviceOf(scan.table());
    ScanOperator operator = (ScanOperator) node.operator();
    if (mode == OffloadSettings.Mode.OFF || !device.hasActiveDisks() || operator.inOrder()) {
      return Optional.empty();
    }
    return Optional.of(
            new ScanFacts(
                operator,
                device,
                context.costs().pageBytes(),
                context.costs().staysCached(scan.table()),
                context.costs().workers(),
                context.estimator().rows(scan),
                context.costs().spilledBytes(ImmutableBitSet.of(layout)),
                layout.stream().map(context.estimator().facts()::distinct).toList()))
        .filter(ScanFacts::fitsDisk);
  }

  /** A scan, under the operator that may ship it if its table is on active disks. */
  Output scan(Node.Scan scan, Output rows) {
    return facts(scan, rows.node(), rows.layout())
        .map(
            facts -> {
              ScanFacts.Placing placing = facts.estimate();
              String title =
                  mode == OffloadSettings.Mode.ON || placing.favoursDisks()
                      ? "Offload to " + disks(facts)
                      : "Keep on the host, unless a join's filter changes the cost";
              return rows.through(
                  priced(context.node(new OffloadedScan(rows.node(), facts), scan, title), placing),
                  rows.layout());
            })
        .orElse(rows);
  }

  private static PlanNode priced(PlanNode node, ScanFacts.Placing placing) {
    return node.withAlternatives(() -> List.of("estimated " + placing.text()));
  }

  private static String disks(ScanFacts facts) {
    return facts.device().disks() + (facts.device().disks() == 1 ? " disk" : " disks");
  }

  /** Whether an operator's rows may come from the disks, and so not in stretches of a table. */
  static boolean mayBeShipped(PlanNode input) {
    return shippedScan(input).isPresent();
  }

  private static Optional<OffloadedScan> shippedScan(PlanNode node) {
    Operator operator = node.operator();
    if (operator instanceof ProjectOperator || operator instanceof FilterOperator) {
      return shippedScan(operator.inputs().get(0));
    }
    return operator instanceof OffloadedScan scan ? Optional.of(scan) : Optional.empty();
  }

  /** The partial groups of an aggregate, made on the disks, if they can be and that is wanted. */
  Optional<PlanNode> partialGroups(
      Node.Group group, AggregateOperator aggregate, List<Integer> outputs, boolean clustered) {
    Optional<OffloadedScan> shipped = shippedScan(aggregate.input());
    if (shipped.isEmpty()) {
      return Optional.empty();
    }
    ScanFacts facts = shipped.get().facts();
    Grouping grouping = new Grouping(aggregate.types(), aggregate.aggregations());
    ImmutableBitSet held = ImmutableBitSet.of(outputs);
    ScanFacts.Placing placing =
        facts.estimate(
            grouping,
            expressionNodes(aggregate.input()),
            context.estimator().rows(group),
            context.costs().textBytes(held),
            context.costs().spilledBytes(held),
            clustered);
    // Where the disks' processors are the limit, it may be best that they only filter.
    boolean cheapest =
        placing.favoursDisks()
            && !StepLoad.isWorthwhile(facts.estimate().diskSeconds(), placing.diskSeconds());
    if (mode == OffloadSettings.Mode.AUTO && !cheapest) {
      return Optional.empty();
    }
    String title =
        "Offload to "
            + disks(facts)
            + ", with partial "
            + (grouping.aggregations().isEmpty() ? "distinct" : "aggregation");
    Operator operator =
        new OffloadedGroups(unwrapped(aggregate.input()), facts.scan().table(), grouping);
    return Optional.of(priced(context.node(operator, group, title), placing));
  }

  private static int expressionNodes(PlanNode input) {
    return input
        .descendants()
        .map(PlanNode::operator)
        .mapToInt(
            operator ->
                operator instanceof ProjectOperator project
                    ? project.expressions().stream()
                        .mapToInt(expression -> expression.nodes() - 1)
                        .sum()
                    : operator instanceof FilterOperator filter ? filter.condition().nodes() : 0)
        .sum();
  }

  /** The same filters and projections, straight over the scan. */
  private static PlanNode unwrapped(PlanNode node) {
    Operator operator = node.operator();
    PlanNode input = operator.inputs().get(0);
    if (operator instanceof OffloadedScan) {
      return input;
    }
    return new PlanNode(
        operator instanceof ProjectOperator project
            ? new ProjectOperator(unwrapped(input), project.expressions())
            : new FilterOperator(unwrapped(input), ((FilterOperator) operator).condition()),
        node.estimatedRows(),
        node.title());
  }
}
