package dev.tenon.sql.plan.physical;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.fetch.FetchCost;
import dev.tenon.operators.fetch.FetchOperator;
import dev.tenon.operators.join.FetchMethod;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.scan.JumpSchedule;
import dev.tenon.operators.scan.TableReader;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * One fetch of a tree of joins, planned as passes. A pass puts the rows in the order of one table,
 * and fetches from it and from any other that is in order with it or that it is cheaper to re-read.
 */
final class FetchPlan {
  private final PlanContext context;
  private final CostModel costs;
  private final Node.Join join;
  private final DeferredColumns deferred;
  private final Node.@Nullable Scan probed;
  private final ImmutableBitSet wanted;
  private final double rows;
  private final Map<FetchMethod, Double> seconds = new EnumMap<>(FetchMethod.class);
  private final Node.@Nullable Scan arrivesInOrder;

  /** Some tables fetched together, of which the first decides the order. */
  record Pass(FetchOperator.Order order, List<Node.Scan> scans) {}

  /** The pairs of joined columns by which both tables are stored. */
  private final List<ImmutableBitSet> orderedKeys = new ArrayList<>();

  /**
   * Plans the fetch that follows a join.
   *
   * @param probed the scan at the start of the pipeline that yields the join's rows, if there is
   *     one
   * @param probeOrderKept whether they are expected to come in its order
   */
  FetchPlan(
      PlanContext context,
      Node.Join join,
      DeferredColumns deferred,
      ImmutableBitSet wanted,
      Node.@Nullable Scan probed,
      boolean probeOrderKept) {
    this.context = context;
    this.costs = context.costs();
    this.join = join;
    this.deferred = deferred;
    this.wanted = wanted;
    this.probed = probed;
    this.rows = context.rows(join);
    // Where a head must seek, fetching while the scan goes on would move it back and forth.
    boolean seeks =
        deferred.scans().stream()
            .anyMatch(
                scan ->
                    context.costs().deviceOf(scan.table()).seeks()
                        && !context.costs().staysCached(scan.table()));
    this.arrivesInOrder = probeOrderKept && !seeks ? probed : null;
    if (context.settings().get(JoinSettings.FETCH_GROUPING)) {
      findOrderedKeys(join);
    }
  }

  private ImmutableBitSet columnsOf(Node.Scan scan) {
    return scan.columns().intersect(deferred.columns());
  }

  /** The method that the setting asks for, or else the cheapest that an algorithm allows. */
  FetchMethod method(JoinAlgorithm algorithm) {
    String setting = context.settings().get(JoinSettings.FETCH_METHOD);
    return setting.equals("auto")
        ? Collections.min(
            new TreeSet<>(algorithm.fetchMethods()), Comparator.comparingDouble(this::seconds))
        : FetchMethod.valueOf(setting.toUpperCase(Locale.ROOT));
  }

  /** The join's rows, with the deferred columns. */
  Output build(Output joined, FetchMethod method) {
    List<Pass> passes = passes(method);
    Output fetched = joined;
    for (int i = 0; i < passes.size(); i++) {
      Pass pass = passes.get(i);
      Output narrow = context.arrange(fetched, heldAfter(passes, i));
      List<Integer> layout = new ArrayList<>(narrow.layout());
      List<FetchOperator.Source> sources = new ArrayList<>();
      List<String> described = new ArrayList<>();
      for (Node.Scan scan : pass.scans) {
        List<Integer> columns = columnsOf(scan).asList();
        sources.add(
            new FetchOperator.Source(
                scan.table(),
                layout.indexOf(scan.rowId()),
                columns.stream().map(column -> column - scan.first()).toList(),
                costs.textBytes(columnsOf(scan))));
        layout.addAll(columns);
        described.add(context.names(columns) + " from " + scan.table().name());
      }
      String title = "Fetch " + String.join("; ", described) + ", " + pass.order.description();
      fetched =
          new Output(
              context.node(
                  new FetchOperator(
                      narrow.node(), pass.order, loadRows(pass), inRanges(passes, i), sources),
                  join,
                  title),
              layout);
    }
    return fetched;
  }

