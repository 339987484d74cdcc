package dev.tenon.sql.plan;

import dev.tenon.core.vector.Batch;
import dev.tenon.operators.basic.EmptyOperator;
import dev.tenon.operators.basic.FilterOperator;
import dev.tenon.operators.basic.LimitOperator;
import dev.tenon.operators.basic.ProjectOperator;
import dev.tenon.operators.join.adaptive.AdaptiveJoin;
import dev.tenon.operators.join.run.JoinOperator;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.scan.BatchSource;
import dev.tenon.operators.scan.IndexScanOperator;
import dev.tenon.operators.scan.SourceScanOperator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A query that is ready to run, any number of times.
 *
 * @param joinAlgorithms the algorithm of each join, from the top of the plan down
 * @param warnings what each run tells its caller
 * @param isOneRow whether it reads and yields one row at most
 * @param readsOutside whether it reads a file or the application's rows, which may not be read
 *     twice
 * @param scratchBytes about what one worker's batches take, along the way that needs the most
 */
public record Plan(
    PlanNode root,
    List<String> joinAlgorithms,
    List<String> warnings,
    boolean isOneRow,
    boolean readsOutside,
    long scratchBytes) {
  public Plan(PlanNode root, List<String> warnings) {
    this(
        root,
        root.descendants()
            .map(PlanNode::operator)
            .map(
                operator ->
                    operator instanceof AdaptiveJoin adaptive ? adaptive.planned() : operator)
            .flatMap(
                operator ->
                    operator instanceof JoinOperator join
                        ? Stream.of(join.algorithm().name())
                        : Stream.empty())
            .toList(),
        warnings,
        root.descendants().allMatch(Plan::isOneRow),
        root.descendants()
            .anyMatch(
                node ->
                    node.operator() instanceof SourceScanOperator scan
                        && !(scan.source() instanceof BatchSource)),
        scratchBytes(root));
  }

  /** An operator keeps a vector for each column that it passes on, and a few lists of rows. */
  private static long scratchBytes(PlanNode node) {
    long rows = (long) Math.min(Batch.CAPACITY, node.estimatedRows());
    return rows * (node.types().size() + 2) * Long.BYTES
        + node.operator().inputs().stream().mapToLong(Plan::scratchBytes).max().orElse(0);
  }

  private static boolean isOneRow(PlanNode node) {
    Operator operator = node.operator();
    return operator instanceof ProjectOperator
        || operator instanceof FilterOperator
        || operator instanceof LimitOperator
        || operator instanceof EmptyOperator
        || (operator instanceof SourceScanOperator source
            && source.source() instanceof BatchSource rows
            && rows.estimatedRows() <= 1)
        || (operator instanceof IndexScanOperator scan && scan.isPointLookup());
  }
}
