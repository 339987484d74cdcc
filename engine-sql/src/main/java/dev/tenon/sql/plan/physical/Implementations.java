package dev.tenon.sql.plan.physical;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableBiMap;
import com.google.common.collect.Lists;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.basic.EmptyOperator;
import dev.tenon.operators.basic.ExpandOperator;
import dev.tenon.operators.basic.SeriesOperator;
import dev.tenon.operators.basic.UnionAllOperator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.recursion.RecursionOperator;
import dev.tenon.operators.recursion.SharedScanOperator;
import dev.tenon.operators.recursion.WorkTable;
import dev.tenon.operators.scan.SourceScanOperator;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.operators.window.WindowOperator;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Demand;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/** Lists the alternatives of a goal. It makes those of the nodes that have only one way to run. */
final class Implementations {
  /** Assumed of a recursion. With as many, keeping a table or using an index pays for itself. */
  private static final double ROUNDS = 100;

  private final PlanContext context;
  private final Columns columns;
  private final Goal goal;

  private Implementations(PlanContext context, Goal goal) {
    this.context = context;
    this.columns = context.columns();
    this.goal = goal;
  }

  static Choice of(PlanContext context, Goal goal) {
    Choice choice = new Choice();
    Node node = goal.node();
    if (node instanceof Node.Scan scan) {
      new AccessPaths(context, goal, scan).addTo(choice);
    } else if (node instanceof Node.Join join) {
      new Joins(context, goal, join).addTo(choice);
    } else if (node instanceof Node.Group group) {
      new Groupings(context, goal, group).addTo(choice);
    } else if (node instanceof Node.Order order) {
      new Orderings(context, goal).addTo(choice, order);
    } else if (!goal.isOrdered() || keepsOrder(goal)) {
      choice.add(new Implementations(context, goal).only());
    }
    if (goal.isOrdered()) {
      choice.add(new Orderings(context, goal).sort());
    }
    return choice;
  }

  /**
   * Whether the node passes its input's rows on in their order, and that input has the sorted
   * columns.
   */
  private static boolean keepsOrder(Goal goal) {
    return (goal.node() instanceof Node.Select || goal.node() instanceof Node.Compute)
        && goal.node().inputs().get(0).columns().contains(goal.orderColumns());
  }

  private Alternative only() {
    Node node = goal.node();
    if (node instanceof Node.Select select) {
      context.rankLimits().note(select);
      return streamed(select.conditions(), input -> context.filter(select, input));
    } else if (node instanceof Node.Compute compute) {
      return streamed(compute.values().values(), input -> compute(compute, input));
    } else if (node instanceof Node.Series series) {
      return streamed(series.bounds(), input -> series(series, input));
    } else if (node instanceof Node.Expand expand) {
      return streamed(expand.copies().get(0), input -> expand(expand, input));
    } else if (node instanceof Node.Window window) {
      Goal input = goal.input(0);
      return Alternative.over(
          input,
          "window",
          new Orderings(context, input).sortSeconds(),
          rows -> window(window, input.wanted(), rows));
    } else if (node instanceof Node.Union union) {
      List<Goal> inputs =
          IntStream.range(0, union.inputs().size())
              .mapToObj(i -> goal.input(i).withShare(goal.share()))
              .toList();
      return new Alternative("union", 0, inputs, built -> union(union, built));
    } else if (node instanceof Node.Recursion recursion) {
      List<Goal> inputs = List.of(goal.input(0), goal.input(1).withRuns(goal.runs() * ROUNDS));
      return new Alternative("recursion", 0, inputs, built -> recursion(recursion, built));
    }
    double cycles = context.rows(node) * Work.READ_VALUE.cycles();
    return Alternative.leaf("scan", context.costs().streaming(goal, cycles), this::leaf);
  }

  private Alternative streamed(Collection<RexNode> evaluated, UnaryOperator<Output> builder) {
    Goal input = goal.streamedInput();
    double cycles =
        context.rows(input.node())
            * Work.EVALUATE_VALUE.cycles()
            * evaluated.stream().mapToInt(RexNode::nodeCount).sum();
    return Alternative.over(
        input, "keep the input's order", context.costs().streaming(goal, cycles), builder);
  }

  private Output compute(Node.Compute compute, Output input) {
    List<RexNode> values = new ArrayList<>();
    List<String> described = new ArrayList<>();
    for (int column : goal.wanted()) {
      RexNode value = compute.values().getOrDefault(column, columns.reference(column));
      values.add(value);
      if (Expressions.asColumn(value) < 0) {
        described.add(columns.describeAs(value, column));
      }
    }
    // A projection that only arranges columns does no work, so EXPLAIN leaves it out.
    String title = described.isEmpty() ? "" : "Compute " + String.join(", ", described);
    return input.through(
        context.project(input, values, context.translate(values, input.layout()), title).node(),
        goal.wanted().asList());
  }

  private Output series(Node.Series series, Output input) {
    Operator operator =
        new SeriesOperator(input.node(), context.translate(series.bounds(), input.layout()));
    return new Output(
        context.node(operator, series, "Series " + columns.describe(series.bounds(), ", ")),
        Expressions.concat(input.layout(), List.of(series.output())));
  }

