package dev.tenon.sql.plan.physical;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.ByteSize;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.operators.join.JoinAdvice;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.Materialization;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.operators.join.run.JoinKey;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.sql.plan.estimate.JoinFilters;
import dev.tenon.sql.plan.logical.Demand;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** The ways to run a join: each algorithm, with either input built, under each materialisation. */
final class Joins {
  /** Spills take whole blocks, and partitions are split while their parents are still there. */
  private static final double SPILL_HEADROOM = 1.3;

  /**
   * An input this many times the size of the other is built only where that has a gain of its own.
   */
  private static final double HOPELESS_SIZE = 8;

  private final PlanContext context;
  private final CostModel costs;
  private final Goal goal;
  private final Node.Join join;
  private final JoinCondition condition;
  private final Optional<JoinAlgorithm> forced;
  private final Map<JoinAlgorithm, String> obstacles = new LinkedHashMap<>();
  private final List<Candidate> candidates = new ArrayList<>();
  private final IdentityHashMap<Variant, Map<Boolean, FetchPlan>> likelyFetches =
      new IdentityHashMap<>();

  /**
   * A way to run the join, apart from its algorithm.
   *
   * @param carried the columns that the join itself yields, before any are fetched
   * @param built 0 for the left input, and 1 for the right
   */
  record Variant(
      Deferral deferral,
      DeferredColumns deferred,
      ImmutableBitSet carried,
      JoinSurvey survey,
      int built) {}

  private record Candidate(
      JoinAlgorithm algorithm,
      Variant variant,
      JoinFacts facts,
      double seconds,
      double probeShare) {
    boolean suitsMaterialization() {
      return variant.deferral.suits(algorithm);
    }
  }

  Joins(PlanContext context, Goal goal, Node.Join join) {
    this.context = context;
    this.costs = context.costs();
    this.goal = goal;
    this.join = join;
    this.condition = JoinCondition.of(join);
    this.forced = context.forced(join);
  }

  void addTo(Choice choice) {
    Deferral inherited = goal.materialization();
    for (Deferral deferral :
        inherited == null
            ? Materializations.of(context, join, goal.wanted())
            : List.of(inherited)) {
      Materialization mode = deferral.mode();
      boolean fetches =
          mode == Materialization.LATE
              || (mode == Materialization.MIXED
                  && inherited == null
                  && !deferral.tables().isEmpty());
      DeferredColumns deferred =
          fetches
              ? DeferredColumns.of(join, goal.wanted(), deferral.tables())
              : DeferredColumns.NONE;
      ImmutableBitSet carried = deferred.carried(goal.wanted());
      JoinSurvey survey = new JoinSurvey(context, join, condition, carried);
      int smaller = JoinSurvey.likelyBuilt(context, join);
      for (int built : join.type().canBuildLeft() ? List.of(smaller, 1 - smaller) : List.of(1)) {
        weigh(new Variant(deferral, deferred, carried, survey, built));
      }
    }
    candidates.forEach(candidate -> obstacles.remove(candidate.algorithm));
    obstacles.forEach((algorithm, obstacle) -> choice.refuse(algorithm.name(), obstacle));
    if (candidates.isEmpty()) {
      throw new TenonException(
          SqlState.DISK_FULL, "no join algorithm fits: " + String.join("; ", choice.refusals()));
    }
    for (Candidate candidate : allowed(choice)) {
      if (!goal.isOrdered()
          || (candidate.variant.deferred.columns().isEmpty() && yieldsOrder(candidate))) {
        choice.add(alternative(candidate));
      }
    }
  }

  /**
   * A forced algorithm runs whatever the materialisation, which is another's only when two hints
   * disagree.
   */
  private List<Candidate> allowed(Choice choice) {
    List<Candidate> asked =
        candidates.stream()
            .filter(candidate -> forced.equals(Optional.of(candidate.algorithm)))
            .toList();
    // It builds the smaller input where it can, as its paper does.
    int smaller = JoinSurvey.likelyBuilt(context, join);
    List<Candidate> asPublished =
        asked.stream()
            .filter(
                candidate ->
                    candidate.variant.built == smaller && !candidate.algorithm.looksUpBuildRows())
            .toList();
    List<Candidate> all =
        asked.isEmpty() ? candidates : asPublished.isEmpty() ? asked : asPublished;
    List<Candidate> suited = all.stream().filter(Candidate::suitsMaterialization).toList();
    List<Candidate> allowed = suited.isEmpty() ? all : suited;
    Set<JoinAlgorithm> kept =
        allowed.stream().map(Candidate::algorithm).collect(Collectors.toSet());
    for (Candidate candidate : candidates) {
      if (!kept.contains(candidate.algorithm)) {
        choice.refuse(
            candidate.algorithm.name(),
            asked.isEmpty() ? "it needs another materialisation" : "another algorithm is forced");
      }
    }
    return allowed;
  }

