package dev.tenon.sql.plan.physical;

import com.google.common.collect.Lists;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.Materialization;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.sql.plan.logical.Demand;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.calcite.util.ImmutableBitSet;

/** Which tables of a tree of joins it is worth weighing to defer, and until when. */
final class Materializations {
  /** So many of the widest tables are each tried alone. */
  private static final int TRIED_ALONE = 2;

  private final PlanContext context;
  private final List<JoinAlgorithm> forced = new ArrayList<>();
  private boolean overflows;

  private Materializations(PlanContext context) {
    this.context = context;
  }

  /** Forced algorithms decide first; the setting, where they leave a choice; and then cost. */
  static List<Deferral> of(PlanContext context, Node.Join tree, ImmutableBitSet wanted) {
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
    Set<Deferral> all = new LinkedHashSet<>();
    boolean byCost =
        setting.equals("auto") && context.settings().get(JoinSettings.FETCH_METHOD).equals("auto");
    for (Materialization mode : asked.isEmpty() ? accepted : asked) {
      if (byCost && mode != Materialization.LATE) {
        all.add(Deferral.CARRIED);
      } else if (mode == Materialization.EARLY) {
        all.add(Deferral.NONE);
      }
      if (mode != Materialization.EARLY) {
        survey.choices(tree, wanted, byCost).forEach(tables -> all.add(new Deferral(mode, tables)));
      }
    }
    return List.copyOf(all);
  }

  /**
   * Every table, as in the papers; and, by cost, the wide ones that are built, together or alone.
   * The streaming table's columns pass through unread, so deferring them pays only if they spill.
   */
  private Set<ImmutableBitSet> choices(Node.Join tree, ImmutableBitSet wanted, boolean byCost) {
    CostModel costs = context.costs();
    List<Node.Scan> fetchable =
        DeferredColumns.scans(tree).filter(scan -> costs.allowsFetch(scan.table())).toList();
    Set<ImmutableBitSet> choices = new LinkedHashSet<>();
    if (byCost) {
      DeferredColumns every = DeferredColumns.of(tree, wanted, rowIds(fetchable));
      Node.Scan streaming = JoinSurvey.likelySource(context, tree);
      ToDoubleFunction<Node.Scan> savedBytes =
          scan -> {
            InputFacts rows =
                costs.rows(context.rows(scan), every.columns().intersect(scan.columns()));
            return rows.memoryBytes() - rows.rows() * Long.BYTES;
          };
      List<Node.Scan> built =
          every.scans().stream()
              .filter(scan -> streaming == null || scan.rowId() != streaming.rowId())
              .sorted(Comparator.comparingDouble(savedBytes).reversed())
              .toList();
      double widest = built.isEmpty() ? 0 : savedBytes.applyAsDouble(built.get(0));
      List<Node.Scan> wide =
          built.stream().filter(scan -> savedBytes.applyAsDouble(scan) > widest / 16).toList();
      built.stream().limit(TRIED_ALONE).forEach(scan -> choices.add(rowIds(List.of(scan))));
      if (!wide.isEmpty()) {
        choices.add(rowIds(wide));
      }
      if (streaming != null && every.columns().intersects(streaming.columns())) {
        choices.add(rowIds(wide).set(streaming.rowId()));
      }
    }
    if (choices.isEmpty()) {
      choices.add(rowIds(fetchable));
    }
    return choices;
  }

  private static ImmutableBitSet rowIds(List<Node.Scan> scans) {
    return ImmutableBitSet.of(Lists.transform(scans, Node.Scan::rowId));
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
