package dev.tenon.sql.binder;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Constant;
import dev.tenon.sql.binder.relation.TableFunction;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.Literals;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlUtil;

/** Calls of table functions, each of which becomes a table that only its statement can see. */
final class TableCalls {
  private TableCalls() {}

  /** The name by which the validator finds the call's rows. */
  static SqlIdentifier resolve(SqlCall call, Catalog catalog) {
    String name = call.getOperator().getName().toLowerCase(Locale.ROOT);
    List<Constant> positional = new ArrayList<>();
    Map<String, Constant> named = new LinkedHashMap<>();
    for (SqlNode argument : call.getOperandList()) {
      int nameAt = argument.getKind() == SqlKind.ARGUMENT_ASSIGNMENT ? 1 : 0;
      if (argument.isA(Set.of(SqlKind.ARGUMENT_ASSIGNMENT, SqlKind.EQUALS))
          && ((SqlCall) argument).operand(nameAt) instanceof SqlIdentifier key) {
        String label = key.toString().toLowerCase(Locale.ROOT);
        if (named.put(label, constant(name, ((SqlCall) argument).operand(1 - nameAt))) != null) {
          throw Errors.at(argument, SqlState.SYNTAX_ERROR, name + " is given " + label + " twice");
        }
      } else {
        positional.add(constant(name, argument));
      }
    }
    TableFunction.Arguments arguments = new TableFunction.Arguments(positional, named);
    return new SqlIdentifier(
        Errors.locate(call, () -> catalog.call(name, arguments)), call.getParserPosition());
  }

  private static Constant constant(String function, SqlNode argument) {
    if (SqlUtil.isNullLiteral(argument, false)) {
      return new Constant(DataType.VARCHAR, null);
    } else if (!Literals.isValue(argument)) {
      throw Errors.unsupported(argument, "an argument of " + function + " that is not a literal");
    }
    return Errors.locate(argument, () -> Literals.toConstant((SqlLiteral) argument));
  }
}