  private List<Pass> passes(FetchMethod method) {
    List<List<Node.Scan>> groups = groups();
    Comparator<List<Node.Scan>> order =
        switch (method) {
          case SORTED -> Comparator.comparingDouble(this::width);
          case CHUNKED, UNSORTED -> Comparator.comparingDouble(group -> -rereadBytes(group));
          case PARTITIONED -> Comparator.comparing(group -> !inStep(group.get(0), probed));
        };
    groups.sort(
        Comparator.comparing((List<Node.Scan> group) -> !inStep(group.get(0), arrivesInOrder))
            .thenComparing(order));
    List<Node.Scan> all = groups.stream().flatMap(List::stream).toList();
    if (method == FetchMethod.UNSORTED) {
      return List.of(new Pass(FetchOperator.Order.ONE_BY_ONE, all));
    }
    List<Pass> passes = new ArrayList<>();
    boolean asTheyArrive = true;
    for (List<Node.Scan> group :
        method == FetchMethod.CHUNKED && rereadBytes(all) > 0 ? List.of(all) : groups) {
      FetchOperator.Order chosen;
      if (asTheyArrive && inStep(group.get(0), arrivesInOrder)) {
        chosen = FetchOperator.Order.AS_THEY_COME;
      } else if (rereadBytes(group) == 0
          && (method == FetchMethod.CHUNKED
              || context.settings().get(JoinSettings.FETCH_METHOD).equals("auto"))) {
        // Cached pages may be visited in any order, so nothing is sorted for their sake.
        boolean dense = group.stream().allMatch(scan -> rows >= scan.table().rows() / 2.0);
        chosen =
            dense && residentBytes(group) <= costs.workBytes() / 2.0
                ? FetchOperator.Order.RESIDENT
                : FetchOperator.Order.AS_THEY_COME;
      } else {
        chosen =
            method == FetchMethod.PARTITIONED
                ? FetchOperator.Order.PARTITIONED
                : FetchOperator.Order.SORTED;
      }
      asTheyArrive &= chosen.keepsArrivalOrder();
      passes.add(new Pass(chosen, group));
    }
    return passes;
  }

  /** Whether two tables' row ids ascend together. */
  private boolean inStep(Node.Scan scan, Node.@Nullable Scan other) {
    return other != null
        && (scan.rowId() == other.rowId()
            || orderedKeys.stream()
                .anyMatch(
                    pair -> pair.intersects(scan.columns()) && pair.intersects(other.columns())));
  }

  /** Whether a pass meets a table's pages in their order. */
  private boolean inOrder(Pass pass, Node.Scan scan) {
    return inStep(scan, pass.order.keepsArrivalOrder() ? arrivesInOrder : pass.scans.get(0));
  }

  private int loadRows(Pass pass) {
    boolean inOrder = pass.scans.stream().allMatch(scan -> inOrder(pass, scan));
    boolean cached = rereadBytes(pass.scans) == 0;
    if (pass.order == FetchOperator.Order.ONE_BY_ONE
        || (inOrder && cached && pass.order.keepsArrivalOrder())) {
      return 0;
    } else if (inOrder) {

      return pass.order == FetchOperator.Order.PARTITIONED
          ? FetchOperator.RANGE_ROWS
          : FetchOperator.IN_STEP_ROWS;
    }
    return cached ? FetchOperator.CACHED_ROWS : Integer.MAX_VALUE;
  }

  private double residentBytes(List<Node.Scan> group) {
    return group.stream()
        .mapToDouble(
            scan ->
                FetchCost.residentBytes(
                    (double) scan.table().rowIds(),
                    columnsOf(scan).cardinality(),
                    costs.textBytes(columnsOf(scan))))
        .sum();
  }

  /** The tables in groups whose row ids ascend together, each with its longest table first. */
  private List<List<Node.Scan>> groups() {
    List<List<Node.Scan>> groups = new ArrayList<>();
    for (Node.Scan scan :
        deferred.scans().stream()
            .sorted(Comparator.comparingLong(source -> -source.table().rows()))
            .toList()) {
      groups.stream()
          .filter(other -> inStep(scan, other.get(0)))
          .findFirst()
          .ifPresentOrElse(
              members -> members.add(scan), () -> groups.add(new ArrayList<>(List.of(scan))));
    }
    return groups;
  }

  private void findOrderedKeys(Node node) {
    if (node instanceof Node.Join inner && inner.type() == JoinType.INNER) {
      for (JoinCondition.Key key : JoinCondition.of(inner).keys()) {
        int left = Expressions.asColumn(key.left());
        int right = Expressions.asColumn(key.right());
        if (context.estimator().facts().ascends(left)
            && context.estimator().facts().ascends(right)) {
          orderedKeys.add(ImmutableBitSet.of(left, right));
        }
      }
    }
    if (DeferredColumns.isInTree(node)) {
      node.inputs().forEach(this::findOrderedKeys);
    }
  }

  private double width(List<Node.Scan> group) {
    return group.stream().mapToDouble(scan -> costs.spilledBytes(columnsOf(scan))).sum();
  }

  private double rereadBytes(List<Node.Scan> group) {
    return group.stream()
        .filter(scan -> !costs.staysCached(scan.table()))
        .mapToDouble(scan -> (double) scan.table().contents().pages() * pageBytes(scan))
        .sum();
  }