  private void weigh(Variant variant) {
    int built = variant.built;
    boolean repeats =
        goal.runs() > 1
            && !join.inputs().get(built).dependsOnRound()
            && !join.inputs().get(built).isVolatile()
            && !join.type().isThreeValued()
            && !join.type().kind(built == 0).tracksBuildRows()
            && !variant.survey.overflows(built);
    double forgone = Math.max(0, filterSaving(1 - built) - filterSaving(built));
    boolean hopeless =
        join.type().canBuildLeft()
            && !repeats
            && goal.share() == 1
            && filterSaving(built) <= filterSaving(1 - built)
            && built != JoinSurvey.likelyBuilt(context, join)
            && variant.survey.input(built).memoryBytes()
                > HOPELESS_SIZE * variant.survey.input(1 - built).memoryBytes();
    JoinFacts plain = variant.survey.facts(built, isKeyOrder());
    for (JoinAlgorithm algorithm : context.algorithms().all()) {
      if (hopeless && !algorithm.looksUpBuildRows() && !obstacles.containsKey(algorithm)) {
        continue;
      }
      boolean keepsOrder = algorithm.looksUpBuildRows() && goal.isOrdered();
      JoinFacts facts =
          plain.withAdvice(new JoinAdvice(null, keepsOrder, repeats && algorithm.keepsTable()));
      try {
        JoinAlgorithms.guard(algorithm.name(), () -> weigh(algorithm, variant, facts, forgone));
      } catch (TenonException failure) {
        // Forcing another algorithm must remain a way round a faulty one.
        if (forced.isEmpty() || forced.get().equals(algorithm)) {
          throw failure;
        }
        obstacles.put(algorithm, String.valueOf(failure.getMessage()));
      }
    }
  }

  /** Takes the seconds that building the other input would save below the join. */
  private boolean weigh(JoinAlgorithm algorithm, Variant variant, JoinFacts facts, double forgone) {
    Optional<String> obstacle = algorithm.obstacle(facts).or(() -> lackOfRoom(algorithm, facts));
    if (obstacle.isPresent()) {
      obstacles.putIfAbsent(algorithm, obstacle.get());
      return false;
    }
    boolean streams =
        (algorithm.looksUpBuildRows()
                || (algorithm.keepsProbeOrder() && !variant.survey.overflows(variant.built)))
            && !facts.kind().tracksBuildRows()
            && variant.deferred.columns().isEmpty();
    double share = streams ? goal.share() : 1;
    JoinFacts read = share < 1 ? facts.withProbeShare(share) : facts;
    double once =
        costs.seconds(algorithm.cost(read).besideTapeScans(read).plus(residualCost(read)));
    checkState(once >= 0, "its cost is %s", once);
    double again =
        facts.advice().buildRepeats()
            ? costs.seconds(algorithm.cost(read.withoutBuilding()))
            : once;
    double seconds =
        (once + again * (goal.runs() - 1))
            * (facts.advice().wantsProbeOrder() ? costs.workers() : 1);
    candidates.add(
        new Candidate(
            algorithm, variant, facts, seconds + forgone * goal.share() * goal.runs(), share));
    return true;
  }

  /** Testing pairs. A probe row's search can stop at its first match, and a build row's cannot. */
  private JoinCost residualCost(JoinFacts facts) {
    double tested =
        facts.kind().yieldsPairs() || facts.kind().tracksBuildRows()
            ? facts.pairs()
            : Math.min(facts.pairs(), 2 * facts.probe().rows());
    return JoinCost.of(
        Work.EVALUATE_VALUE,
        tested * (condition.residual().isEmpty() && !condition.keys().isEmpty() ? 0 : 3));
  }

  /** The seconds that a filter of one input's keys saves in the plan of the other. */
  private double filterSaving(int built) {
    if ((built == 0 && !join.type().canBuildLeft())
        || !context.settings().get(JoinSettings.JOIN_FILTERS)) {
      return 0;
    }
    JoinFilters filters = context.filters();
    double passing =
        filters.passShare(
            join.type().kind(built == 0), condition, context.rows(join.inputs().get(built)));
    return costs.seconds((1 - passing) * filters.flowCycles(join.inputs().get(1 - built)));
  }

  /** Running out of room is fatal, so this asks what would spill with only the sure memory. */
  private Optional<String> lackOfRoom(JoinAlgorithm algorithm, JoinFacts facts) {
    long roomBytes = costs.spillRoom();
    if (roomBytes == Long.MAX_VALUE) {
      return Optional.empty();
    }
    JoinFacts cautious = facts.withMemory((long) (facts.memoryBytes() * JoinSurvey.TABLE_SHARE));
    // What is written in several passes is not all there at once.
    double spilled =
        SPILL_HEADROOM
            * Math.min(
                algorithm.cost(cautious).writtenBytes(),
                facts.build().spilledBytes() + facts.probe().spilledBytes());
    return spilled > roomBytes
        ? Optional.of(ByteSize.shortage("staging space", roomBytes, spilled))
        : Optional.empty();
  }

