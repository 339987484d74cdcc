package dev.tenon.sql.plan.estimate;

import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.expression.ExpressionTranslator;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Definition;
import dev.tenon.sql.plan.logical.Demand;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.file.PageFile;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/** How many rows each node of a query yields. */
public final class Estimator {
  /** Keeps products of many cross joins finite. */
  public static final double MAX_ROWS = 1e30;

  /** Some rows nearly always lack a match, though independence says that none do. */
  private static final double MIN_UNMATCHED_SHARE = 0.05;

  /** Assumed of the length of a series, the rounds of a recursion, and the rows of each. */
  private static final double UNKNOWN_GROWTH = 10;

  /** Assumed of a LIMIT that is a parameter. */
  private static final double UNKNOWN_LIMIT = 100;

  private final ColumnFacts facts;
  private final Samples samples;
  private final Selectivity selectivity;
  private final KeyOverlap overlap;
  private final IdentityHashMap<Node, Double> rows = new IdentityHashMap<>();

  /** See {@link Selectivity#NARROW_RANGES}. */
  public Estimator(Columns columns, PageFile file, boolean narrowRanges) {
    this.samples = new Samples(columns, file);
    this.facts = new ColumnFacts(columns, samples, this::rows);
    this.selectivity = new Selectivity(columns, facts, samples, narrowRanges);
    this.overlap = new KeyOverlap(columns, facts, samples);
  }

  /**
   * Takes note of a tree and of its definitions. Call it after a rewrite that makes columns or
   * moves conditions.
   */
  public void learn(Node tree) {
    Definition.usedBy(tree).forEach(definition -> facts.learn(definition.node()));
    facts.learn(tree);
    overlap.forget();
    rows.clear();
  }

  public ColumnFacts facts() {
    return facts;
  }

  public Selectivity selectivity() {
    return selectivity;
  }

  public double rows(Node node) {
    return Memo.get(rows, node, () -> Math.max(1, Math.min(MAX_ROWS, estimate(node))));
  }

  private double estimate(Node node) {
    if (node instanceof Node.Scan scan) {
      return scan.table().rows() * selectivity.of(scan.conditions());
    } else if (node instanceof Node.SourceScan scan) {
      return scan.source().estimatedRows() * samples.share(scan, selectivity::of);
    } else if (node instanceof Node.Read read) {
      return rows(read.definition().node());
    } else if (node instanceof Node.Rounds) {
      return UNKNOWN_GROWTH;
    } else if (node instanceof Node.Join join) {
      return joinRows(
          join.type(),
          rows(join.left()),
          rows(join.right()),
          pairShare(JoinCondition.of(join), join.right()));
    }
    double input = node.inputs().stream().mapToDouble(this::rows).sum();
    if (node instanceof Node.Select select) {
      return input * selectivity.of(select.conditions());
    } else if (node instanceof Node.Series series) {
      return input * length(series);
    } else if (node instanceof Node.Recursion) {
      return input * UNKNOWN_GROWTH;
    } else if (node instanceof Node.Expand expand) {
      return input * expand.copies().size();
    } else if (node instanceof Node.Group group) {
      return groups(group.input(), ImmutableBitSet.of(group.keys()));
    } else if (node instanceof Node.Order order && order.limit().isPresent()) {
      return Math.min(input, order.limit().getAsLong() * facts.distinct(order.partition()));
    }
    return input;
  }

  /** How many of its input's rows a LIMIT reads, with those that its OFFSET skips. */
  public double rowsRead(Node.Order order) {
    double limit =
        order.window().limit() == null
            ? MAX_ROWS
            : order.limit().stream().asDoubleStream().findAny().orElse(UNKNOWN_LIMIT);
    // The first few pages of a list are by far the most read.
    return Math.min(
        rows(order.input()), limit + order.offset().orElse((long) Math.min(limit, UNKNOWN_LIMIT)));
  }

