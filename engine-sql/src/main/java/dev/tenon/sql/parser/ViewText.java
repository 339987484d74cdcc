package dev.tenon.sql.parser;

import com.google.common.base.Ascii;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.parser.SqlParserUtil;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a view's meaning when a relation that it reads gains columns. A view is stored as text, in
 * which a new column could be taken up by a star, by NATURAL JOIN, or by a name that meant another
 * column. Wherever that is so, the relation {@code t} becomes {@code (SELECT a, b FROM t) AS t}.
 */
public final class ViewText {
  private static final String SCHEMA = "public";

  private final String sql;
  private final String relation;
  private final List<String> columns;
  private final List<SqlIdentifier> names = new ArrayList<>();
  private final List<Reference> references = new ArrayList<>();
  private final List<SqlNode> testedForExistence = new ArrayList<>();

  /**
   * A place where the view reads the relation.
   *
   * @param select the query in whose FROM it stands; null for {@code TABLE t}
   * @param alias the call that gives it an alias, if it has one
   */
  private record Reference(SqlNode node, @Nullable SqlSelect select, @Nullable SqlCall alias) {}

  private record Edit(int from, int to, String text) {}

  private ViewText(String sql, String relation, List<String> columns) {
    this.sql = sql;
    this.relation = relation;
    this.columns = columns;
  }

  /** A view's query, changed if need be so that it sees only the columns that a relation had. */
  public static String hideNewColumns(
      String sql, String relation, List<String> columns, Collection<String> added) {
    ViewText view = new ViewText(sql, relation, columns);
    view.visit(((SqlStatement.Query) StatementParser.parse(sql)).query(), false);
    return view.edited(
        view.names.stream().anyMatch(name -> name.isSimple() && added.contains(name.getSimple())));
  }

  /** Notes every name and reference. The relation is shadowed where a WITH query has its name. */
  private void visit(@Nullable SqlNode node, boolean shadowed) {
    if (node instanceof SqlIdentifier name) {
      names.add(name);
    } else if (node instanceof SqlNodeList list) {
      list.forEach(item -> visit(item, shadowed));
    } else if (node instanceof SqlWith with) {
      Iterable<SqlWithItem> items = Iterables.filter(with.withList, SqlWithItem.class);
      boolean hidden =
          shadowed
              || (Iterables.any(items, item -> item.recursive.booleanValue())
                  && Iterables.any(items, item -> item.name.getSimple().equals(relation)));
      for (SqlWithItem item : items) {
        visit(item.query, hidden);
        hidden |= item.name.getSimple().equals(relation);
      }
      visit(with.body, hidden);
    } else if (node instanceof SqlCall call) {
      if (call instanceof SqlSelect select) {
        visitFrom(select.getFrom(), select, null, shadowed);
      } else if (call.getKind() == SqlKind.EXISTS) {
        testedForExistence.add(call.operand(0));
      } else if (call.getKind() == SqlKind.EXPLICIT_TABLE
          && isRelation(call.operand(0), shadowed)) {
        references.add(new Reference(call, null, null));
      }
      call.getOperandList().forEach(operand -> visit(operand, shadowed));
    }
  }

  private void visitFrom(
      @Nullable SqlNode from, SqlSelect select, @Nullable SqlCall alias, boolean shadowed) {
    if (from instanceof SqlJoin join) {
      visitFrom(join.getLeft(), select, null, shadowed);
      visitFrom(join.getRight(), select, null, shadowed);
    } else if (from instanceof SqlCall call && call.getKind() == SqlKind.AS) {
      visitFrom(call.operand(0), select, call, shadowed);
    } else if (from != null && isRelation(from, shadowed)) {
      references.add(new Reference(from, select, alias));
    }
  }

  private boolean isRelation(SqlNode node, boolean shadowed) {
    return node instanceof SqlIdentifier name
        && (name.names.equals(List.of(SCHEMA, relation))
            || (!shadowed && name.names.equals(List.of(relation))));
  }

  private String edited(boolean usesNewName) {
    List<Edit> edits = new ArrayList<>();
    String query = "SELECT " + SqlText.names(columns) + " FROM ";
    for (Reference reference : references) {
      SqlSelect select = reference.select();
      if (select == null) {
        SqlNode name = ((SqlCall) reference.node()).operand(0);
        // The parser gives the word TABLE no position.
        int word = Ascii.toUpperCase(sql).lastIndexOf("TABLE", start(name.getParserPosition()) - 1);
        edits.add(new Edit(word, end(name.getParserPosition()), query + textOf(name)));
      } else if (takesEveryColumn(reference, select)
          || (usesNewName && !onlyListsColumns(select))) {
        String subquery = "(" + query + textOf(reference.node()) + ")";
        edits.add(
            replace(
                reference.node(),
                reference.alias() == null ? subquery + " AS " + SqlText.name(relation) : subquery));
      }
    }
    if (edits.isEmpty()) {
      return sql;
    }
    for (SqlIdentifier name : names) {
      // A subquery is in no schema.
      if (name.names.size() == 3 && name.names.subList(0, 2).equals(List.of(SCHEMA, relation))) {
        edits.add(
            replace(
                name,
                SqlText.name(relation)
                    + "."
                    + (name.isStar() ? "*" : SqlText.name(name.names.get(2)))));
      }
    }
    edits.sort(Comparator.comparingInt(Edit::from).reversed());
    StringBuilder text = new StringBuilder(sql);
    edits.forEach(edit -> text.replace(edit.from(), edit.to(), edit.text()));
    return text.toString();
  }

  private boolean takesEveryColumn(Reference reference, SqlSelect select) {
    SqlCall alias = reference.alias();
    String known = alias == null ? relation : alias.<SqlIdentifier>operand(1).getSimple();
    boolean starred =
        select.getSelectList().stream()
            .anyMatch(
                item ->
                    item instanceof SqlIdentifier star
                        && star.isStar()
                        && (star.names.size() == 1
                            || star.names.get(star.names.size() - 2).equals(known)));
    return (starred && !testedForExistence.contains(select))
        || (alias != null && alias.operandCount() > 2)
        || hasNaturalJoin(select.getFrom());
  }

  private static boolean hasNaturalJoin(@Nullable SqlNode from) {
    return from instanceof SqlJoin join
        && (join.isNatural() || hasNaturalJoin(join.getLeft()) || hasNaturalJoin(join.getRight()));
  }

  /** Whether a query is like the ones that this class writes, which no new column can affect. */
  private boolean onlyListsColumns(SqlSelect select) {
    return select.getFrom() instanceof SqlIdentifier
        && select.getWhere() == null
        && select.getGroup() == null
        && select.getSelectList().stream()
            .allMatch(
                item ->
                    item instanceof SqlIdentifier name
                        && name.isSimple()
                        && columns.contains(name.getSimple()));
  }

  private Edit replace(SqlNode node, String text) {
    SqlParserPos at = node.getParserPosition();
    return new Edit(start(at), end(at), text);
  }

  private String textOf(SqlNode node) {
    return sql.substring(start(node.getParserPosition()), end(node.getParserPosition()));
  }

  private int start(SqlParserPos at) {
    return SqlParserUtil.lineColToIndex(sql, at.getLineNum(), at.getColumnNum());
  }

  private int end(SqlParserPos at) {
    return SqlParserUtil.lineColToIndex(sql, at.getEndLineNum(), at.getEndColumnNum()) + 1;
  }
}
