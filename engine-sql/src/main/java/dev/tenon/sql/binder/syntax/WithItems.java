package dev.tenon.sql.binder.syntax;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.sql.typing.Errors;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.jspecify.annotations.Nullable;

/** Prepares the items of WITH RECURSIVE, which may name themselves and each other in any order. */
public final class WithItems {
  private WithItems() {}

  /** RECURSIVE applies to all items of a WITH, but only those that name themselves recur. */
  public static SqlNode markRecursion(SqlWithItem item) {
    String name = item.name.getSimple();
    boolean recurs = item.recursive.booleanValue() && tables(item.query).contains(name);
    if (recurs
        && (item.query.getKind() != SqlKind.UNION
            || tables(((SqlCall) item.query).operand(0)).contains(name))) {
      throw Errors.unsupported(
          item,
          "a recursive query that is not a first part, UNION [ALL], and a part that reads "
              + name
              + ",");
    }
    item.recursive = SqlLiteral.createBoolean(recurs, item.getParserPosition());
    return item;
  }

  /**
   * The same WITH with each item after those that it reads, since the validator sees only earlier
   * ones.
   */
  public static SqlWith inOrder(SqlWith with) {
    Map<String, SqlWithItem> waiting = new LinkedHashMap<>();
    for (SqlNode node : with.withList) {
      SqlWithItem item = (SqlWithItem) node;
      if (!item.recursive.booleanValue() || waiting.put(item.name.getSimple(), item) != null) {
        return with;
      }
    }
    Set<SqlNode> ordered = new LinkedHashSet<>();
    waiting.values().forEach(item -> place(item, waiting, new HashSet<>(), ordered));
    return new SqlWith(
        with.getParserPosition(),
        new SqlNodeList(ordered, with.withList.getParserPosition()),
        with.body);
  }

  private static void place(
      SqlWithItem item, Map<String, SqlWithItem> items, Set<SqlNode> open, Set<SqlNode> ordered) {
    if (ordered.contains(item)) {
      return;
    } else if (!open.add(item)) {
      throw Errors.unsupported(item, "recursion through several queries of a WITH");
    }
    for (String table : tables(item.query)) {
      SqlWithItem read = items.get(table);
      if (read != null && !read.equals(item)) {
        place(read, items, open, ordered);
      }
    }
    ordered.add(item);
  }

  /** The unqualified names that a query reads from, but for those that a WITH inside it defines. */
  private static Set<String> tables(SqlNode query) {
    Set<String> tables = new LinkedHashSet<>();
    gather(query, Set.of(), tables);
    return tables;
  }

  private static void gather(@Nullable SqlNode node, Set<String> hidden, Set<String> tables) {
    Cancellation.poll();
    if (node instanceof SqlWith with) {
      Set<String> inner = new HashSet<>(hidden);
      List<SqlWithItem> items = with.withList.stream().map(SqlWithItem.class::cast).toList();
      items.stream()
          .filter(item -> item.recursive.booleanValue())
          .forEach(item -> inner.add(item.name.getSimple()));
      for (SqlWithItem item : items) {
        gather(item.query, inner, tables);
        inner.add(item.name.getSimple());
      }
      gather(with.body, inner, tables);
    } else if (node instanceof SqlNodeList list) {
      list.forEach(child -> gather(child, hidden, tables));
    } else if (node instanceof SqlCall call) {
      for (SqlNode source : sources(call)) {
        if (SqlUtil.stripAs(source) instanceof SqlIdentifier name
            && name.isSimple()
            && !hidden.contains(name.getSimple())) {
          tables.add(name.getSimple());
        }
      }
      call.getOperandList().forEach(child -> gather(child, hidden, tables));
    }
  }

  private static List<SqlNode> sources(SqlCall call) {
    if (call instanceof SqlJoin join) {
      return List.of(join.getLeft(), join.getRight());
    } else if (call instanceof SqlSelect select) {
      return Stream.ofNullable(select.getFrom()).toList();
    }
    return call.getKind() == SqlKind.EXPLICIT_TABLE ? call.getOperandList() : List.of();
  }
}
