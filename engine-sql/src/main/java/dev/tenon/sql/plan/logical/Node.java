package dev.tenon.sql.plan.logical;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.basic.RowWindow;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.scan.TableSource;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.storage.catalog.Table;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** A node of a logical plan. Its output is a set of columns, in no particular order. */
public sealed interface Node {
  List<Node> inputs();

  /** The same operation over other inputs. */
  Node withInputs(List<Node> inputs);

  ImmutableBitSet columns();

  /** The columns that its own expressions read. */
  ImmutableBitSet reads();

  /** A node with one input, whose columns it keeps unless it says otherwise. */
  sealed interface Unary extends Node {
    Node input();

    Node withInput(Node input);

    @Override
    default List<Node> inputs() {
      return List.of(input());
    }

    @Override
    default Node withInputs(List<Node> inputs) {
      return withInput(inputs.get(0));
    }

    @Override
    default ImmutableBitSet columns() {
      return input().columns();
    }
  }

  /** A node with no input. */
  sealed interface Leaf extends Node {
    @Override
    default List<Node> inputs() {
      return List.of();
    }

    @Override
    default Node withInputs(List<Node> inputs) {
      return this;
    }

    @Override
    default ImmutableBitSet reads() {
      return ImmutableBitSet.of();
    }
  }

  /**
   * The rows of a table that meet some conditions. The table's columns are numbered from {@code
   * first}, and its row id comes after them.
   *
   * @param names what the query calls the table, and the subqueries that it is in
   */
  record Scan(Table table, int first, List<String> names, List<RexNode> conditions)
      implements Leaf {
    public int rowId() {
      return first + table.columns().size();
    }

    @Override
    public ImmutableBitSet columns() {
      return ImmutableBitSet.range(first, rowId() + 1);
    }

    @Override
    public ImmutableBitSet reads() {
      return Expressions.columns(conditions);
    }
  }

  /** The rows of a source that meet some conditions. It has an output for each of its columns. */
  record SourceScan(
      TableSource source, String name, List<Integer> outputs, List<RexNode> conditions)
      implements Leaf {
    @Override
    public ImmutableBitSet columns() {
      return ImmutableBitSet.of(outputs);
    }

    @Override
    public ImmutableBitSet reads() {
      return Expressions.columns(conditions);
    }
  }

  /** No rows. */
  record Empty(ImmutableBitSet columns) implements Leaf {}

  /**
   * One use of a {@link Definition}'s rows.
   *
   * @param sources the definition's column for each output
   * @param names what the query calls this use, and the subqueries that it is in
   * @param keepsOrder whether an ORDER BY at the top of the definition matters here
   */
  record Read(
      Definition definition, Map<Integer, Integer> sources, List<String> names, boolean keepsOrder)
      implements Leaf {
    @Override
    public ImmutableBitSet columns() {
      return ImmutableBitSet.of(sources.keySet());
    }
  }

  /** The rows that meet all of some conditions. */
  record Select(Node input, List<RexNode> conditions) implements Unary {
    public static Node of(Node input, List<RexNode> conditions) {
      return conditions.isEmpty() ? input : new Select(input, List.copyOf(conditions));
    }

    @Override
    public Node withInput(Node changed) {
      return new Select(changed, conditions);
    }

    @Override
    public ImmutableBitSet reads() {
      return Expressions.columns(conditions);
    }
  }

  /** Its input, with more columns. */
  record Compute(Node input, Map<Integer, RexNode> values) implements Unary {
    public static Node of(Node input, Map<Integer, RexNode> values) {
      return values.isEmpty() ? input : new Compute(input, values);
    }

    public boolean isRandom() {
      return values.values().stream().anyMatch(Expressions::isRandom);
    }

    @Override
    public Node withInput(Node changed) {
      return new Compute(changed, values);
    }

    @Override
    public ImmutableBitSet columns() {
      return input.columns().union(ImmutableBitSet.of(values.keySet()));
    }

    @Override
    public ImmutableBitSet reads() {
      return Expressions.columns(values.values());
    }
  }

