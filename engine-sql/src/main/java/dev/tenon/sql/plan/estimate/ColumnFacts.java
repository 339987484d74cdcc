package dev.tenon.sql.plan.estimate;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.statistics.ColumnStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * What is known of each column of a query, from the table that its values come from. None of it
 * depends on which rows a join keeps, so estimates do not depend on the order of the joins.
 */
public final class ColumnFacts {
  /** Assumed of a string whose source is unknown. */
  private static final double DEFAULT_TEXT_BYTES = 16;

  private final Columns columns;
  private final Samples samples;
  private final ToDoubleFunction<Node> rows;
  private final Map<Integer, Node.Scan> scans = new HashMap<>();
  private final Map<Integer, Node> makers = new HashMap<>();

  /** For a computed column, the columns that it is computed from. */
  private final Map<Integer, List<Integer>> operands = new HashMap<>();

  /**
   * For a column that only passes values on, as a union's does, the columns that they come from.
   */
  private final Map<Integer, List<Integer>> copied = new HashMap<>();

  private final Map<Integer, Double> distinct = new HashMap<>();
  private final Map<Integer, Double> distinctInScan = new HashMap<>();
  private final Map<Integer, ColumnStatistics> statistics = new HashMap<>();

  ColumnFacts(Columns columns, Samples samples, ToDoubleFunction<Node> rows) {
    this.samples = samples;
    this.columns = columns;
    this.rows = rows;
  }

  /** Notes where the columns of a tree are made. */
  public void learn(Node tree) {
    distinct.clear();
    distinctInScan.clear();
    tree.forEach(this::learnNode);
  }

  private void learnNode(Node node) {
    if (node instanceof Node.Scan scan) {
      scan.columns().forEach(column -> scans.put(column, scan));
    } else if (node instanceof Node.Compute compute) {
      compute
          .values()
          .forEach(
              (column, value) ->
                  (Expressions.asColumn(value) < 0 ? operands : copied)
                      .put(column, Expressions.columns(value).asList()));
    } else if (node instanceof Node.Read read) {
      read.sources().forEach((column, source) -> copies(column, List.of(source)));
    } else if (node instanceof Node.Union union) {
      for (int i = 0; i < union.outputs().size(); i++) {
        int position = i;
        copies(
            union.outputs().get(i),
            union.sources().stream().map(source -> source.get(position)).toList());
      }
    } else if (node instanceof Node.Expand expand) {
      for (int i = 0; i < expand.outputs().size(); i++) {
        int position = i;
        List<RexNode> values = Lists.transform(expand.copies(), copy -> copy.get(position));
        copied.put(expand.outputs().get(i), Expressions.columns(values).asList());
      }
    } else if (node instanceof Node.Group group) {
      // A key that another determines is carried as an aggregate of itself.
      group.calls().stream()
          .filter(call -> call.output() != call.argument())
          .forEach(call -> makers.put(call.output(), node));
    } else if (node instanceof Node.Window || node instanceof Node.Series) {
      node.columns()
          .except(node.inputs().get(0).columns())
          .forEach(column -> makers.put(column, node));
    } else if (node instanceof Node.Leaf || node instanceof Node.Recursion) {
      node.columns().forEach(column -> makers.put(column, node));
    }
  }

  private void copies(int column, List<Integer> sources) {
    if (!sources.contains(column)) {
      copied.put(column, sources);
    }
  }

  /** The scan that a column is read by, if it is a table's own. */
  public Node.@Nullable Scan scanOf(int column) {
    return scans.get(column);
  }

  /** The column whose values another passes on; of several, the first. */
  int origin(int column) {
    List<Integer> sources = copied.getOrDefault(column, List.of());
    return sources.isEmpty() ? column : origin(sources.get(0));
  }

  /** The statistics of a table's own column. */
  public @Nullable ColumnStatistics statistics(int column) {
    Node.Scan scan = scans.get(column);
    return scan == null || column == scan.rowId()
        ? null
        : statistics.computeIfAbsent(column, any -> scan.table().statistics(column - scan.first()));
  }

  /** Whether a column is one by which its table is stored. */
  public boolean ascends(int column) {
    ColumnStatistics statistics = statistics(column);
    return statistics != null && statistics.ascending();
  }

