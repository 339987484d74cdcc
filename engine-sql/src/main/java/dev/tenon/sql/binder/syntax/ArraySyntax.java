package dev.tenon.sql.binder.syntax;

import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.typing.Errors;
import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCollectionTypeNameSpec;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlUnresolvedFunction;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.fun.SqlCase;
import org.apache.calcite.sql.fun.SqlQuantifyOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/**
 * Writes the uses of arrays without them, since no value has such a type. {@code ARRAY[...]} is a
 * list of expressions. A list that is bound to a parameter arrives as a JSON array of texts, under
 * a cast that gives their type.
 */
public final class ArraySyntax {
  private ArraySyntax() {}

  /** What stands for a parsed call, or null if it has nothing to do with arrays. */
  public static @Nullable SqlNode expand(SqlCall call) {
    SqlParserPos at = call.getParserPosition();
    if (call.getOperator() instanceof SqlUnresolvedFunction
        && call.getOperator().getName().equals("unnest")) {
      if (call.operandCount() != 1) {
        throw Errors.unsupported(call, "unnest of anything but one list");
      }
      return element(call.operand(0));
    } else if (call.getOperator() instanceof SqlQuantifyOperator
        && call.operand(1) instanceof SqlNodeList items
        && items.size() == 1
        && elementType(items.get(0)) != null) {
      List<SqlNode> listed = listed(items.get(0));
      return call.getOperator()
          .createCall(
              at,
              call.operand(0),
              listed != null
                  ? SqlNodeList.of(
                      SqlStdOperatorTable.ARRAY_VALUE_CONSTRUCTOR.createCall(at, listed))
                  : Queries.select(List.of(element(items.get(0))), null, null));
    }
    return null;
  }

  /** The type of the elements, if a node is a cast to an array. */
  private static @Nullable SqlDataTypeSpec elementType(SqlNode node) {
    return node instanceof SqlCall cast
            && cast.getKind() == SqlKind.CAST
            && cast.operand(1) instanceof SqlDataTypeSpec type
            && type.getTypeNameSpec() instanceof SqlCollectionTypeNameSpec array
        ? new SqlDataTypeSpec(array.getElementTypeName(), type.getParserPosition())
        : null;
  }

  /** The elements of {@code ARRAY[...]}, under any casts around it; null for anything else. */
  private static @Nullable List<SqlNode> listed(SqlNode array) {
    SqlDataTypeSpec type = elementType(array);
    if (type == null) {
      return array.getKind() == SqlKind.ARRAY_VALUE_CONSTRUCTOR
          ? ((SqlCall) array).getOperandList()
          : null;
    }
    List<SqlNode> inner = listed(((SqlCall) array).operand(0));
    return inner == null ? null : inner.stream().map(item -> cast(item, type)).toList();
  }

  private static SqlNode cast(SqlNode value, SqlDataTypeSpec type) {
    return SqlStdOperatorTable.CAST.createCall(value.getParserPosition(), value, type);
  }

  /** An expression that gives a row for each element. */
  private static SqlNode element(SqlNode array) {
    SqlParserPos at = array.getParserPosition();
    SqlDataTypeSpec type = elementType(array);
    List<SqlNode> listed = listed(array);
    if (listed != null) {
      SqlNodeList tests = new SqlNodeList(at);
      while (tests.size() < listed.size()) {
        SqlNode position = named("generate_series", at, number(1, at), number(listed.size(), at));
        tests.add(
            SqlStdOperatorTable.EQUALS.createCall(at, position, number(tests.size() + 1, at)));
      }
      return listed.isEmpty()
          ? named("generate_series", at, number(1, at), number(0, at))
          : new SqlCase(at, null, tests, new SqlNodeList(listed, at), SqlLiteral.createNull(at));
    } else if (type != null) {
      return cast(element(((SqlCall) array).operand(0)), type);
    } else if (array instanceof SqlDynamicParam || SqlUtil.isNullLiteral(array, false)) {
      return named("json_array_elements_text", at, array);
    }
    throw Errors.unsupported(
        array, "an array other than ARRAY[...] or a parameter from createArrayOf");
  }

  private static SqlNode number(int value, SqlParserPos at) {
    return SqlLiteral.createExactNumeric(Integer.toString(value), at);
  }

  private static SqlNode named(String function, SqlParserPos at, SqlNode... operands) {
    return new SqlUnresolvedFunction(
            new SqlIdentifier(function, at),
            null,
            null,
            null,
            null,
            SqlFunctionCategory.USER_DEFINED_FUNCTION)
        .createCall(at, operands);
  }
}
