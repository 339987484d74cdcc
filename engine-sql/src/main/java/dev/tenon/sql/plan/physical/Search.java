package dev.tenon.sql.plan.physical;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.operators.sort.SortKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.ConventionTraitDef;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptCost;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.plan.volcano.VolcanoPlanner;
import org.apache.calcite.rel.RelCollationTraitDef;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.metadata.MetadataHandler;
import org.apache.calcite.rel.metadata.MetadataHandlerProvider;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.rel.type.RelDataType;
import org.jspecify.annotations.Nullable;

/**
 * Has Calcite's Volcano planner find the cheapest plan for a goal.
 *
 * <p>Its one rule turns a goal into that goal's alternatives. Each of those asks for goals of its
 * inputs, on which the rule fires in turn. A goal that wants an order also gets a sort of the same
 * rows in none.
 */
final class Search {
  private final PlanContext context;
  private final Goal root;
  private final Choice rootChoice;
  private final VolcanoPlanner planner = new VolcanoPlanner();
  private final RelOptCluster cluster;
  private final RelMetadataQuery metadata = new OwnCosts();

  /** Columns go by their numbers in the query, so no node needs a row type of its own. */
  private final RelDataType rowType;

  private final Map<Goal, RelNode> subsets = new HashMap<>();

  /** A member of each set of equivalent plans, by its goal without an order. */
  private final Map<Goal, RelNode> sets = new HashMap<>();

  private final Map<Goal, Weighed> weighed = new HashMap<>();

  private record Weighed(Map<List<Goal>, PhysicalRel> byInputs, Choice choice) {}

  private Search(PlanContext context, Goal root, Choice rootChoice) {
    this.context = context;
    this.root = root;
    this.rootChoice = rootChoice;
    planner.addRelTraitDef(ConventionTraitDef.INSTANCE);
    planner.addRelTraitDef(RelCollationTraitDef.INSTANCE);
    planner.addRule(new ImplementationRule());
    cluster = RelOptCluster.create(planner, context.columns().rex());
    cluster.setMetadataQuerySupplier(() -> metadata);
    rowType = cluster.getTypeFactory().builder().build();
  }

  /** Takes a goal's alternatives, which are already known. */
  static Output best(PlanContext context, Goal goal, Choice choice) {
    Search search = new Search(context, goal, choice);
    search.planner.setRoot(search.require(goal));
    return search.build((PhysicalRel) search.planner.findBestExp());
  }

  private RelTraitSet traits(Convention convention, List<SortKey> order) {
    List<RelFieldCollation> fields =
        Lists.transform(
            order,
            key ->
                new RelFieldCollation(
                    key.column(),
                    key.descending()
                        ? RelFieldCollation.Direction.DESCENDING
                        : RelFieldCollation.Direction.ASCENDING,
                    key.nullsFirst()
                        ? RelFieldCollation.NullDirection.FIRST
                        : RelFieldCollation.NullDirection.LAST));
    RelTraitSet unordered = cluster.traitSetOf(convention);
    return order.isEmpty() ? unordered : unordered.replace(RelCollations.of(List.copyOf(fields)));
  }

  /** The physical plans that meet a goal. */
  private RelNode require(Goal goal) {
    RelNode subset = subsets.get(goal);
    if (subset == null) {
      Goal unordered = goal.withOrder(List.of());
      RelNode logical =
          planner.ensureRegistered(
              new GoalRel(cluster, traits(Convention.NONE, goal.order()), rowType, goal),
              sets.get(unordered));
      sets.putIfAbsent(unordered, logical);
      subset = planner.changeTraits(logical, traits(PhysicalRel.CONVENTION, goal.order()));
      subsets.put(goal, subset);
    }
    return subset;
  }

  private Output build(PhysicalRel chosen) {
    Output output =
        chosen.alternative().builder().build(input -> build((PhysicalRel) chosen.getInput(input)));
    Weighed all = requireNonNull(weighed.get(chosen.goal()));
    List<String> refusals = all.choice.refusals();
    if (all.choice.alternatives().size() == 1 && refusals.isEmpty()) {
      return output;
    }
    List<PricedAlternative> prices = new ArrayList<>();
    for (Alternative alternative : all.choice.alternatives()) {
      PhysicalRel rel = requireNonNull(all.byInputs.get(alternative.inputs()));
      double seconds =
          requireNonNull(planner.getCost(rel, metadata)).getRows() / PhysicalRel.UNITS_PER_SECOND
              + (alternative.seconds() - rel.alternative().seconds());
      prices.add(
          new PricedAlternative(
              alternative.label(), seconds, alternative.equals(chosen.alternative())));
    }
    return output.through(
        output.node().withAlternatives(() -> PricedAlternative.explain(prices, refusals)),
        output.layout());
  }

  private final class ImplementationRule extends RelOptRule {
    @SuppressWarnings("deprecation") // Its replacement needs a class of settings to be generated.
    ImplementationRule() {
      super(operand(GoalRel.class, any()), "Implement");
    }

    @Override
    public void onMatch(RelOptRuleCall call) {
      Cancellation.poll();
      Goal goal = call.<GoalRel>rel(0).goal();
      Choice choice = goal.equals(root) ? rootChoice : Implementations.of(context, goal);
      RelTraitSet traits = traits(PhysicalRel.CONVENTION, goal.order());
      // Of those that ask the same of their inputs, only the cheapest can be part of the best plan.
      Map<List<Goal>, Alternative> undominated = new LinkedHashMap<>();
      for (Alternative alternative : choice.alternatives()) {
        undominated.merge(
            alternative.inputs(),
            alternative,
            (one, other) -> other.seconds() < one.seconds() ? other : one);
      }
      Map<List<Goal>, PhysicalRel> rels = new HashMap<>();
      for (Alternative alternative : undominated.values()) {
        List<RelNode> inputs = alternative.inputs().stream().map(Search.this::require).toList();
        PhysicalRel rel = new PhysicalRel(cluster, traits, rowType, goal, alternative, inputs);
        rels.put(alternative.inputs(), rel);
        call.transformTo(rel);
      }
      weighed.put(goal, new Weighed(rels, choice));
    }
  }

  /**
   * Asks nodes for their costs directly, which spares Calcite generating a class for each kind of
   * metadata.
   */
  private final class OwnCosts extends RelMetadataQuery {
    OwnCosts() {
      super(
          new MetadataHandlerProvider() {
            @Override
            @SuppressWarnings("NullAway") // No other metadata is asked for.
            public <H extends MetadataHandler<?>> H handler(Class<H> kind) {
              return null;
            }
          });
    }

    @Override
    public @Nullable RelOptCost getNonCumulativeCost(RelNode rel) {
      return rel instanceof PhysicalRel
          ? rel.computeSelfCost(planner, this)
          : planner.getCostFactory().makeInfiniteCost();
    }
  }
}