  /** How many combinations of some columns a node's rows have. */
  public double groups(Node input, ImmutableBitSet keys) {
    if (input instanceof Node.Union union && !keys.isEmpty()) {
      return IntStream.range(0, union.inputs().size())
          .mapToDouble(i -> groups(union.inputs().get(i), Demand.of(union, i, keys)))
          .sum();
    } else if (input instanceof Node.Compute compute
        && !keys.intersects(ImmutableBitSet.of(compute.values().keySet()))) {
      return groups(compute.input(), keys);
    } else if (input instanceof Node.Expand expand) {
      return expand.copies().stream()
          .map(copy -> new Node.Expand(expand.input(), expand.outputs(), List.of(copy)))
          .mapToDouble(one -> groups(expand.input(), Demand.of(one, 0, keys)))
          .sum();
    }
    double possible = facts.distinctInScans(keys);
    return Math.max(1, possible * -Math.expm1(-rows(input) / possible));
  }

  /** How many of a node's rows have the same keys as a typical one, which a frequent key raises. */
  public double rowsPerKey(Node input, ImmutableBitSet keys) {
    double top = keys.isEmpty() ? 0 : 1;
    for (int key : keys) {
      int origin = facts.origin(key);
      Node.Scan scan = facts.scanOf(origin);
      top *= scan == null || origin == scan.rowId() ? 0 : samples.topShare(scan, origin);
    }
    return rows(input) * Math.max(1 / groups(input, keys), top * top);
  }

  /** The share of a join's pairs that meet its condition. */
  public double pairShare(JoinCondition condition, Node right) {
    double share = keyShare(condition.keys()) * selectivity.of(condition.residual());
    return endsAtNextRow(condition.residual(), right) ? Math.min(share, 1 / rows(right)) : share;
  }

  /**
   * Whether a condition bounds a value by that of the next row, so that it lies in one interval.
   */
  private static boolean endsAtNextRow(List<RexNode> conditions, Node rows) {
    ImmutableBitSet read = Expressions.columns(conditions);
    return !read.isEmpty()
        && rows.contains(
            node ->
                node instanceof Node.Window window
                    && window.calls().entrySet().stream()
                        .anyMatch(
                            call ->
                                call.getValue().kind() == WindowCall.Kind.LEAD
                                    && read.get(call.getKey())));
  }

  private static double length(Node.Series series) {
    if (series.bounds().size() == 1) {
      return UNKNOWN_GROWTH;
    }
    double[] bounds =
        series.bounds().stream()
            .mapToDouble(
                bound ->
                    Expressions.columns(bound).isEmpty()
                            && ExpressionTranslator.translate(bound) instanceof Constant constant
                            && constant.value() instanceof Number number
                        ? number.doubleValue()
                        : Double.NaN)
            .toArray();
    double length = (bounds[1] - bounds[0]) / bounds[2] + 1;
    return Double.isFinite(length) ? length : UNKNOWN_GROWTH;
  }

  /** The rows of a join in which the given share of all pairs match. */
  public static double joinRows(JoinType type, double left, double right, double pairShare) {
    double pairs = left * right * pairShare;
    double matched = matchShare(right, pairShare);
    double rows =
        switch (type) {
          case INNER -> pairs;
          case LEFT -> pairs + left * (1 - matched);
          case FULL -> pairs + left * (1 - matched) + right * (1 - matchShare(left, pairShare));
          case SEMI -> left * matched;
          case ANTI, NULL_AWARE_ANTI -> left * Math.max(MIN_UNMATCHED_SHARE, 1 - matched);
          case MARK -> left;
        };
    return Math.max(1, Math.min(MAX_ROWS, rows));
  }

  /** The share of one side's rows that match any of so many rows of the other. */
  public static double matchShare(double otherRows, double pairShare) {
    return Math.min(1, otherRows * pairShare);
  }

  /**
   * The share of all pairs whose keys are equal. For several keys, independence would make it far
   * too small: the side with fewer combinations is taken to hold all of the other's.
   */
  public double keyShare(List<JoinCondition.Key> keys) {
    if (keys.size() < 2) {
      return keys.isEmpty() ? 1 : Math.min(1, overlap.share(keys.get(0)));
    }
    double single = 1;
    List<Integer> left = new ArrayList<>();
    List<Integer> right = new ArrayList<>();
    for (JoinCondition.Key key : keys) {
      single = Math.max(single, 1 / overlap.share(key));
      left.addAll(Expressions.columns(key.left()).asList());
      right.addAll(Expressions.columns(key.right()).asList());
    }
    return 1 / Math.max(single, Math.min(facts.distinct(left), facts.distinct(right)));
  }
}
