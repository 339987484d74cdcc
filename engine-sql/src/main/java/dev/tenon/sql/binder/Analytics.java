package dev.tenon.sql.binder;

import dev.tenon.core.error.SqlState;
import dev.tenon.operators.sort.SortKey;
import dev.tenon.operators.window.Frame;
import dev.tenon.sql.binder.syntax.FunctionNames;
import dev.tenon.sql.function.AggregateFunction;
import dev.tenon.sql.function.Analytic;
import dev.tenon.sql.function.FunctionRegistry;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.Labels;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelectKeyword;
import org.apache.calcite.sql.SqlWindow;
import org.apache.calcite.util.Litmus;
import org.jspecify.annotations.Nullable;

/**
 * Folds a call of an aggregate or a window function, and the clauses round it, into a plain call.
 */
final class Analytics {
  private static final Set<SqlKind> CLAUSES =
      Set.of(
          SqlKind.OVER,
          SqlKind.FILTER,
          SqlKind.WITHIN_GROUP,
          SqlKind.IGNORE_NULLS,
          SqlKind.RESPECT_NULLS);

  private final UnaryOperator<SqlNode> normalize;
  private final List<SqlNode> declared;
  private final FunctionRegistry functions;
  private final List<SqlNode> operands = new ArrayList<>();

  /** Takes the windows that the query's WINDOW clause names. */
  Analytics(UnaryOperator<SqlNode> normalize, List<SqlNode> declared, FunctionRegistry functions) {
    this.functions = functions;
    this.normalize = normalize;
    this.declared = declared;
  }

  static boolean includes(SqlCall call, FunctionRegistry functions) {
    return CLAUSES.contains(call.getKind())
        || (call.getOperator() instanceof SqlFunction function
            && call.getKind() != SqlKind.CAST
            && functions.findAggregate(function.getName()) != null);
  }

  /** Takes what makes the position of the value that is sorted by. */
  static SortKey sortKey(SqlNode item, ToIntFunction<SqlNode> position) {
    boolean placesNulls = item.isA(Set.of(SqlKind.NULLS_FIRST, SqlKind.NULLS_LAST));
    SqlNode directed = placesNulls ? ((SqlCall) item).operand(0) : item;
    boolean descending = directed.getKind() == SqlKind.DESCENDING;
    return new SortKey(
        position.applyAsInt(descending ? ((SqlCall) directed).operand(0) : directed),
        descending,
        placesNulls ? item.getKind() == SqlKind.NULLS_FIRST : descending);
  }

  SqlNode fold(SqlCall whole) {
    Map<SqlKind, SqlCall> clauses = new EnumMap<>(SqlKind.class);
    SqlCall call = whole;
    for (; CLAUSES.contains(call.getKind()); call = call.operand(0)) {
      if (clauses.put(call.getKind(), call) != null) {
        throw Errors.at(
            call,
            SqlState.SYNTAX_ERROR,
            "a function takes " + call.getOperator().getName() + " only once");
      }
    }
    AggregateFunction function = functions.findAggregate(call.getOperator().getName());
    if (function == null) {
      String name = FunctionNames.resolve(call, functions).name();
      throw Errors.at(
          call, SqlState.WRONG_OBJECT_TYPE, name + " is not an aggregate or a window function");
    }
    boolean distinct =
        call.getFunctionQuantifier() != null
            && call.getFunctionQuantifier().getValue() == SqlSelectKeyword.DISTINCT;
    boolean countsRows = function.has(AggregateFunction.Trait.COUNTS_ROWS);
    for (SqlNode argument : call.getOperandList()) {
      if (!(countsRows
          && call.operandCount() == 1
          && argument instanceof SqlIdentifier star
          && star.isStar()
          && star.names.size() == 1)) {
        (countsRows && distinct ? RowValues.fields(argument) : List.of(argument))
            .forEach(this::add);
      }
    }

    int arguments = operands.size();
    SqlCall order = clauses.get(SqlKind.WITHIN_GROUP);
    SqlCall filter = clauses.get(SqlKind.FILTER);
    SqlCall over = clauses.get(SqlKind.OVER);
    Analytic analytic =
        new Analytic(
            function,
            arguments,
            distinct,
            clauses.containsKey(SqlKind.IGNORE_NULLS),
            order == null ? List.of() : keys(order.<SqlNodeList>operand(1)),
            filter == null ? -1 : add(filter.operand(1)),
            over == null ? null : over(over.operand(1)));
    return analytic.operator().createCall(whole.getParserPosition(), operands);
  }

