package dev.tenon.sql.parser.stored;

import com.google.common.collect.Iterables;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.jspecify.annotations.Nullable;

/** Finds where a query names tables and views, as opposed to its own WITH queries. */
final class TableReferences {
  final List<Reference> references = new ArrayList<>();

  /** Every name in the query, whatever it stands for. */
  final List<SqlIdentifier> names = new ArrayList<>();

  final List<SqlNode> testedForExistence = new ArrayList<>();
  final List<SqlCall> calls = new ArrayList<>();

  /**
   * A place where the query reads a relation.
   *
   * @param select the query in whose FROM it stands; null for {@code TABLE t}
   * @param alias the call that gives it an alias, if it has one
   */
  record Reference(SqlIdentifier name, @Nullable SqlSelect select, @Nullable SqlCall alias) {}

  TableReferences(SqlNode tree) {
    visit(tree, Set.of());
  }

  static TableReferences inQuery(String sql) {
    return new TableReferences(((SqlStatement.Query) StatementParser.parse(sql)).query());
  }

  /** Takes the names of the WITH queries that are in sight. */
  private void visit(@Nullable SqlNode node, Set<String> shadowed) {
    if (node instanceof SqlIdentifier name) {
      names.add(name);
    } else if (node instanceof SqlNodeList list) {
      list.forEach(item -> visit(item, shadowed));
    } else if (node instanceof SqlWith with) {
      Iterable<SqlWithItem> items = Iterables.filter(with.withList, SqlWithItem.class);
      Set<String> hidden = new HashSet<>(shadowed);
      if (Iterables.any(items, item -> item.recursive.booleanValue())) {
        items.forEach(item -> hidden.add(item.name.getSimple()));
      }
      for (SqlWithItem item : items) {
        visit(item.query, hidden);
        hidden.add(item.name.getSimple());
      }
      visit(with.body, hidden);
    } else if (node instanceof SqlCall call) {
      calls.add(call);
      if (call instanceof SqlSelect select) {
        visitFrom(select.getFrom(), select, null, shadowed);
      } else if (call.getKind() == SqlKind.EXISTS) {
        testedForExistence.add(call.operand(0));
      } else if (call.getKind() == SqlKind.EXPLICIT_TABLE) {
        visitFrom(call.operand(0), null, null, shadowed);
      }
      call.getOperandList().forEach(operand -> visit(operand, shadowed));
    }
  }

  private void visitFrom(
      @Nullable SqlNode from,
      @Nullable SqlSelect select,
      @Nullable SqlCall alias,
      Set<String> shadowed) {
    if (from instanceof SqlJoin join) {
      visitFrom(join.getLeft(), select, null, shadowed);
      visitFrom(join.getRight(), select, null, shadowed);
    } else if (from instanceof SqlCall call && call.isA(Set.of(SqlKind.AS, SqlKind.TABLE_REF))) {
      visitFrom(call.operand(0), select, call.getKind() == SqlKind.AS ? call : alias, shadowed);
    } else if (from instanceof SqlIdentifier name
        && !(name.isSimple() && shadowed.contains(name.getSimple()))) {
      references.add(new Reference(name, select, alias));
    }
  }
}
