package dev.tenon.sql.function;

import dev.tenon.core.type.DataType;
import dev.tenon.sql.typing.Types;
import java.util.List;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;

/** A call as it was written, for a function that rewrites it before it is typed. */
public record CallSyntax(List<SqlNode> operands, SqlParserPos at, FunctionRegistry functions) {
  public int size() {
    return operands.size();
  }

  public SqlNode operand(int index) {
    return operands.get(index);
  }

  /** A call of the built-in function with this name. */
  public SqlNode call(String name, SqlNode... arguments) {
    return call(functions.builtIn(name), arguments);
  }

  public SqlNode call(ScalarFunction function, SqlNode... arguments) {
    return call(function.operator(), arguments);
  }

  public SqlNode call(SqlOperator operator, SqlNode... arguments) {
    return operator.createCall(at, arguments);
  }

  public SqlNode text(String text) {
    return SqlLiteral.createCharString(text, at);
  }

  public SqlNode cast(SqlNode value, DataType type) {
    return call(SqlStdOperatorTable.CAST, value, Types.toSpec(type, at));
  }

  public SqlNode not(boolean negated, SqlNode test) {
    return negated ? call(SqlStdOperatorTable.NOT, test) : test;
  }
}