  /** How many values a column could take before any condition or join. */
  public double distinct(int column) {
    return Memo.get(distinct, column, () -> Math.max(1, estimateDistinct(column)));
  }

  private double estimateDistinct(int column) {
    Node.Scan scan = scans.get(column);
    Node maker = makers.get(column);
    if (scan != null) {
      ColumnStatistics statistics = statistics(column);
      return statistics == null || UniqueKeys.isUnique(scan, ImmutableBitSet.of(column))
          ? scan.table().rows()
          : Math.min(statistics.distinct(), (double) scan.table().rows());
    } else if (operands.containsKey(column)) {
      return distinct(operands.get(column));
    } else if (copied.containsKey(column)) {
      return copied.get(column).stream().mapToDouble(this::distinct).max().orElse(1);
    }
    if (maker instanceof Node.SourceScan source) {
      return source.source().estimatedDistinct(source.outputs().indexOf(column));
    }
    return maker == null ? 2 : rows.applyAsDouble(maker);
  }

  /** The same for several columns together. Those of one table have no more than it has rows. */
  public double distinct(Iterable<Integer> together) {
    return combinations(together, this::distinct, scan -> scan.table().rows());
  }

  /** The same among the rows that meet their scans' conditions. */
  double distinctInScans(Iterable<Integer> together) {
    return combinations(together, this::distinctInScan, rows::applyAsDouble);
  }

  private double distinctInScan(int column) {
    Node.Scan scan = requireNonNull(scans.get(column));
    return Memo.get(
        distinctInScan,
        column,
        () ->
            UniqueKeys.fixedColumns(scan.conditions()).get(column)
                ? 1
                : samples.fewValues(scan, column).stream()
                    .asDoubleStream()
                    .findAny()
                    .orElse(distinct(column)));
  }

  private double combinations(
      Iterable<Integer> together, IntToDoubleFunction values, ToDoubleFunction<Node.Scan> most) {
    Map<Integer, Double> byTable = new HashMap<>();
    double product = 1;
    for (int column : together) {
      int origin = copied.getOrDefault(column, List.of()).size() == 1 ? origin(column) : column;
      Node.Scan scan = scans.get(origin);
      if (makers.get(origin) instanceof Node.SourceScan source) {
        double all = Math.max(1, source.source().estimatedRows());
        byTable.merge(
            source.outputs().get(0), distinct(origin), (one, other) -> Math.min(all, one * other));
      } else if (scan == null) {
        product *= distinct(column);
      } else {
        double more = byTable.getOrDefault(scan.first(), 1.0) * values.applyAsDouble(origin);
        byTable.put(scan.first(), Math.min(Math.max(1, most.applyAsDouble(scan)), more));
      }
    }
    return Math.min(Estimator.MAX_ROWS, byTable.values().stream().reduce(product, (a, b) -> a * b));
  }

  /** The average length of a column's strings; 0 for other types. */
  public double textBytes(int column) {
    ColumnStatistics statistics = statistics(origin(column));
    if (!columns.type(column).isText()) {
      return 0;
    } else if (statistics != null) {
      return (double) statistics.textBytes()
          / Math.max(1, statistics.values() + statistics.nulls());
    }
    double fromOperands =
        operands.getOrDefault(origin(column), List.of()).stream()
            .mapToDouble(this::textBytes)
            .sum();
    return fromOperands > 0 ? fromOperands : DEFAULT_TEXT_BYTES;
  }

  /** The average size of a column's value in a spill run. */
  public double spilledBytes(int column) {
    DataType type = columns.type(column);
    ColumnStatistics statistics = statistics(column);
    Node.Scan scan = scans.get(column);
    if (type.isText()) {
      return textBytes(column) + 1;
    } else if (type.isFloating()) {
      return Long.BYTES;
    } else if (scan != null && (statistics == null || statistics.ascending())) {
      // Neighbours differ by little, but each short segment starts with a whole value.
      return 1.25;
    }
    // A varint holds seven bits a byte, and two values lie a third of their range apart.
    double span =
        statistics != null && statistics.hasRange()
            ? (double) statistics.max() - statistics.min()
            : Integer.MAX_VALUE;
    return Math.max(1, Math.ceil(Math.log(span * 2 / 3 + 1) / Math.log(128)));
  }
}
