package dev.tenon.sql.write;

import com.google.common.base.Suppliers;
import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.sql.binder.BoundQuery;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.binder.row.RowExpressions;
import dev.tenon.sql.function.builtin.SeriesFamily;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.sql.typing.Quotients;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/**
 * Expressions over one row at a time, such as a default, a check or RETURNING. It needs no plan.
 *
 * @param hasTargets whether its values are converted to the types of some columns
 * @param coarse the same with {@link Quotients} of a coarse scale; null if that changes nothing
 */
public record RowProgram(
    List<Column> columns,
    ParameterTypes parameterTypes,
    List<List<Expression>> steps,
    boolean hasTargets,
    boolean isVolatile,
    @Nullable Supplier<RowProgram> coarse) {
  /**
   * Binds expressions over the rows of a table.
   *
   * @param clause what errors call them
   * @param others gives the functions
   * @param targets the columns that their values are for, or none to leave their types alone
   */
  public static RowProgram bind(
      String clause, Relations others, Table row, List<SqlNode> items, List<Column> targets) {
    if (items.stream().anyMatch(RowProgram::hasSubquery)) {
      throw TenonException.unsupported("a subquery in " + clause);
    }
    checkOneRow(clause, items);
    return bind(clause, others, row, items, targets, false);
  }

  private static RowProgram bind(
      String clause,
      Relations others,
      Table row,
      List<SqlNode> items,
      List<Column> targets,
      boolean coarse) {
    BoundQuery bound = RowExpressions.bind(others, row, items, targets, coarse);
    List<List<Expression>> steps = new ArrayList<>();
    List<Integer> layout = addSteps(clause, bound.planColumns(), bound.query().node(), steps);
    steps.add(
        translate(
            bound.planColumns(), bound.planColumns().references(bound.query().outputs()), layout));
    return new RowProgram(
        bound.columns(),
        bound.parameterTypes(),
        List.copyOf(steps),
        !targets.isEmpty(),
        isVolatile(bound.query().node()),
        bound.overflow() == Quotients.Risk.NONE
            ? null
            : Suppliers.memoize(() -> bind(clause, others, row, items, targets, true)));
  }

  private static boolean isVolatile(Node node) {
    return node instanceof Node.Compute compute
        && (compute.values().values().stream().anyMatch(Expressions::isRandom)
            || isVolatile(compute.input()));
  }

  /** Adds a step for each node that computes columns, and returns the columns after the last. */
  private static List<Integer> addSteps(
      String clause, Columns columns, Node node, List<List<Expression>> steps) {
    if (node instanceof Node.Scan scan) {
      return scan.columns().clear(scan.rowId()).asList();
    }
    if (!(node instanceof Node.Compute compute)) {
      throw new TenonException(SqlState.GROUPING_ERROR, "an aggregate is not allowed in " + clause);
    }
    List<Integer> layout = addSteps(clause, columns, compute.input(), steps);
    steps.add(
        translate(
            columns,
            Expressions.concat(columns.references(layout), compute.values().values()),
            layout));
    return Expressions.concat(layout, compute.values().keySet());
  }

  private static List<Expression> translate(
      Columns columns, List<RexNode> values, List<Integer> layout) {
    return values.stream().map(value -> columns.translate(value, layout)).toList();
  }

  /** Refuses the functions that look at other rows, or that make more. */
  public static void checkOneRow(String clause, List<SqlNode> items) {
    for (SqlNode part : items.stream().flatMap(Queries::parts).toList()) {
      if (part.getKind() == SqlKind.OVER) {
        throw new TenonException(
            SqlState.GROUPING_ERROR, "a window function is not allowed in " + clause);
      } else if (part instanceof SqlCall call && SeriesFamily.isCalledBy(call)) {
        throw TenonException.unsupported(call.getOperator().getName() + " in " + clause);
      }
    }
  }

  public static boolean hasSubquery(SqlNode node) {
    return Queries.parts(node).anyMatch(part -> part.isA(SqlKind.QUERY));
  }

  /** The values for some rows, which are valid for as long as those are. Any thread may call it. */
  public Batch apply(Batch rows, Parameters parameters) {
    try {
      return evaluate(rows, parameters);
    } catch (TenonException failure) {
      if (coarse == null || !hasTargets || failure.state() != SqlState.NUMBER_OUT_OF_RANGE) {
        throw failure;
      }
      return coarse.get().evaluate(rows, parameters);
    }
  }

  private Batch evaluate(Batch rows, Parameters parameters) {
    Batch input = rows;
    for (List<Expression> step : steps) {
      ComposedBatch output = new ComposedBatch(Lists.transform(step, Expression::type));
      output.setSize(rows.size());
      for (int column = 0; column < step.size(); column++) {
        if (step.get(column) instanceof ColumnReference kept) {
          output.set(column, input, kept.column());
        } else {
          output.set(column, step.get(column).evaluator(parameters).evaluate(input));
        }
      }
      input = output;
    }
    return input;
  }
}
