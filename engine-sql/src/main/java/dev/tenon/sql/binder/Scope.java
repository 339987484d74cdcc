package dev.tenon.sql.binder;

import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.sql.typing.Errors;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/**
 * The row that a clause is computed over, and the names that it and the enclosing queries offer.
 */
final class Scope {

  private final @Nullable Scope outer;
  private final Source source;

  /** Once the rows are grouped: what stands for each column of the source that is a key. */
  private final @Nullable Map<RexNode, RexNode> keys;

  /** A column's table, which is empty if it has no alias, and its own name. */
  record Name(String table, String column) {
    SqlIdentifier identifier() {
      return new SqlIdentifier(List.of(table, column), SqlParserPos.ZERO);
    }
  }

  /**
   * The rows of a FROM clause, or of a part of one.
   *
   * @param merged what each name in a USING stands for when it has no table
   */
  record Source(BoundRows rows, List<Name> names, Map<String, SqlNode> merged) {
    /** What a name with no table stands for, if it is here. */
    @Nullable SqlNode find(String column, SqlNode place) {
      if (merged.containsKey(column)) {
        return merged.get(column);
      }
      List<Name> found = names.stream().filter(name -> name.column.equals(column)).toList();
      if (found.size() > 1) {
        throw Errors.at(
            place,
            SqlState.AMBIGUOUS_COLUMN,
            "column " + column + " is ambiguous; name its table too");
      }
      return found.isEmpty() ? null : found.get(0).identifier();
    }
  }

  Scope(@Nullable Scope outer, Source source) {
    this(outer, source, null);
  }

  private Scope(@Nullable Scope outer, Source source, @Nullable Map<RexNode, RexNode> keys) {
    this.outer = outer;
    this.source = source;
    this.keys = keys;
  }

  /** The same names after grouping, when only those that are keys may be used. */
  Scope grouped(List<RexNode> keyValues, List<RexNode> keyColumns) {
    Map<RexNode, RexNode> byValue = new HashMap<>();
    for (int i = 0; i < keyValues.size(); i++) {
      byValue.putIfAbsent(keyValues.get(i), keyColumns.get(i));
    }
    return new Scope(outer, source, byValue);
  }

  Source source() {
    return source;
  }

  /** The qualified form of a name, or the expression that it stands for. */
  SqlNode qualify(SqlIdentifier name) {
    for (Scope scope = this; name.isSimple() && scope != null; scope = scope.outer) {
      SqlNode found = scope.source.find(name.getSimple(), name);
      if (found != null) {
        return found;
      }
    }
    return name;
  }

  /** Takes a qualified name. */
  RexNode column(SqlIdentifier identifier) {
    List<String> parts = identifier.names;
    Name name =
        new Name(parts.size() < 2 ? "" : parts.get(parts.size() - 2), Iterables.getLast(parts));
    for (Scope scope = this; scope != null; scope = scope.outer) {
      int index = scope.source.names.indexOf(name);
      if (index < 0) {
        continue;
      }
      RexNode own = scope.source.rows.values().get(index);
      RexNode value = scope.keys == null ? own : scope.keys.get(own);
      if (value == null) {
        throw Errors.at(
            identifier,
            SqlState.GROUPING_ERROR,
            "column " + identifier + " must be in GROUP BY or inside an aggregate");
      }
      return value;
    }
    throw Errors.at(
        identifier, SqlState.UNDEFINED_COLUMN, "column " + identifier + " does not exist");
  }
}
