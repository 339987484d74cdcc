package dev.tenon.sql.parser.stored;

import com.google.common.base.Ascii;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.storage.catalog.QualifiedName;
import java.util.Collection;
import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelect;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a view's meaning when a relation that it reads gains columns. A view is stored as text, in
 * which a new column could be taken up by a star, by NATURAL JOIN, or by a name that meant another
 * column. Wherever that is so, the relation {@code t} becomes {@code (SELECT a, b FROM t) AS t}.
 */
public final class ViewText {
  private final String sql;
  private final QualifiedName relation;
  private final List<String> columns;
  private final TableReferences found;

  private ViewText(String sql, QualifiedName relation, List<String> columns) {
    this.sql = sql;
    this.relation = relation;
    this.columns = columns;
    this.found = TableReferences.inQuery(sql);
  }

  /** A view's query, changed if need be so that it sees only the columns that a relation had. */
  public static String hideNewColumns(
      String sql, QualifiedName relation, List<String> columns, Collection<String> added) {
    ViewText view = new ViewText(sql, relation, columns);
    return view.edited(
        view.found.names.stream()
            .anyMatch(name -> name.isSimple() && added.contains(name.getSimple())));
  }

  private String edited(boolean usesNewName) {
    TextEdits edits = new TextEdits(sql);
    String query = "SELECT " + SqlText.names(columns) + " FROM ";
    String bare = SqlText.name(relation.name());
    for (TableReferences.Reference reference : found.references) {
      SqlIdentifier name = reference.name();
      SqlSelect select = reference.select();
      if (!StoredNames.meaning(name).equals(relation)) {
        continue;
      }
      if (select == null) {
        // The parser gives the word TABLE no position.
        int word = Ascii.toUpperCase(sql).lastIndexOf("TABLE", edits.start(name) - 1);
        edits.replace(word, edits.end(name), query + edits.textOf(name));
      } else if (takesEveryColumn(reference, select)
          || (usesNewName && !onlyListsColumns(select))) {
        String subquery = "(" + query + edits.textOf(name) + ")";
        edits.replace(name, reference.alias() == null ? subquery + " AS " + bare : subquery);
      }
    }
    if (edits.isEmpty()) {
      return sql;
    }
    for (SqlIdentifier name : found.names) {
      // A subquery is in no schema.
      if (name.names.size() == 3
          && name.names.subList(0, 2).equals(List.of(relation.schema(), relation.name()))) {
        edits.replace(name, bare + "." + (name.isStar() ? "*" : SqlText.name(name.names.get(2))));
      }
    }
    return edits.result();
  }

  private boolean takesEveryColumn(TableReferences.Reference reference, SqlSelect select) {
    SqlCall alias = reference.alias();
    String known = alias == null ? relation.name() : alias.<SqlIdentifier>operand(1).getSimple();
    boolean starred =
        select.getSelectList().stream()
            .anyMatch(
                item ->
                    item instanceof SqlIdentifier star
                        && star.isStar()
                        && (star.names.size() == 1
                            || star.names.get(star.names.size() - 2).equals(known)));
    return (starred && !found.testedForExistence.contains(select))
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
}
