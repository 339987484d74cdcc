package dev.tenon.sql.typing;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlWith;
import org.jspecify.annotations.Nullable;

/** Names result columns as PostgreSQL does. */
public final class Labels {
  private static final String UNNAMED = "?column?";
  private static final String GENERATED = "EXPR$";

  private Labels() {}

  /** The label of an item of a select list, as parsed. */
  public static String of(SqlNode item) {
    if (item instanceof SqlIdentifier name) {
      return Iterables.getLast(name.names);
    }
    if (!(item instanceof SqlCall call)) {
      return UNNAMED;
    }
    return switch (call.getKind()) {
      case AS -> of(call.operand(1));
      case FILTER, OVER, WITHIN_GROUP, IGNORE_NULLS, RESPECT_NULLS -> of(call.operand(0));
      case ORDER_BY -> of(call.operand(0));
      case SELECT -> of(((SqlSelect) call).getSelectList().get(0));
      case CAST -> {
        String inner = of(call.operand(0));
        yield inner.equals(UNNAMED) && call.operand(1) instanceof SqlDataTypeSpec type
            ? type.getTypeName().toString().toLowerCase(Locale.ROOT)
            : inner;
      }
      case CASE, EXISTS -> call.getKind().lowerName;
      default ->
          call.getOperator() instanceof SqlFunction
              ? call.getOperator().getName().toLowerCase(Locale.ROOT)
              : UNNAMED;
    };
  }

  /**
   * The labels of a query's result.
   *
   * @param query as parsed
   * @param names Calcite's, which number the unnamed columns and the repeats that a star brings
   */
  public static List<String> of(SqlNode query, List<String> names) {
    SqlSelect select = firstSelect(query);
    List<SqlNode> items = select == null ? List.of() : select.getSelectList();
    int firstStar = Iterables.indexOf(items, Labels::isStar);
    int afterStars = Iterables.indexOf(Lists.reverse(items), Labels::isStar);
    List<String> labels = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      int fromEnd = names.size() - i;
      if (select == null) {
        labels.add(name.startsWith(GENERATED) ? "column" + (i + 1) : name);
      } else if (firstStar < 0 || i < firstStar) {
        labels.add(of(items.get(i)));
      } else if (fromEnd <= afterStars) {
        labels.add(of(items.get(items.size() - fromEnd)));
      } else {
        labels.add(name.startsWith(GENERATED) ? UNNAMED : name);
      }
    }
    return labels;
  }

  /** Whether an item's alias is one that the validator made up. */
  public static boolean isGenerated(SqlNode item) {
    return of(item).startsWith(GENERATED);
  }

  public static boolean isStar(SqlNode item) {
    return item instanceof SqlIdentifier name && name.isStar();
  }

  /** The SELECT that names a query's columns, or null if there is none. */
  public static @Nullable SqlSelect firstSelect(SqlNode query) {
    return switch (query.getKind()) {
      case SELECT -> (SqlSelect) query;
      case WITH -> firstSelect(((SqlWith) query).body);
      case ORDER_BY, UNION, INTERSECT, EXCEPT -> firstSelect(((SqlCall) query).operand(0));
      default -> null;
    };
  }
}
