package dev.tenon.sql.plan.estimate;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.Selector;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.table.TableSample;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;

/** The stored samples of a query's tables, and which of their rows meet conditions. */
final class Samples {
  /** Rows of one page are alike, so a value that the sample has fewer times may still be rare. */
  private static final int MIN_FREQUENT_ROWS = 16;

  /** With so many rows to each value that it has, a sample is unlikely to miss many more. */
  private static final int MIN_REPEATS = 3;

  /** A source's sample comes from a few stretches of it, and may miss this share of its rows. */
  private static final double MAX_UNSEEN_SHARE = 0.02;

  private final Columns columns;
  private final PageFile file;
  private final Map<String, Batch> byTable = new HashMap<>();

  Samples(Columns columns, PageFile file) {
    this.columns = columns;
    this.file = file;
  }

  Batch of(Node.Scan scan) {
    return byTable.computeIfAbsent(
        scan.table().name(), name -> TableSample.read(file, scan.table()));
  }

  /** Whether a condition has the same value for a row now as when the query runs. */
  static boolean isKnownNow(RexNode expression) {
    return expression instanceof RexCall call
        ? !call.getOperands().isEmpty() && call.getOperands().stream().allMatch(Samples::isKnownNow)
        : !(expression instanceof RexDynamicParam);
  }

  /**
   * The sampled rows that meet a condition; empty if it fails, which is for the query to report.
   */
  Optional<int[]> select(Node.Scan scan, RexNode condition) {
    if (Expressions.columns(condition).get(scan.rowId())) {
      return Optional.empty();
    }
    Batch rows = of(scan);
    int[] hits = new int[rows.size()];
    try {
      Selector selector =
          columns.translate(condition, scan.columns().asList()).selector(Parameters.NONE);
      return Optional.of(Arrays.copyOf(hits, rows.size() == 0 ? 0 : selector.select(rows, hits)));
    } catch (TenonException failure) {
      return Optional.empty();
    }
  }

  /**
   * The share of a source's rows that meet its conditions. Takes the guess that needs no sample.
   */
  double share(Node.SourceScan scan, ToDoubleFunction<List<RexNode>> guess) {
    List<RexNode> known = scan.conditions().stream().filter(Samples::isKnownNow).toList();
    List<Integer> read = Expressions.columns(known).asList();
    Batch rows =
        read.isEmpty()
            ? null
            : scan.source().sample(Lists.transform(read, scan.outputs()::indexOf)).orElse(null);
    if (rows == null || rows.size() == 0) {
      return guess.applyAsDouble(scan.conditions());
    }
    try {
      int hits =
          columns
              .translate(RexUtil.composeConjunction(columns.rex(), known), read)
              .selector(Parameters.NONE)
              .select(rows, new int[rows.size()]);
      double share =
          hits > 0
              ? (double) hits / rows.size()
              : Math.min(guess.applyAsDouble(known), MAX_UNSEEN_SHARE);
      return share
          * guess.applyAsDouble(
              scan.conditions().stream().filter(condition -> !isKnownNow(condition)).toList());
    } catch (TenonException forTheQueryToReport) {
      return guess.applyAsDouble(scan.conditions());
    }
  }

  /** The share of a table's rows that have a column's most frequent value, or 0 if all are rare. */
  double topShare(Node.Scan scan, int column) {
    Batch rows = of(scan);
    int most =
        frequencies(scan, column, IntStream.range(0, rows.size()).toArray()).entrySet().stream()
            .mapToInt(Multiset.Entry::getCount)
            .max()
            .orElse(0);
    return most < MIN_FREQUENT_ROWS ? 0 : (double) most / rows.size();
  }

  /**
   * How many values a column has under its scan's conditions, if the sample has each several times.
   */
  OptionalInt fewValues(Node.Scan scan, int column) {
    List<RexNode> conditions = scan.conditions().stream().filter(Samples::isKnownNow).toList();
    if (conditions.isEmpty() || column == scan.rowId()) {
      return OptionalInt.empty();
    }
    int[] kept =
        select(scan, RexUtil.composeConjunction(columns.rex(), conditions)).orElse(new int[0]);
    Multiset<Long> values = frequencies(scan, column, kept);
    int count = values.elementSet().size();
    return count > 0 && count * MIN_REPEATS <= values.size()
        ? OptionalInt.of(count)
        : OptionalInt.empty();
  }

  /** The hashes of a column's values in some sampled rows, without NULLs. */
  private Multiset<Long> frequencies(Node.Scan scan, int column, int[] chosen) {
    Batch rows = of(scan);
    Vector values = rows.column(column - scan.first());
    long[] hashes = new long[rows.size()];
    Hashing.combine(values, rows.size(), hashes);
    Multiset<Long> counts = HashMultiset.create();
    Arrays.stream(chosen)
        .filter(row -> !values.isNull(row))
        .forEach(row -> counts.add(hashes[row]));
    return counts;
  }
}