  /**
   * A join.
   *
   * @param mark the column that a MARK join adds; else -1
   * @param columns kept, since working them out each time would make planning quadratic
   */
  record Join(
      JoinType type,
      Node left,
      Node right,
      List<RexNode> conditions,
      int mark,
      ImmutableBitSet columns)
      implements Node {
    public Join(JoinType type, Node left, Node right, List<RexNode> conditions, int mark) {
      this(
          type,
          left,
          right,
          conditions,
          mark,
          type.keepsRightColumns()
              ? left.columns().union(right.columns())
              : left.columns().setIf(mark, type == JoinType.MARK));
    }

    public Join(JoinType type, Node left, Node right, List<RexNode> conditions) {
      this(type, left, right, conditions, -1);
    }

    @Override
    public List<Node> inputs() {
      return List.of(left, right);
    }

    @Override
    public Node withInputs(List<Node> inputs) {
      return with(inputs.get(0), inputs.get(1), conditions);
    }

    public Join with(Node newLeft, Node newRight, List<RexNode> newConditions) {
      return new Join(type, newLeft, newRight, newConditions, mark);
    }

    @Override
    public ImmutableBitSet reads() {
      return Expressions.columns(conditions);
    }
  }

  /** One row for each distinct key; with no keys, exactly one row. */
  record Group(Node input, List<Integer> keys, List<Call> calls) implements Unary {
    /** An aggregate. Its argument is -1 if it counts rows. */
    public record Call(int output, Aggregation.Kind kind, int argument) {
      public boolean counts() {
        return kind.counts();
      }
    }

    @Override
    public Node withInput(Node changed) {
      return new Group(changed, keys, calls);
    }

    @Override
    public ImmutableBitSet columns() {
      return ImmutableBitSet.of(Iterables.concat(keys, Lists.transform(calls, Call::output)));
    }

    @Override
    public ImmutableBitSet reads() {
      return ImmutableBitSet.of(
          Iterables.concat(
              keys, calls.stream().map(Call::argument).filter(argument -> argument >= 0).toList()));
    }
  }

  /**
   * Its input in an order, if there are keys, and cut to a window, if there is one.
   *
   * @param partition the columns whose every value gets a window of its own
   */
  record Order(Node input, List<Integer> partition, List<SortKey> keys, RowWindow window)
      implements Unary {
    /** The LIMIT, if it is a constant. */
    public OptionalLong limit() {
      return constant(window.limit());
    }

    /** The OFFSET, if it is a constant; 0 if there is none. */
    public OptionalLong offset() {
      return window.offset() == null ? OptionalLong.of(0) : constant(window.offset());
    }

    private static OptionalLong constant(@Nullable Expression count) {
      return count instanceof Constant constant
              && constant.value() instanceof Long rows
              && rows >= 0
          ? OptionalLong.of(rows)
          : OptionalLong.empty();
    }

    public boolean hasWindow() {
      return window.offset() != null || window.limit() != null;
    }

    @Override
    public Node withInput(Node changed) {
      return new Order(changed, partition, keys, window);
    }

    @Override
    public ImmutableBitSet reads() {
      return ImmutableBitSet.of(
          Iterables.concat(partition, Lists.transform(keys, SortKey::column)));
    }
  }

  /** Each row of its input once for each of some copies, which gives the values of more columns. */
  record Expand(Node input, List<Integer> outputs, List<List<RexNode>> copies) implements Unary {
    @Override
    public Node withInput(Node changed) {
      return new Expand(changed, outputs, copies);
    }

    @Override
    public ImmutableBitSet columns() {
      return input.columns().union(ImmutableBitSet.of(outputs));
    }

    @Override
    public ImmutableBitSet reads() {
      return Expressions.columns(copies.stream().flatMap(List::stream).toList());
    }
  }

  /** All rows of all inputs. {@code sources} has, for each input, its column for each output. */
  record Union(List<Node> inputs, List<List<Integer>> sources, List<Integer> outputs)
      implements Node {
    @Override
    public Node withInputs(List<Node> changed) {
      return new Union(changed, sources, outputs);
    }

    @Override
    public ImmutableBitSet columns() {
      return ImmutableBitSet.of(outputs);
    }

    @Override
    public ImmutableBitSet reads() {
      return ImmutableBitSet.of(Iterables.concat(sources));
    }
  }

