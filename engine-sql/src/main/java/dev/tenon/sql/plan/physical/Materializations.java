package dev.tenon.sql.plan.physical;

import dev.tenon.core.setting.JoinSettings;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.Materialization;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.sql.plan.logical.Demand;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.util.ImmutableBitSet;

/** Which materialisations are worth weighing for a tree of joins. */
final class Materializations {
  private final PlanContext context;
  private final List<JoinAlgorithm> forced = new ArrayList<>();
  private boolean overflows;

  private Materializations(PlanContext context) {
    this.context = context;
  }

  /** Forced algorithms decide first; the setting, where they leave a choice; and then cost. */
  static List<Materialization> of(PlanContext context, Node.Join tree, ImmutableBitSet wanted) {
    Materializations survey = new Materializations(context);
    survey.visit(tree, wanted);
    String setting = context.settings().get(JoinSettings.MATERIALIZATION);
    long fewest =
        Arrays.stream(Materialization.values()).mapToLong(survey::objections).min().orElseThrow();
    List<Materialization> accepted =
        Arrays.stream(Materialization.values())
            .filter(mode -> survey.objections(mode) == fewest)
            .toList();
    // Scans pass columns on unread, so carrying one costs little until a join must spill it.
    String preferred =
        setting.equals("auto") && !survey.overflows ? Materialization.EARLY.label() : setting;
    List<Materialization> asked =
        accepted.stream().filter(mode -> mode.label().equals(preferred)).toList();
    return asked.isEmpty() ? accepted : asked;
  }

  private long objections(Materialization mode) {
    return forced.stream()
        .filter(algorithm -> !algorithm.materializations().contains(mode))
        .count();
  }

  private void visit(Node node, ImmutableBitSet wanted) {
    if (!DeferredColumns.isInTree(node)) {
      return;
    }
    for (int i = 0; i < node.inputs().size(); i++) {
      visit(node.inputs().get(i), Demand.of(node, i, wanted));
    }
    if (node instanceof Node.Join join) {
      int built = JoinSurvey.likelyBuilt(context, join);
      overflows |= JoinSurvey.overflows(context, join, built, wanted);
      context
          .forced(join)
          .filter(algorithm -> canRun(algorithm, join, wanted))
          .ifPresent(forced::add);
    }
  }

  private boolean canRun(JoinAlgorithm algorithm, Node.Join join, ImmutableBitSet wanted) {
    JoinSurvey survey = new JoinSurvey(context, join, JoinCondition.of(join), wanted);
    return IntStream.range(join.type().canBuildLeft() ? 0 : 1, 2)
        .anyMatch(
            built ->
                JoinAlgorithms.guard(
                        algorithm.name(), () -> algorithm.obstacle(survey.facts(built, false)))
                    .isEmpty());
  }
}
