package dev.tenon.sql.parser;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.parser.SqlParserUtil;
import org.apache.calcite.sql.util.SqlShuttle;
import org.jspecify.annotations.Nullable;

/** Makes and takes apart the parse trees of the queries that other statements stand on. */
public final class Queries {
  private Queries() {}

  public static SqlSelect select(
      List<SqlNode> items, @Nullable SqlNode from, @Nullable SqlNode where) {
    SqlParserPos at = items.get(0).getParserPosition();
    return new SqlSelect(
        at,
        null,
        new SqlNodeList(items, at),
        from,
        where,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null);
  }

  public static SqlNode column(String table, String column) {
    return new SqlIdentifier(List.of(table, column), SqlParserPos.ZERO);
  }

  /** A node and all within it, but for what lies inside its subqueries. */
  public static Stream<SqlNode> parts(SqlNode node) {
    List<? extends @Nullable SqlNode> children = List.of();
    if (node instanceof SqlCall call && !call.isA(SqlKind.QUERY)) {
      children = call.getOperandList();
    } else if (node instanceof SqlNodeList list) {
      children = list;
    }
    return Stream.concat(
        Stream.of(node),
        children.stream().filter(Objects::nonNull).flatMap(child -> parts(requireNonNull(child))));
  }

  /** A tree with some names and markers replaced; the function returns others as they are. */
  public static SqlNode replaceLeaves(SqlNode tree, UnaryOperator<SqlNode> replace) {
    return requireNonNull(
        tree.accept(
            new SqlShuttle() {
              @Override
              public SqlNode visit(SqlIdentifier name) {
                return replace.apply(name);
              }

              @Override
              public SqlNode visit(SqlDynamicParam marker) {
                return replace.apply(marker);
              }
            }));
  }

  /** Whether the text of an expression names a column. */
  public static boolean mentions(String expression, String column) {
    return !mentionsOf(expression, column).isEmpty();
  }

  /** The text of an expression over one table, without that table's name before its columns'. */
  public static String unqualified(String expression) {
    String text = expression;
    for (SqlNode part : parts(StatementParser.parseExpression(expression)).toList()) {
      if (part instanceof SqlIdentifier name && !name.isSimple() && !name.isStar()) {
        text = rename(text, Iterables.getLast(name.names), Iterables.getLast(name.names));
      }
    }
    return text;
  }

  /** The text of an expression with a column renamed. */
  public static String rename(String expression, String column, String newName) {
    StringBuilder text = new StringBuilder(expression);
    for (SqlIdentifier name : Lists.reverse(mentionsOf(expression, column))) {
      SqlParserPos at = name.getParserPosition();
      text.replace(
          SqlParserUtil.lineColToIndex(expression, at.getLineNum(), at.getColumnNum()),
          SqlParserUtil.lineColToIndex(expression, at.getEndLineNum(), at.getEndColumnNum()) + 1,
          SqlText.quoted(newName));
    }
    return text.toString();
  }

  private static List<SqlIdentifier> mentionsOf(String expression, String column) {
    return parts(StatementParser.parseExpression(expression))
        .flatMap(
            part ->
                part instanceof SqlIdentifier name && Iterables.getLast(name.names).equals(column)
                    ? Stream.of(name)
                    : Stream.empty())
        .sorted(
            Comparator.comparing((SqlNode name) -> name.getParserPosition().getLineNum())
                .thenComparing(name -> name.getParserPosition().getColumnNum()))
        .toList();
  }
}