  /** Its input, with a column for each window function. */
  record Window(
      Node input,
      List<Integer> partition,
      List<SortKey> keys,
      Map<Integer, WindowCall<RexNode>> calls)
      implements Unary {
    @Override
    public Node withInput(Node changed) {
      return new Window(changed, partition, keys, calls);
    }

    @Override
    public ImmutableBitSet columns() {
      return input.columns().union(ImmutableBitSet.of(calls.keySet()));
    }

    @Override
    public ImmutableBitSet reads() {
      return Expressions.columns(
              calls.values().stream().flatMap(call -> call.expressions().stream()).toList())
          .union(
              ImmutableBitSet.of(
                  Iterables.concat(partition, Lists.transform(keys, SortKey::column))));
    }
  }

  /** Each row once for every value of a series. Its bounds are the start, the stop and the step. */
  record Series(Node input, int output, List<RexNode> bounds) implements Unary {
    @Override
    public Node withInput(Node changed) {
      return new Series(changed, output, bounds);
    }

    @Override
    public ImmutableBitSet columns() {
      return input.columns().set(output);
    }

    @Override
    public ImmutableBitSet reads() {
      return Expressions.columns(bounds);
    }
  }

  /**
   * The union of a seed and a step, which runs again and again over its own {@link Rounds}. Its id
   * is the number of a column that has no other use.
   */
  record Recursion(int id, boolean distinct, Union parts) implements Node {
    @Override
    public List<Node> inputs() {
      return parts.inputs();
    }

    @Override
    public Node withInputs(List<Node> changed) {
      return new Recursion(id, distinct, (Union) parts.withInputs(changed));
    }

    @Override
    public ImmutableBitSet columns() {
      return parts.columns();
    }

    @Override
    public ImmutableBitSet reads() {
      return parts.reads();
    }
  }

  /**
   * The rows of a recursion's last round or, with {@code all}, those that a step must not repeat.
   */
  record Rounds(int recursion, boolean all, List<Integer> outputs) implements Leaf {
    @Override
    public ImmutableBitSet columns() {
      return ImmutableBitSet.of(outputs);
    }
  }

  /** This node with a rewrite applied to each input. */
  default Node mapInputs(UnaryOperator<Node> rewrite) {
    return withInputs(inputs().stream().map(rewrite).toList());
  }

  /** Calls a visitor with this node and all below it, parents first. It stops at a {@link Read}. */
  default void forEach(Consumer<Node> visitor) {
    visitor.accept(this);
    inputs().forEach(input -> input.forEach(visitor));
  }

  /** Whether this node or one below it passes a test. */
  default boolean contains(Predicate<Node> test) {
    return test.test(this) || inputs().stream().anyMatch(input -> input.contains(test));
  }

  /** Whether computing this tree again could give other rows. */
  default boolean isVolatile() {
    return contains(node -> node instanceof Compute compute && compute.isRandom());
  }

  /** Whether this tree reads the rounds of a recursion that it is a part of. */
  default boolean dependsOnRound() {
    Set<Integer> own = new HashSet<>();
    return contains(
        node -> {
          if (node instanceof Recursion recursion) {
            own.add(recursion.id);
          }
          return node instanceof Rounds rounds && !own.contains(rounds.recursion);
        });
  }

  /** The columns that this tree reads but takes from an enclosing query. */
  default ImmutableBitSet outerColumns() {
    ImmutableBitSet outer = this instanceof Leaf ? reads().except(columns()) : reads();
    for (Node input : inputs()) {
      outer = outer.except(input.columns());
    }
    for (Node input : inputs()) {
      outer = outer.union(input.outerColumns());
    }
    return outer;
  }

  /** Whether a column of this node is sure to hold no NULL. */
  default boolean isNeverNull(int column) {
    if (this instanceof Scan scan) {
      return column == scan.rowId() || !scan.table.columns().get(column - scan.first).nullable();
    } else if (this instanceof Read read) {
      return read.definition.node().isNeverNull(requireNonNull(read.sources.get(column)));
    } else if (this instanceof Join join) {
      boolean left = join.left.columns().get(column);
      return left
          ? join.type != JoinType.FULL && join.left.isNeverNull(column)
          : join.type == JoinType.INNER && join.right.isNeverNull(column);
    }
    return this instanceof Unary unary
        && unary.input().columns().get(column)
        && unary.input().isNeverNull(column);
  }
}
