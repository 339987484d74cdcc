package dev.tenon.sql.plan.physical;

import com.google.common.collect.Iterables;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.scan.IndexBounds;
import dev.tenon.operators.scan.IndexScanOperator;
import dev.tenon.operators.scan.OrderedIndexScanOperator;
import dev.tenon.operators.scan.ScanOperator;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.sql.plan.estimate.UniqueKeys;
import dev.tenon.sql.plan.logical.Comparison;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.PageBatch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;

/** The ways to read a table: a scan, a look-up in one or more indexes, or a walk along an index. */
final class AccessPaths {
  /** Sharing out a scan's pages, and reserving its windows. */
  private static final double SCAN_START_CYCLES = 50_000;

  /** Finding a page in the directory, and judging its ranges. */
  private static final double DIRECTORY_CYCLES = 20;

  /** A descent of an index misses the processor's cache at most steps. */
  private static final double DESCENT_CYCLES = 1500;

  /** Fetching a row that lies soon after the last. */
  private static final double FETCH_CYCLES = 400;

  /** Fetching one from any page. */
  private static final double SCATTERED_FETCH_CYCLES = 1500;

  /** A walk may be stopped sooner than expected, so it begins with no more rows. */
  private static final int MAX_FIRST_FETCH = 32;

  /** An OR with more branches is left to a scan. */
  private static final int MAX_BRANCHES = 1000;

  private final PlanContext context;
  private final CostModel costs;
  private final Goal goal;
  private final Node.Scan scan;
  private final Table table;

  AccessPaths(PlanContext context, Goal goal, Node.Scan scan) {
    this.context = context;
    this.costs = context.costs();
    this.goal = goal;
    this.scan = scan;
    this.table = scan.table();
  }

  void addTo(Choice choice) {
    List<Index> indexes =
        costs.allowsIndexes(table) && goal.storedBy() < 0 ? table.indexes() : List.of();
    List<IndexMatch> matches =
        indexes.stream().map(index -> match(index, scan.conditions())).toList();
    if (goal.isOrdered()) {
      addOrdered(choice, matches);
      return;
    }
    // A plan may be kept while its table grows, and this is right for any size.
    Optional<IndexMatch> byKey =
        matches.stream().filter(match -> match.isByKey() && match.stretches() == 1).findFirst();
    if (byKey.isPresent()) {
      addLookUp(choice, List.of(byKey.get()));
      return;
    }
    choice.add(Alternative.leaf("scan", scanSeconds(false), this::offloadedScan));
    for (IndexMatch match : matches) {
      if (!match.used().isEmpty()) {
        addLookUp(choice, List.of(match));
      }
    }
    for (RexNode condition : scan.conditions()) {
      if (matches.stream().noneMatch(match -> match.exact().contains(condition))) {
        branches(condition, indexes).ifPresent(parts -> addLookUp(choice, parts));
      }
    }
  }

  private IndexMatch match(Index index, List<RexNode> conditions) {
    return IndexMatch.of(context.columns(), scan, index, conditions);
  }

  /** For an OR, the best of some indexes for each branch, if every branch narrows one. */
  private Optional<List<IndexMatch>> branches(RexNode condition, List<Index> indexes) {
    List<RexNode> branches = condition.isA(SqlKind.OR) ? branchesOf(condition) : List.of();
    if (branches.isEmpty() || branches.size() > MAX_BRANCHES) {
      return Optional.empty();
    }
    List<RexNode> others =
        scan.conditions().stream().filter(other -> !other.equals(condition)).toList();
    List<IndexMatch> parts = new ArrayList<>();
    for (RexNode branch : branches) {
      List<RexNode> own = RelOptUtil.conjunctions(branch);
      Optional<IndexMatch> best =
          indexes.stream()
              .map(index -> match(index, Expressions.concat(others, own)))
              .filter(match -> !Collections.disjoint(match.used(), own))
              .min(Comparator.comparingDouble(this::lookedUpRows));
      if (best.isEmpty()) {
        return Optional.empty();
      }
      parts.add(best.get());
    }
    return Optional.of(parts);
  }

  /**
   * The branches of an OR. A comparison of rows nests one in the last of each, which is multiplied
   * out.
   */
  private List<RexNode> branchesOf(RexNode condition) {
    List<RexNode> branches = new ArrayList<>();
    for (RexNode branch : RelOptUtil.disjunctions(condition)) {
      List<RexNode> parts = RelOptUtil.conjunctions(branch);
      if (parts.size() > 1 && Iterables.getLast(parts).isA(SqlKind.OR)) {
        for (RexNode inner : branchesOf(Iterables.getLast(parts))) {
          branches.add(
              RexUtil.composeConjunction(
                  context.columns().rex(),
                  Expressions.concat(parts.subList(0, parts.size() - 1), List.of(inner))));
        }
      } else {
        branches.add(branch);
      }
    }
    return branches;
  }

