package dev.tenon.sql.parser.precedence;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.calcite.sql.SqlBinaryOperator;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.parser.SqlParserUtil;
import org.jspecify.annotations.Nullable;

/**
 * Calcite's precedence parser takes time quadratic in a list's length, and cannot be stopped. So a
 * long list is first cut at its loosest operators, and only short pieces are given to it.
 */
public final class OperatorChains {
  private static final int SHORT_ITEMS = 500;

  /** A list that cannot be cut takes about a second at this length. */
  private static final int MAX_UNCUT_ITEMS = 20_000;

  private OperatorChains() {}

  /** Takes nodes and {@link SqlParserUtil.ToTreeListItem}s. */
  public static @Nullable SqlNode toTree(List<@Nullable Object> items) {
    Cancellation.poll();
    List<Integer> cuts = items.size() > SHORT_ITEMS ? cuts(items) : List.of();
    if (cuts.isEmpty()) {
      if (items.size() > MAX_UNCUT_ITEMS) {
        throw new TenonException(
            SqlState.STATEMENT_TOO_COMPLEX,
            "the statement is too complex: an expression has too many operators in a row; add brackets");
      }
      return SqlParserUtil.toTree(new ArrayList<>(items));
    }
    SqlNode tree = toTree(items.subList(0, cuts.get(0)));
    for (int i = 0; i < cuts.size(); i++) {
      int end = i + 1 < cuts.size() ? cuts.get(i + 1) : items.size();
      SqlNode right = toTree(items.subList(cuts.get(i) + 1, end));
      tree =
          SqlParserUtil.toTree(new ArrayList<>(Arrays.asList(tree, items.get(cuts.get(i)), right)));
    }
    return tree;
  }

  /** The places of the loosest operators, if all of them are binary and bind from the left. */
  private static List<Integer> cuts(List<@Nullable Object> items) {
    List<Integer> cuts = new ArrayList<>();
    int loosest = Integer.MAX_VALUE;
    boolean plain = true;
    int openBetweens = 0;
    for (int i = 0; i < items.size(); i++) {
      if (!(items.get(i) instanceof SqlParserUtil.ToTreeListItem item)) {
        continue;
      }
      SqlOperator operator = item.getOperator();
      if (openBetweens > 0 && operator.getKind() == SqlKind.AND) {
        openBetweens--;
        continue;
      }
      // Of an operator's two precedences, one is its level and the other says which way it binds.
      int level = Math.min(operator.getLeftPrec(), operator.getRightPrec()) / 2;
      if (level < loosest) {
        loosest = level;
        plain = true;
        cuts.clear();
      }
      if (level == loosest) {
        plain &=
            operator instanceof SqlBinaryOperator
                && operator.getLeftPrec() < operator.getRightPrec()
                && openBetweens == 0;
        cuts.add(i);
      }
      openBetweens += operator.getKind() == SqlKind.BETWEEN ? 1 : 0;
    }
    return plain ? cuts : List.of();
  }
}