  private Output expand(Node.Expand expand, Output input) {
    List<Integer> added = expand.outputs().stream().filter(goal.wanted()::get).toList();
    List<List<Expression>> copies =
        expand.copies().stream()
            .map(
                copy ->
                    context.translate(
                        Lists.transform(
                            added, column -> copy.get(expand.outputs().indexOf(column))),
                        input.layout()))
            .toList();
    return new Output(
        context.node(
            new ExpandOperator(input.node(), copies),
            expand,
            "Expand each row to " + copies.size()),
        Expressions.concat(input.layout(), added));
  }

  private Output window(Node.Window whole, ImmutableBitSet held, Output input) {
    Node.Window window = Demand.window(whole, goal.wanted());
    if (window.calls().isEmpty()) {
      return input;
    }
    List<Integer> layout =
        Expressions.concat(
            window.partition(), held.except(ImmutableBitSet.of(window.partition())).asList());
    List<WindowCall<Expression>> calls =
        window.calls().values().stream()
            .map(call -> call.map(value -> columns.translate(value, layout)))
            .toList();
    String title =
        "Window "
            + context.names(window.calls().keySet())
            + (window.partition().isEmpty() ? "" : " for each " + context.names(window.partition()))
            + (window.keys().isEmpty() ? "" : " by " + context.describeOrder(window.keys()));
    List<SortKey> order = Orderings.inLayout(window.keys(), layout);
    PlanNode rows =
        context
            .rankLimits()
            .contenders(context, whole, context.arrange(input, layout).node(), order);
    Operator operator = new WindowOperator(rows, window.partition().size(), order, calls);
    return new Output(
        context.node(operator, whole, title), Expressions.concat(layout, window.calls().keySet()));
  }

  private Output union(Node.Union union, IntFunction<Output> built) {
    List<PlanNode> inputs = new ArrayList<>();
    for (List<Integer> sources : union.sources()) {
      List<Integer> layout =
          Lists.transform(
              goal.wanted().asList(), column -> sources.get(union.outputs().indexOf(column)));
      inputs.add(context.arrange(built.apply(inputs.size()), layout).node());
    }
    return new Output(
        context.node(new UnionAllOperator(inputs), union, inputs.size() == 1 ? "" : "Union all"),
        goal.wanted().asList());
  }

  private Output recursion(Node.Recursion recursion, IntFunction<Output> built) {
    Node.Union parts = recursion.parts();
    List<DataType> types = parts.outputs().stream().map(columns::type).toList();
    PlanContext.WorkTables tables =
        new PlanContext.WorkTables(new WorkTable(types), new WorkTable(types));
    context.workTables().put(recursion.id(), tables);
    Operator operator =
        new RecursionOperator(
            context.arrange(built.apply(0), parts.sources().get(0)).node(),
            context.arrange(built.apply(1), parts.sources().get(1)).node(),
            tables.latest(),
            recursion.distinct() ? tables.earlier() : null);
    String title =
        (recursion.distinct() ? "Recursive union " : "Recursive union all ")
            + columns.name(recursion.id());
    return new Output(context.node(operator, recursion, title), parts.outputs());
  }

  private Output leaf() {
    Node node = goal.node();
    if (node instanceof Node.SourceScan scan) {
      List<Integer> layout = goal.wanted().union(scan.reads()).asList();
      Operator operator =
          new SourceScanOperator(
              scan.source(),
              layout.stream().map(scan.outputs()::indexOf).toList(),
              context.translate(scan.conditions(), layout),
              scan.isVolatile());
      return new Output(
          context.node(
              operator,
              scan,
              "Scan "
                  + scan.name()
                  + AccessPaths.describe(context, goal.wanted(), scan.conditions())),
          layout);
    } else if (node instanceof Node.Read read) {
      PlanContext.Stored stored = requireNonNull(context.stored().get(read.definition()));
      Map<Integer, Integer> outputs = ImmutableBiMap.copyOf(read.sources()).inverse();
      String title =
          "Scan shared "
              + AccessPaths.aliased(
                  Expressions.concat(List.of(read.definition().name()), read.names()));
      return new Output(
          context.node(new SharedScanOperator(stored.operator(), read.keepsOrder()), read, title),
          stored.layout().stream()
              .map(source -> outputs.getOrDefault(source, Output.NO_COLUMN))
              .toList());
    } else if (node instanceof Node.Rounds rounds) {
      PlanContext.WorkTables tables = requireNonNull(context.workTables().get(rounds.recursion()));
      return new Output(
          rounds.all()
              ? context.node(
                  tables.earlier(), rounds, "Scan earlier rounds, if they outgrow memory")
              : context.node(tables.latest(), rounds, "Scan the last round"),
          rounds.outputs());
    }
    List<Integer> layout = goal.wanted().asList();
    return new Output(
        new PlanNode(new EmptyOperator(layout.stream().map(columns::type).toList()), 0, "No rows"),
        layout);
  }
}