  private int add(SqlNode value) {
    if (Labels.isStar(value)) {
      throw Errors.at(value, SqlState.SYNTAX_ERROR, "only count(*) takes a star");
    }
    operands.add(normalize.apply(value));
    return operands.size() - 1;
  }

  private List<SortKey> keys(List<SqlNode> order) {
    return order.stream().map(item -> sortKey(item, this::add)).toList();
  }

  private Analytic.Over over(SqlNode clause) {
    SqlWindow window = resolve(clause, declared.size());
    List<Integer> partition = window.getPartitionList().stream().map(this::add).toList();
    List<SortKey> order = keys(window.getOrderList());
    Frame.Unit unit =
        window.isRows()
            ? Frame.Unit.ROWS
            : window.getOperandList().get(7) != null ? Frame.Unit.GROUPS : Frame.Unit.RANGE;
    Frame.Bound<Integer> start = bound(window.getLowerBound(), Frame.Side.FIRST);
    Frame.Bound<Integer> end = bound(window.getUpperBound(), Frame.Side.CURRENT);
    if (start.side() == Frame.Side.LAST
        || end.side() == Frame.Side.FIRST
        || start.side().compareTo(end.side()) > 0) {
      throw Errors.at(clause, SqlState.SYNTAX_ERROR, "a frame cannot start after its end");
    } else if (unit == Frame.Unit.RANGE
        && order.size() != 1
        && !(start.values().isEmpty() && end.values().isEmpty())) {
      throw Errors.at(
          clause,
          SqlState.SYNTAX_ERROR,
          "RANGE with an offset needs exactly one value in ORDER BY");
    }
    SqlLiteral excluded = window.getExclude();
    Frame.Exclusion exclusion =
        SqlWindow.isExcludeCurrentRow(excluded)
            ? Frame.Exclusion.CURRENT_ROW
            : SqlWindow.isExcludeGroup(excluded)
                ? Frame.Exclusion.GROUP
                : SqlWindow.isExcludeTies(excluded) ? Frame.Exclusion.TIES : Frame.Exclusion.NONE;
    if (order.isEmpty() && unit != Frame.Unit.ROWS) {
      // All rows are peers.
      start = start.side() == Frame.Side.CURRENT ? Frame.Bound.of(Frame.Side.FIRST) : start;
      end = end.side() == Frame.Side.CURRENT ? Frame.Bound.of(Frame.Side.LAST) : end;
    }
    return new Analytic.Over(partition, order, new Frame<>(unit, start, end, exclusion));
  }

  private Frame.Bound<Integer> bound(@Nullable SqlNode bound, Frame.Side absent) {
    if (bound instanceof SqlCall offset) {
      return new Frame.Bound<>(
          bound.getKind() == SqlKind.PRECEDING ? Frame.Side.PRECEDING : Frame.Side.FOLLOWING,
          List.of(add(offset.operand(0))));
    }
    return Frame.Bound.of(
        bound == null
            ? absent
            : SqlWindow.isCurrentRow(bound)
                ? Frame.Side.CURRENT
                : SqlWindow.isUnboundedPreceding(bound) ? Frame.Side.FIRST : Frame.Side.LAST);
  }

  /** A window with all that it takes from others, of which it may name only the first so many. */
  private SqlWindow resolve(SqlNode clause, int visible) {
    if (clause instanceof SqlIdentifier name) {
      for (int i = 0; i < visible; i++) {
        if (name.equalsDeep(((SqlWindow) declared.get(i)).getDeclName(), Litmus.IGNORE)) {
          return resolve(declared.get(i), i);
        }
      }
      throw Errors.at(name, SqlState.UNDEFINED_OBJECT, "window " + name + " does not exist");
    }
    SqlWindow own = (SqlWindow) clause;
    if (own.getRefName() == null) {
      return own;
    }
    SqlWindow base = resolve(own.getRefName(), visible);
    if (!own.getPartitionList().isEmpty()
        || (!own.getOrderList().isEmpty() && !base.getOrderList().isEmpty())
        || base.getLowerBound() != null) {
      throw Errors.at(
          own,
          SqlState.SYNTAX_ERROR,
          "a window can only add an order or a frame to "
              + own.getRefName()
              + ", which must have no frame");
    }
    SqlWindow both = SqlNode.clone(own);
    both.setPartitionList(base.getPartitionList());
    both.setOrderList(own.getOrderList().isEmpty() ? base.getOrderList() : own.getOrderList());
    return both;
  }
}