  /** Whether output in the order of the join's keys is in the goal's order too. */
  private boolean isKeyOrder() {
    List<SortKey> order = goal.order();
    boolean matches =
        goal.isOrdered()
            && order.size() <= condition.keys().size()
            && join.type() == JoinType.INNER;
    for (int i = 0; matches && i < order.size(); i++) {
      JoinCondition.Key key = condition.keys().get(i);
      int column = order.get(i).column();
      matches =
          !order.get(i).descending()
              && key.nulls() == JoinKey.EQUAL
              && !key.type().isFloating()
              && (Expressions.asColumn(key.left()) == column
                  || Expressions.asColumn(key.right()) == column);
    }
    return matches;
  }

  private boolean yieldsOrder(Candidate candidate) {
    return candidate.facts.advice().wantsProbeOrder()
        ? join.inputs().get(1 - candidate.variant.built).columns().contains(goal.orderColumns())
        : candidate.algorithm.yieldsKeyOrder() && candidate.facts.wantsKeyOrder();
  }

  private Alternative alternative(Candidate candidate) {
    Variant variant = candidate.variant;
    JoinAlgorithm algorithm = candidate.algorithm;
    JoinAdvice advice = candidate.facts.advice();
    Goal probe =
        input(candidate, 1 - variant.built)
            .withShare(candidate.probeShare)
            .withOrder(advice.wantsProbeOrder() ? goal.order() : List.of());
    Goal build = input(candidate, variant.built).withRuns(advice.buildRepeats() ? 1 : goal.runs());
    double seconds = candidate.seconds;
    if (!variant.deferred.columns().isEmpty()) {
      FetchPlan fetch =
          likelyFetches
              .computeIfAbsent(variant, any -> new HashMap<>())
              .computeIfAbsent(
                  keepsOrder(candidate),
                  kept ->
                      fetch(variant, JoinSurvey.likelySource(context, probe.node()), probe, kept));
      seconds += goal.runs() * fetch.seconds(fetch.method(algorithm));
    }
    String label =
        algorithm.name()
            + (algorithm.looksUpBuildRows() ? " into " : " building ")
            + JoinBuilder.nameOf(build.node())
            + describe(variant);
    return new Alternative(
        label,
        seconds,
        algorithm.looksUpBuildRows() ? List.of(probe) : List.of(probe, build),
        inputs -> {
          Output probeRows = inputs.apply(0);
          Output buildRows =
              algorithm.looksUpBuildRows()
                  ? new AccessPaths(context, build, (Node.Scan) build.node()).plainScan()
                  : inputs.apply(1);
          forced
              .filter(asked -> !asked.equals(algorithm))
              .ifPresent(asked -> warn(asked, algorithm));
          Output joined =
              new JoinBuilder(context, join, condition, variant)
                  .build(algorithm, candidate.facts, probeRows, buildRows);
          if (variant.deferred.columns().isEmpty()) {
            return joined;
          }
          FetchPlan fetch = fetch(variant, probeRows.source(), probe, keepsOrder(candidate));
          return fetch.build(joined, fetch.method(algorithm));
        });
  }

  private static String describe(Variant variant) {
    Materialization mode = variant.deferral.mode();
    List<String> fetched = Lists.transform(variant.deferred.scans(), JoinBuilder::nameOf);
    return variant.deferral.tables().isEmpty()
        ? ""
        : ", "
            + mode.label()
            + " materialisation"
            + (fetched.isEmpty() ? "" : " of " + String.join(" and ", fetched));
  }

  private Goal input(Candidate candidate, int index) {
    Variant variant = candidate.variant;
    Node node = join.inputs().get(index);
    Goal input =
        goal.below(node, Demand.of(join, index, variant.carried))
            .within(DeferredColumns.isInTree(node) ? variant.deferral : null);
    // An algorithm that merges may rely on this order; to any other it is only a hint.
    return candidate.algorithm.yieldsKeyOrder() && variant.survey.input(index).inKeyOrder()
        ? input.asStoredBy(Expressions.asColumn(condition.keys().get(0).side(index)))
        : input;
  }

  /** Whether a candidate's pairs are expected to come in the order of its probe rows. */
  private boolean keepsOrder(Candidate candidate) {
    return candidate.algorithm.keepsProbeOrder()
        && context.settings().get(JoinSettings.IMMEDIATE_PROBING)
        && !candidate.variant.survey.overflows(candidate.variant.built)
        && !candidate.facts.kind().tracksBuildRows();
  }

  private FetchPlan fetch(Variant variant, Node.@Nullable Scan probed, Goal probe, boolean kept) {
    boolean inOrder = kept && !JoinSurvey.reorders(context, probe.node(), probe.wanted());
    return new FetchPlan(context, join, variant.deferred, goal.wanted(), probed, inOrder);
  }

  private void warn(JoinAlgorithm asked, JoinAlgorithm used) {
    String which =
        join.conditions().isEmpty()
            ? "a join with no condition"
            : "the join on " + context.columns().describeAll(join.conditions());
    context
        .warnings()
        .add(
            asked.name()
                + " cannot run "
                + which
                + ": "
                + obstacles.get(asked)
                + "; "
                + used.name()
                + " runs instead");
  }
}
