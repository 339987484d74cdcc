package dev.tenon.sql.typing;

import com.google.common.math.IntMath;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.jspecify.annotations.Nullable;

/** Bounds on one statement, well above real use, past which it is refused at once. */
public final class Limits {
  private static final int MAX_DEPTH = 2000;
  private static final int MAX_QUERY_DEPTH = 200;
  private static final int MAX_TABLES = 256;
  private static final int MAX_COLUMNS = 4096;
  private static final int MAX_GROUPING_SETS = 4096;
  private static final int MAX_QUERIES = 50_000;

  /**
   * BETWEEN and a few other forms repeat an operand, so nesting them doubles a statement's size.
   */
  private static final int MAX_NODES = 1_000_000;

  private final IdentityHashMap<RexNode, Integer> sizes = new IdentityHashMap<>();
  private int depth;
  private int queryDepth;
  private int queries;
  private int nodes;

  /** Converts a call, one level deeper than its parent. */
  public SqlNode inside(SqlCall call, Supplier<SqlNode> conversion) {
    int query = call.getKind() == SqlKind.SELECT ? 1 : 0;
    check(++nodes, MAX_NODES, "operators");
    check(++depth, MAX_DEPTH, "levels of nested expressions");
    queryDepth += query;
    check(queryDepth, MAX_QUERY_DEPTH, "levels of nested queries");
    if (call instanceof SqlSelect select) {
      check(tables(select.getFrom()), MAX_TABLES, "tables in one FROM");
      checkColumns(select.getSelectList().size());
      check(
          (int)
              Objects.requireNonNullElse(select.getGroup(), SqlNodeList.EMPTY).stream()
                  .mapToDouble(Limits::groupingSets)
                  .reduce(1, (a, b) -> a * b),
          MAX_GROUPING_SETS,
          "grouping sets");
    }
    SqlNode converted = conversion.get();
    depth--;
    queryDepth -= query;
    return converted;
  }

  private static double groupingSets(SqlNode item) {
    List<SqlNode> parts = item instanceof SqlCall call ? call.getOperandList() : List.of();
    return switch (item.getKind()) {
      case CUBE -> Math.pow(2, parts.size());
      case ROLLUP -> parts.size() + 1;
      case GROUPING_SETS -> parts.stream().mapToDouble(Limits::groupingSets).sum();
      case GROUP_BY_DISTINCT ->
          parts.stream().mapToDouble(Limits::groupingSets).reduce(1, (a, b) -> a * b);
      default -> 1;
    };
  }

  private static int tables(@Nullable SqlNode from) {
    int count = 1;
    for (SqlNode rest = from; rest instanceof SqlJoin join; rest = join.getLeft()) {
      count += tables(join.getRight());
    }
    return count;
  }

  public static void checkColumns(int count) {
    if (count > MAX_COLUMNS) {
      throw new TenonException(
          SqlState.TOO_MANY_COLUMNS, "a query may have at most " + MAX_COLUMNS + " columns");
    }
  }

  /**
   * Counts a query or a table. One that WITH names counts again at each use if it is correlated.
   */
  public void countQuery() {
    check(++queries, MAX_QUERIES, "queries and tables");
  }

  /** Refuses an expression that its repeated operands have made too large. */
  public void checkSize(RexNode expression, boolean repeatsOperands) {
    if (expression instanceof RexCall call) {
      int uses = repeatsOperands ? 2 : 1;
      int size =
          1
              + uses
                  * call.getOperands().stream()
                      .mapToInt(operand -> sizes.getOrDefault(operand, operand.nodeCount()))
                      .reduce(0, IntMath::saturatedAdd);
      check(Math.max(size, call.nodeCount()), MAX_NODES, "operators");
      if (size > call.nodeCount()) {
        sizes.put(call, size);
      }
    }
  }

  private static void check(int count, int limit, String what) {
    Cancellation.poll();
    if (count > limit) {
      throw new TenonException(
          SqlState.STATEMENT_TOO_COMPLEX,
          "the statement is too complex: it may have at most " + limit + " " + what);
    }
  }
}