  /** What fetching from one page reads: all of it, or only some mini-pages. */
  private double pageBytes(Node.Scan scan) {
    double share =
        TableReader.readsMiniPages(scan.table(), costs.deviceOf(scan.table()))
            ? costs.spilledBytes(columnsOf(scan)) / costs.spilledBytes(scan.columns())
            : 1;
    return costs.pageBytes() * share;
  }

  /** The columns that the rows hold after a number of passes. */
  private ImmutableBitSet heldAfter(List<Pass> passes, int done) {
    ImmutableBitSet held = deferred.carried(wanted);
    for (Pass pass : passes.subList(0, done)) {
      for (Node.Scan scan : pass.scans) {
        held = held.union(columnsOf(scan)).clearIf(scan.rowId(), !wanted.get(scan.rowId()));
      }
    }
    return held;
  }

  double seconds(FetchMethod method) {
    return seconds.computeIfAbsent(method, this::price);
  }

  private double price(FetchMethod method) {
    List<Pass> passes = passes(method);
    double total = 0;
    for (int i = 0; i < passes.size(); i++) {
      total += price(passes, i, inRanges(passes, i));
    }
    return total;
  }

  /** Where a write request is dear, one sort with large blocks beats several with small ones. */
  private boolean inRanges(List<Pass> passes, int i) {
    return passes.get(i).order != FetchOperator.Order.SORTED
        || price(passes, i, true) <= price(passes, i, false);
  }

  private double price(List<Pass> passes, int i, boolean inRanges) {
    Pass pass = passes.get(i);
    boolean seeks = pass.scans.stream().anyMatch(scan -> costs.deviceOf(scan.table()).seeks());
    FetchCost cost =
        new FetchCost(
            pass.order,
            loadRows(pass),
            costs.rows(rows, heldAfter(passes, i)),
            costs.rows(rows, heldAfter(passes, i + 1)),
            costs.workBytes(),
            context.settings(),
            seeks,
            inRanges);
    boolean resident = cost.holdsColumns(residentBytes(pass.scans));
    double total = resident ? 0 : cost.orderingSeconds(costs.spillDevice());
    for (Node.Scan scan : pass.scans) {
      total +=
          costs.seconds(
              resident ? holding(scan) : reading(scan, pass, cost), costs.deviceOf(scan.table()));
    }
    return total;
  }

  /** One worker copies all of a table's columns, and rows then gather theirs. */
  private JoinCost holding(Node.Scan scan) {
    double bytes = rereadBytes(List.of(scan));
    int columns = columnsOf(scan).cardinality();
    JoinCost copy =
        JoinCost.of(Work.COPY_VALUE, (double) scan.table().rows() * columns)
            .plus(Work.CHECKSUM_BYTE, bytes);
    return new JoinCost(0, 0, bytes, 0, copy.cycles() * costs.workers())
        .plus(Work.READ_VALUE, rows * columns);
  }

  private JoinCost reading(Node.Scan scan, Pass pass, FetchCost cost) {
    boolean inOrder = inOrder(pass, scan);
    double loads = cost.loads();
    double sweeps = inOrder ? cost.sweeps() : loads;
    double pages = Math.max(1, scan.table().contents().pages());
    double candidates = Math.max(1, context.rows(scan));
    double distinct =
        inOrder
            ? Math.min(rows / sweeps, candidates)
            : candidates * -Math.expm1(-rows / sweeps / candidates);
    double touched = -Math.expm1(-distinct / pages);
    double visits = sweeps * pages * touched;
    if (inOrder
        && pass.order.keepsArrivalOrder()
        && probed != null
        && probed.rowId() != scan.rowId()) {
      // Workers scan runs of pages in turn, and each run ends within a page of this table.
      long scanned = probed.table().contents().pages();
      int jump =
          JumpSchedule.jump(
              scanned,
              costs.pageBytes(),
              context.settings().get(Settings.SCAN_BLOCK_SIZE),
              costs.workers());
      // A worker that reads ahead takes several short runs at once.
      jump = Math.max(jump, TableReader.MAX_WINDOW_BYTES / 2 / costs.pageBytes());
      visits =
          Math.min(Math.min(distinct, visits * costs.workers()), visits + touched * scanned / jump);
    }
    double bytes = costs.staysCached(scan.table()) ? 0 : visits * pageBytes(scan);
    // Neighbouring pages go in one request, so only a gap or a new load costs another.
    boolean inParts = TableReader.readsMiniPages(scan.table(), costs.deviceOf(scan.table()));
    double requests = bytes == 0 ? 0 : inParts ? 2 * visits : loads + visits * (1 - touched);
    JoinCost work =
        cost.copying(costs.rows(distinct * sweeps, columnsOf(scan)), visits, inOrder)
            .plus(Work.CHECKSUM_BYTE, bytes);
    return new JoinCost(0, 0, bytes, requests, work.cycles() * cost.slowness());
  }
}
