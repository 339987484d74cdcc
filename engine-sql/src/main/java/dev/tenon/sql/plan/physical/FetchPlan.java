package dev.tenon.sql.plan.physical;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.operators.fetch.FetchOperator;
import dev.tenon.operators.join.FetchMethod;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.scan.TableReader;
import dev.tenon.operators.sort.RowSorter;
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
import java.util.Optional;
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
              context.node(new FetchOperator(narrow.node(), pass.order, sources), join, title),
              layout);
    }
    return fetched;
  }

  private List<Pass> passes(FetchMethod method) {
    List<List<Node.Scan>> groups = groups();
    if (groups.isEmpty()) {
      return List.of();
    }

    Comparator<List<Node.Scan>> order =
        switch (method) {
          case SORTED -> Comparator.comparingDouble(this::width);
          case CHUNKED, UNSORTED -> Comparator.comparingDouble(group -> -rereadBytes(group));
          case PARTITIONED -> Comparator.comparing(group -> !group.contains(probed));
        };
    groups.sort(
        Comparator.comparing((List<Node.Scan> group) -> !group.contains(arrivesInOrder))
            .thenComparing(order));
    FetchOperator.Order first =
        groups.get(0).contains(arrivesInOrder)
            ? FetchOperator.Order.AS_THEY_COME
            : FetchOperator.Order.SORTED;
    if (method == FetchMethod.UNSORTED) {
      return List.of(
          new Pass(FetchOperator.Order.ONE_BY_ONE, groups.stream().flatMap(List::stream).toList()));
    } else if (method == FetchMethod.CHUNKED) {
      boolean cached = rereadBytes(groups.get(0)) == 0;
      return List.of(
          new Pass(
              cached ? FetchOperator.Order.AS_THEY_COME : first,
              groups.stream().flatMap(List::stream).toList()));
    }
    List<Pass> passes = new ArrayList<>();
    for (List<Node.Scan> group : groups) {
      FetchOperator.Order later =
          method == FetchMethod.SORTED
              ? FetchOperator.Order.SORTED
              : FetchOperator.Order.PARTITIONED;
      passes.add(
          new Pass(
              passes.isEmpty() && (method == FetchMethod.SORTED || group.contains(probed))
                  ? first
                  : later,
              group));
    }
    return passes;
  }

  /** The tables in groups whose row ids ascend together, each with its longest table first. */
  private List<List<Node.Scan>> groups() {
    List<List<Node.Scan>> groups = new ArrayList<>();
    List<ImmutableBitSet> ordered = new ArrayList<>();
    findOrderedKeys(join, ordered);
    for (Node.Scan scan :
        deferred.scans().stream()
            .sorted(Comparator.comparingLong(source -> -source.table().rows()))
            .toList()) {
      Optional<List<Node.Scan>> group =
          groups.stream()
              .filter(
                  other ->
                      ordered.stream()
                          .anyMatch(
                              pair ->
                                  pair.intersects(scan.columns())
                                      && pair.intersects(other.get(0).columns())))
              .findFirst();
      group.ifPresentOrElse(
          members -> members.add(scan), () -> groups.add(new ArrayList<>(List.of(scan))));
    }
    return groups;
  }

  /** Finds the pairs of joined columns by which both tables are stored. */
  private void findOrderedKeys(Node node, List<ImmutableBitSet> pairs) {
    if (node instanceof Node.Join join && join.type() == JoinType.INNER) {
      for (JoinCondition.Key key : JoinCondition.of(join).keys()) {
        int left = Expressions.asColumn(key.left());
        int right = Expressions.asColumn(key.right());
        if (context.estimator().facts().ascends(left)
            && context.estimator().facts().ascends(right)) {
          pairs.add(ImmutableBitSet.of(left, right));
        }
      }
    }
    if (DeferredColumns.isInTree(node)) {
      node.inputs().forEach(input -> findOrderedKeys(input, pairs));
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
    List<List<Node.Scan>> groups = groups();
    double total = 0;
    for (int i = 0; i < passes.size(); i++) {
      Pass pass = passes.get(i);
      InputFacts before = costs.rows(rows, heldAfter(passes, i));
      InputFacts after = costs.rows(rows, heldAfter(passes, i + 1));
      total +=
          costs.seconds(
              FetchOperator.orderingCost(pass.order, before, costs.workBytes(), costs.workers()));
      double chunks = FetchOperator.chunks(pass.order, after, costs.workBytes(), costs.workers());
      for (Node.Scan scan : pass.scans) {
        boolean inOrder =
            groups.stream()
                .anyMatch(
                    group ->
                        group.contains(scan)
                            && group.contains(
                                pass.order.keepsArrivalOrder()
                                    ? arrivesInOrder
                                    : pass.scans.get(0)));
        total += readSeconds(scan, inOrder ? 1 : chunks, chunks, inOrder);
      }
    }
    return total;
  }

  private double readSeconds(Node.Scan scan, double sweeps, double chunks, boolean inOrder) {
    double pages = Math.max(1, scan.table().contents().pages());
    double touched = -Math.expm1(-Math.min(rows / sweeps, context.estimator().rows(scan)) / pages);
    double visits = sweeps * pages * touched;
    double bytes = costs.staysCached(scan.table()) ? 0 : visits * pageBytes(scan);
    // Neighbouring pages go in one request, so only a gap or a new load costs another.
    double requests = bytes == 0 ? 0 : chunks + visits * (1 - touched);
    ImmutableBitSet fetched = columnsOf(scan);
    JoinCost cost =
        new JoinCost(0, 0, bytes, requests, 0)
            .plus(Work.CHECKSUM_BYTE, bytes)
            .plus(Work.PROBE_ROW, visits)
            .plus(Work.COPY_VALUE, rows * fetched.cardinality())
            .plus(Work.COPY_BYTE, rows * costs.textBytes(fetched))
            .plus(Work.COMPARE_KEYS, inOrder ? rows : rows * RowSorter.passes(rows / sweeps));
    return costs.seconds(cost, costs.deviceOf(scan.table()));
  }
}
