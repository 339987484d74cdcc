package dev.tenon.operators.join.run;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinKind;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A join, by the algorithm that the planner chose.
 *
 * @param keys how each of the first columns of both inputs is compared
 * @param residual the rest of the condition, over the probe columns and then the build columns
 */
public record JoinOperator(
    JoinAlgorithm algorithm,
    JoinFacts facts,
    PlanNode probe,
    PlanNode build,
    List<JoinKey> keys,
    @Nullable Expression residual)
    implements Operator {

  @Override
  public List<DataType> types() {
    return switch (facts.kind()) {
      case INNER, PROBE_OUTER, BUILD_OUTER, FULL -> pairTypes();
      case PROBE_SEMI, PROBE_ANTI, NULL_AWARE_ANTI -> probe.types();
      case BUILD_SEMI, BUILD_ANTI -> build.types();
      case MARK -> Stream.concat(probe.types().stream(), Stream.of(DataType.BOOLEAN)).toList();
    };
  }

  List<DataType> pairTypes() {
    List<DataType> both = new ArrayList<>(probe.types());
    both.addAll(build.types());
    return both;
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of(probe, build);
  }

  @Override
  public boolean holdsRows() {
    return true;
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    try (RunningJoin join = new RunningJoin(this, run, sink)) {
      JoinAlgorithms.guard(
          algorithm.name(),
          () -> {
            algorithm.run(join);
            return join;
          });
    }
  }

  /**
   * The filters from above that carry over to one input: those on its own columns, and those on the
   * other side's keys, since a row that fails one can only pair with rows that fail it too.
   */
  List<ColumnFilter> filtersFor(boolean buildSide, List<ColumnFilter> filters) {
    JoinKind kind = facts.kind();
    boolean buildOnly = kind == JoinKind.BUILD_SEMI || kind == JoinKind.BUILD_ANTI;
    int probeColumns = buildOnly ? 0 : probe.types().size();
    return ColumnFilter.remap(
        filters,
        column -> {
          boolean fromBuild = column >= probeColumns;
          int inputColumn = fromBuild ? column - probeColumns : column;
          if (fromBuild && kind == JoinKind.MARK) {
            return -1;
          }
          boolean plainKey =
              inputColumn < keys.size() && keys.get(inputColumn) != JoinKey.NULL_AWARE;
          return fromBuild == buildSide || plainKey ? inputColumn : -1;
        });
  }
}
