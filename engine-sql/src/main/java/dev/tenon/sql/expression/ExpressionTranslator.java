package dev.tenon.sql.expression;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Call;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.PerEntry;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.cast.Parameter;
import dev.tenon.operators.expression.logic.Comparisons;
import dev.tenon.operators.expression.logic.Logic;
import dev.tenon.sql.function.FunctionOperator;
import dev.tenon.sql.function.KernelCall;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.builtin.StandardOperators;
import dev.tenon.sql.typing.Literals;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;

/** Translates Calcite's row expressions. Constant parts are folded as the kernels are built. */
public final class ExpressionTranslator {
  /** Equal parts become one object, by which two bounds on the same value are recognised. */
  private final Map<RexNode, Expression> translated = new HashMap<>();

  private ExpressionTranslator() {}

  /** An expression of exactly the node's type, in which input reference i is column i. */
  public static Expression translate(RexNode node) {
    return new ExpressionTranslator().visit(node);
  }

  private Expression visit(RexNode node) {
    Expression expression = translated.get(node);
    if (expression == null) {
      Cancellation.poll();
      DataType type = Types.toDataType(node.getType());
      Expression built = build(node, type);
      expression = built.type().equals(type) ? built : Casts.cast(built, type);
      translated.put(node, expression);
    }
    return expression;
  }

  private Expression build(RexNode node, DataType type) {
    if (node instanceof RexInputRef reference) {
      return new ColumnReference(reference.getIndex(), type);
    } else if (node instanceof RexLiteral literal) {
      return Literals.toConstant(literal);
    } else if (node instanceof RexDynamicParam parameter) {
      return new Parameter(parameter.getIndex(), type);

    } else if (node instanceof RexCall call && !(node instanceof RexSubQuery)) {
      Expression built =
          form(call.getOperator()).kernel().apply(new KernelCall(type, operands(call)));
      boolean library = call.getOperator() instanceof FunctionOperator && built instanceof Call;
      return library && RexUtil.isDeterministic(call) ? PerEntry.whereItApplies(built) : built;
    }
    throw TenonException.unsupported("a subquery or an outer column in this place");
  }

  private static ScalarFunction.Form form(SqlOperator operator) {
    if (operator instanceof FunctionOperator own) {
      return own.form();
    }
    ScalarFunction function = StandardOperators.definition(operator);
    if (function == null) {
      throw TenonException.unsupported(operator.getName());
    }
    return function.onlyForm();
  }

  private List<Expression> operands(RexCall call) {
    return switch (call.getKind()) {
      case AND -> gatherLists(call, SqlKind.NOT_EQUALS);
      case OR -> gatherLists(call, SqlKind.EQUALS);
      default -> call.getOperands().stream().map(this::visit).toList();
    };
  }

  /** The operands of AND or OR, with the tests of one value against literals made into a list. */
  private List<Expression> gatherLists(RexCall call, SqlKind test) {
    Map<RexNode, List<Expression>> lists = new HashMap<>();
    List<Supplier<Expression>> operands = new ArrayList<>();
    for (RexNode operand : call.getOperands()) {
      if (operand.isA(test)
          && ((RexCall) operand).getOperands().get(1) instanceof RexLiteral item) {
        RexNode value = ((RexCall) operand).getOperands().get(0);
        List<Expression> items = lists.computeIfAbsent(value, unused -> new ArrayList<>());
        if (items.isEmpty()) {
          operands.add(() -> items.size() == 1 ? visit(operand) : list(test, visit(value), items));
        }
        items.add(visit(item));
      } else {
        operands.add(() -> visit(operand));
      }
    }
    return operands.stream().map(Supplier::get).toList();
  }

  private static Expression list(SqlKind test, Expression value, List<Expression> items) {
    Expression in = Comparisons.in(value, items);
    return test == SqlKind.EQUALS ? in : Logic.not(in);
  }
}