  private double rowsMeeting(List<RexNode> conditions) {
    return Math.max(1, table.rows() * context.estimator().selectivity().of(conditions));
  }

  private double lookedUpRows(IndexMatch match) {
    if (match.isByKey()) {
      return match.stretches();
    }
    // A range between parameters may be of any width, and the look-up gives up on a wide one.
    List<RexNode> known =
        match.used().stream()
            .filter(
                condition ->
                    match.exact().contains(condition) || !Expressions.hasParameter(condition))
            .toList();
    double rows = rowsMeeting(known);
    return known.size() == match.used().size()
        ? rows
        : Math.min(
            rows / (4 * IndexScanOperator.SCANNED_ROWS_PER_FETCH),
            skipsPages(match) ? IndexScanOperator.MAX_CLUSTERED_ROWS / 4.0 : rows);
  }

  /**
   * Whether a scan would read only the pages of a range, so that a look-up need not go on for long.
   */
  private boolean skipsPages(IndexMatch match) {
    return isClustered(match) && match.bounds().equalities().isEmpty();
  }

  private void addLookUp(Choice choice, List<IndexMatch> parts) {
    String indexes =
        parts.stream()
            .map(part -> part.index().name())
            .distinct()
            .collect(Collectors.joining(", "));
    double rows = parts.stream().mapToDouble(this::lookedUpRows).sum();
    if (rows > IndexScanOperator.mostRows(table, parts.size() == 1 && skipsPages(parts.get(0)))) {
      choice.refuse("index " + indexes, "it would give too many rows");
      return;
    }
    double descents = parts.stream().mapToLong(IndexMatch::stretches).sum();
    double pages = Math.max(1, table.contents().pages());
    double visited =
        parts.stream().allMatch(this::isClustered)
            ? descents + rows * pages / Math.max(1, table.rows())
            : pages * -Math.expm1(-rows / pages);
    double seconds =
        costs.seconds(
                descents * DESCENT_CYCLES
                    + (rows * FETCH_CYCLES + visited * (SCATTERED_FETCH_CYCLES - FETCH_CYCLES))
                        * goal.share())
            + readSeconds(descents + visited * goal.share());
    choice.add(
        Alternative.leaf(
            "look up in " + indexes,
            seconds * goal.runs(),
            () -> {
              ScanOperator plain = operator(false, -1);
              return output(
                  new IndexScanOperator(
                      plain,
                      parts.stream().map(IndexMatch::bounds).toList(),
                      rest(plain, parts),
                      parts.size() == 1 && skipsPages(parts.get(0))),
                  "Index scan ",
                  " by " + indexes);
            }));
  }

  /** The conditions that a row within the bounds of some part may still fail. */
  private List<Expression> rest(ScanOperator plain, List<IndexMatch> parts) {
    return IntStream.range(0, scan.conditions().size())
        .filter(i -> !parts.stream().allMatch(part -> ensures(part, scan.conditions().get(i))))
        .mapToObj(plain.conditions()::get)
        .toList();
  }

  private boolean ensures(IndexMatch match, RexNode condition) {
    return match.ensured().contains(condition)
        || (condition.isA(SqlKind.OR)
            && branchesOf(condition).stream()
                .anyMatch(branch -> match.ensured().containsAll(RelOptUtil.conjunctions(branch))));
  }

  private boolean isClustered(IndexMatch match) {
    return costs.facts().ascends(scan.first() + match.index().columns().get(0));
  }

  /** The device's time for pages that are each waited for. */
  private double readSeconds(double pages) {
    return costs.staysCached(table)
        ? 0
        : costs.deviceOf(table).readSeconds(pages * costs.pageBytes(), pages, 1);
  }

  private void addOrdered(Choice choice, List<IndexMatch> matches) {
    SortKey first = goal.order().get(0);
    if (!first.descending()
        && costs.facts().ascends(first.column())
        && (goal.order().size() == 1
            || UniqueKeys.isUnique(scan, ImmutableBitSet.of(first.column())))) {
      choice.add(
          Alternative.leaf(
              "scan in stored order",
              scanSeconds(true),
              () -> output(operator(true, first.column()), "Scan ", " in stored order")));
    }
    for (IndexMatch match : matches) {
      IndexOrder.of(scan, match, goal.order()).ifPresent(order -> addWalk(choice, match, order));
    }
  }

