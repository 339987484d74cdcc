package dev.tenon.sql.binder;

import dev.tenon.core.error.SqlState;
import dev.tenon.sql.parser.LiteralRun;
import dev.tenon.sql.typing.Errors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlBetweenOperator;
import org.apache.calcite.sql.fun.SqlQuantifyOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** Writes tests of row values, such as {@code (a, b) < (1, 2)}, as tests of their fields. */
final class RowValues {
  private final SqlParserPos at;
  private final UnaryOperator<SqlNode> copy;

  /** Takes the normalizer, which is called again for each use of a field. */
  private RowValues(SqlParserPos at, UnaryOperator<SqlNode> copy) {
    this.at = at;
    this.copy = copy;
  }

  /** The fields of a row value; any other value is its own one field. */
  static List<SqlNode> fields(SqlNode value) {
    return value.getKind() == SqlKind.ROW ? ((SqlCall) value).getOperandList() : List.of(value);
  }

  /** The test in plain terms, or null if it is not one of rows, or of ANY or ALL of a list. */
  static @Nullable SqlNode expand(SqlCall call, UnaryOperator<SqlNode> normalize) {
    SqlKind kind = call.getKind();
    RowValues rows = new RowValues(call.getParserPosition(), normalize);
    if (call.getOperator() instanceof SqlQuantifyOperator quantifier
        && call.operand(1) instanceof SqlNodeList items) {
      if (items.size() == 1
          && items.get(0) instanceof SqlCharStringLiteral text
          && text.getValueAs(String.class).strip().startsWith("{")) {
        throw Errors.unsupported(text, "an array written as text (write ARRAY[...])");
      }
      List<SqlNode> values =
          items.size() == 1 && items.get(0).getKind() == SqlKind.ARRAY_VALUE_CONSTRUCTOR
              ? ((SqlCall) items.get(0)).getOperandList()
              : items;
      if (values.stream().anyMatch(LiteralRun.class::isInstance)) {
        SqlOperator in = kind == SqlKind.ALL ? SqlStdOperatorTable.NOT_IN : SqlStdOperatorTable.IN;
        return normalize.apply(
            in.createCall(rows.at, call.operand(0), new SqlNodeList(values, rows.at)));
      }
      return rows.join(
          kind == SqlKind.ALL,
          values.stream()
              .map(item -> rows.compare(quantifier.comparisonKind, call.operand(0), item))
              .toList());
    } else if (call.operandCount() == 0
        || !(call.operand(0) instanceof SqlCall first)
        || first.getKind() != SqlKind.ROW) {
      return null;
    }
    SqlNode row = call.operand(0);
    if (kind == SqlKind.IS_NULL || kind == SqlKind.IS_NOT_NULL) {
      return rows.join(
          true,
          fields(row).stream()
              .<SqlNode>map(field -> call.getOperator().createCall(rows.at, normalize.apply(field)))
              .toList());
    } else if ((kind == SqlKind.IN || kind == SqlKind.NOT_IN)
        && call.operand(1) instanceof SqlNodeList items) {
      SqlKind test = kind == SqlKind.IN ? SqlKind.EQUALS : SqlKind.NOT_EQUALS;
      return rows.join(
          kind == SqlKind.NOT_IN,
          items.stream().map(item -> rows.compare(test, row, item)).toList());
    } else if (kind == SqlKind.BETWEEN
        && ((SqlBetweenOperator) call.getOperator()).flag != SqlBetweenOperator.Flag.SYMMETRIC) {
      SqlNode within =
          rows.join(
              true,
              List.of(
                  rows.compare(SqlKind.GREATER_THAN_OR_EQUAL, row, call.operand(1)),
                  rows.compare(SqlKind.LESS_THAN_OR_EQUAL, row, call.operand(2))));
      return ((SqlBetweenOperator) call.getOperator()).isNegated()
          ? SqlStdOperatorTable.NOT.createCall(rows.at, within)
          : within;
    }
    return SqlKind.BINARY_COMPARISON.contains(kind)
        ? rows.compare(kind, row, call.operand(1))
        : null;
  }

  private SqlNode compare(SqlKind kind, SqlNode leftRow, SqlNode rightRow) {
    List<SqlNode> left = fields(leftRow);
    List<SqlNode> right =
        left.size() > 1 && rightRow.isA(SqlKind.QUERY)
            ? columnsOf(rightRow, left.size())
            : fields(rightRow);
    if (left.size() != right.size()) {
      throw Errors.at(
          leftRow,
          SqlState.SYNTAX_ERROR,
          "cannot compare a row of " + left.size() + " values with one of " + right.size());
    }
    SqlKind strict =
        switch (kind) {
          case LESS_THAN, LESS_THAN_OR_EQUAL -> SqlKind.LESS_THAN;
          case GREATER_THAN, GREATER_THAN_OR_EQUAL -> SqlKind.GREATER_THAN;
          default -> null;
        };
    int last = left.size() - 1;
    SqlNode result = test(kind, left.get(last), right.get(last));
    for (int i = last - 1; i >= 0; i--) {
      result =
          strict == null
              ? join(
                  kind == SqlKind.EQUALS || kind == SqlKind.IS_NOT_DISTINCT_FROM,
                  List.of(test(kind, left.get(i), right.get(i)), result))
              : join(
                  false,
                  List.of(
                      test(strict, left.get(i), right.get(i)),
                      join(
                          true, List.of(test(SqlKind.EQUALS, left.get(i), right.get(i)), result))));
    }
    return result;
  }

  /** A subquery for each column of one. */
  private List<SqlNode> columnsOf(SqlNode query, int count) {
    List<SqlNode> aliased = new ArrayList<>(List.of(query, new SqlIdentifier("row", at)));
    IntStream.rangeClosed(1, count).forEach(i -> aliased.add(new SqlIdentifier("column" + i, at)));
    SqlNode from = SqlStdOperatorTable.AS.createCall(at, aliased);
    return aliased.stream()
        .skip(2)
        .<SqlNode>map(column -> Normalizer.select(column, from))
        .toList();
  }

  private SqlNode test(SqlKind kind, SqlNode left, SqlNode right) {
    return copy.apply(RelOptUtil.op(kind, SqlStdOperatorTable.EQUALS).createCall(at, left, right));
  }

  private SqlNode join(boolean all, List<SqlNode> tests) {
    return tests.isEmpty()
        ? SqlLiteral.createBoolean(all, at)
        : Normalizer.balance(all ? SqlStdOperatorTable.AND : SqlStdOperatorTable.OR, at, tests);
  }
}
