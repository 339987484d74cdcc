package dev.tenon.sql.function.builtin;

import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.logic.Conditionals;
import dev.tenon.sql.function.CallSyntax;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import java.util.List;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.fun.SqlCase;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** The functions that choose among values. */
public final class ConditionalFamily implements FunctionFamily {

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        StandardOperators.of(SqlKind.COALESCE),
        CastFunctions.TRY_CAST,
        scalar("nullif")
            .with(Nulls.POSSIBLE)
            .with(ScalarFunction.Trait.REPEATS_OPERANDS)
            .form(
                ConditionalFamily::nullIfTypes,
                call -> Conditionals.nullIf(call.type(), call.at(0), call.at(1))),
        extreme("greatest", true),
        extreme("least", false),
        scalar("if", "iif")
            .rewrittenBy(call -> call.size() == 3 ? choice(call, call.operand(0)) : null),
        scalar("nvl2")
            .rewrittenBy(
                call ->
                    call.size() == 3
                        ? choice(call, call.call(SqlStdOperatorTable.IS_NOT_NULL, call.operand(0)))
                        : null));
  }

  private static Signature nullIfTypes(CallTypes call) {
    call.checkCount(2, 2);
    List<DataType> operands = call.compared().operands();
    return new Signature(operands, operands.get(0));
  }

  private static ScalarFunction extreme(String name, boolean greatest) {
    return scalar(name)
        .with(Nulls.IF_ALL)
        .form(
            CallTypes::oneOf, call -> Conditionals.extreme(call.type(), greatest, call.operands()));
  }

  private static SqlNode choice(CallSyntax call, SqlNode condition) {
    return new SqlCase(
        call.at(),
        null,
        SqlNodeList.of(condition),
        SqlNodeList.of(call.operand(1)),
        call.operand(2));
  }
}