  private void addWalk(Choice choice, IndexMatch whole, IndexOrder order) {
    List<IndexMatch> parts = List.of(whole);
    double rows = whole.isByKey() ? whole.stretches() : rowsMeeting(whole.used());
    for (RexNode condition : scan.conditions()) {
      Optional<List<IndexMatch>> narrower =
          whole.exact().contains(condition)
              ? Optional.empty()
              : branches(condition, List.of(whole.index()));
      double fewer =
          narrower.isEmpty()
              ? rows
              : rowsMeeting(Expressions.concat(whole.used(), List.of(condition)));
      if (narrower.isPresent() && fewer <= rows) {
        parts = narrower.get();
        rows = fewer;
      }
    }
    List<IndexMatch> walked = parts;
    List<IndexBounds> bounds = parts.stream().map(IndexMatch::bounds).toList();
    double descents = parts.stream().mapToLong(IndexMatch::stretches).sum();
    double read = Math.max(1, rows * goal.share());
    boolean clustered = isClustered(whole);
    double cycles =
        descents * DESCENT_CYCLES + read * (clustered ? FETCH_CYCLES : SCATTERED_FETCH_CYCLES);
    double pages =
        descents
            + (clustered ? 1 + read * table.contents().pages() / Math.max(1, table.rows()) : read);
    String how = " by " + whole.index().name() + (order.backward() ? ", backward" : ", in order");
    choice.add(
        Alternative.leaf(
            "walk along " + whole.index().name(),
            goal.runs()
                * (costs.seconds(cycles) * (read > Batch.CAPACITY ? costs.workers() : 1)
                    + readSeconds(pages)),
            () -> {
              ScanOperator plain = operator(false, -1);
              Operator operator =
                  new OrderedIndexScanOperator(
                      plain,
                      bounds,
                      order.backward(),
                      order.fixedColumns(),
                      order.movesNulls(),
                      rest(plain, walked),
                      (int) Math.min(Math.round(read), MAX_FIRST_FETCH));
              return new Output(
                  output(operator, "Index scan ", how).node(), goal.wanted().asList());
            }));
  }

  /** Pages are skipped by a comparison on a column by which the table is stored. */
  private double scanSeconds(boolean oneWorker) {
    List<RexNode> skipping =
        scan.conditions().stream()
            .filter(
                condition ->
                    Comparison.withValue(condition)
                        .filter(
                            test ->
                                test.kind() != SqlKind.NOT_EQUALS
                                    && costs.facts().ascends(test.column()))
                        .isPresent())
            .toList();
    double allPages = table.contents().pages();
    double share =
        Math.min(
            1,
            goal.share() * context.estimator().selectivity().of(skipping)
                + 1 / Math.max(1, allPages));
    double perRow =
        Work.READ_VALUE.cycles()
            + Work.EVALUATE_VALUE.cycles()
                * Math.min(3, scan.conditions().stream().mapToInt(RexNode::nodeCount).sum());
    double bytes = costs.staysCached(table) ? 0 : share * allPages * costs.pageBytes();
    double cycles =
        (share * table.rows() * perRow + bytes * Work.CHECKSUM_BYTE.cycles())
            * (oneWorker ? costs.workers() : 1);
    double start = costs.seconds(SCAN_START_CYCLES + allPages * DIRECTORY_CYCLES) * costs.workers();
    return goal.runs()
        * (start
            + costs.seconds(
                new JoinCost(0, 0, bytes, bytes > 0 ? 1 : 0, cycles), costs.deviceOf(table)));
  }

  private Output offloadedScan() {
    Output rows = plainScan();
    return new Offloading(context).scan(scan, rows);
  }

  /** The scan alone, which a join may use to look rows up. */
  Output plainScan() {
    return output(operator(context.listed().contains(scan), goal.storedBy()), "Scan ", "");
  }

  /** Takes the column whose order is relied on, or -1. */
  private ScanOperator operator(boolean inOrder, int orderedBy) {
    ImmutableBitSet wanted = goal.wanted();
    List<Integer> read = Expressions.concat(wanted.asList(), scan.reads().except(wanted).asList());
    return new ScanOperator(
        table,
        read.stream()
            .map(column -> column == scan.rowId() ? PageBatch.ROW_ID : column - scan.first())
            .toList(),
        wanted.cardinality(),
        context.translate(scan.conditions(), read),
        inOrder,
        orderedBy < 0 ? -1 : orderedBy - scan.first(),
        scan.conditions().stream().anyMatch(Expressions::isRandom));
  }

  private Output output(Operator operator, String what, String how) {
    String title =
        what + aliased(scan.names()) + how + describe(context, goal.wanted(), scan.conditions());
    return new Output(context.node(operator, scan, title), goal.wanted().asList(), scan);
  }

  /** The first of some names, and the second if it is another. */
  static String aliased(List<String> names) {
    return names.size() > 1 && !names.get(1).equals(names.get(0))
        ? names.get(0) + " " + names.get(1)
        : names.get(0);
  }

  /** The end of a scan's line in EXPLAIN. */
  static String describe(PlanContext context, ImmutableBitSet wanted, List<RexNode> conditions) {
    return (wanted.isEmpty()
            ? ""
            : ": " + String.join(", ", Iterables.transform(wanted, context.columns()::bareName)))
        + (conditions.isEmpty() ? "" : " where " + context.columns().describeAll(conditions));
  }
}
