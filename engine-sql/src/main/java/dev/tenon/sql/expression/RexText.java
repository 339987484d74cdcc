package dev.tenon.sql.expression;

import com.google.common.collect.Lists;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.operators.expression.Constant;
import dev.tenon.sql.function.FunctionOperator;
import dev.tenon.sql.function.Functions;
import dev.tenon.sql.function.builtin.CastFunctions;
import dev.tenon.sql.function.builtin.InValues;
import dev.tenon.sql.function.builtin.TextFamily;
import dev.tenon.sql.typing.Literals;
import dev.tenon.sql.typing.Types;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSyntax;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** Prints row expressions as SQL, for people to read. */
public final class RexText {
  /** A longer list shows only this many items, and how many more it has. */
  private static final int MAX_ITEMS = 8;

  private final List<String> columnNames;

  private RexText(List<String> columnNames) {
    this.columnNames = columnNames;
  }

  public static String describe(RexNode node, List<String> columnNames) {
    return new RexText(columnNames).text(node, 0);
  }

  /** The text, in parentheses if its operator binds less tightly than {@code precedence}. */
  private String text(RexNode node, int precedence) {
    if (node instanceof RexInputRef column && column.getIndex() < columnNames.size()) {
      return columnNames.get(column.getIndex());
    } else if (node instanceof RexLiteral literal) {
      return literal(Literals.toConstant(literal));
    } else if (node instanceof RexDynamicParam parameter) {
      return "?" + (parameter.getIndex() + 1);
    } else if (node instanceof RexFieldAccess access) {
      return "outer." + access.getField().getName();
    } else if (node instanceof RexSubQuery) {
      return "(subquery)";
    }
    if (!(node instanceof RexCall call)) {
      return node.toString();
    }
    if (call.getOperator() instanceof InValues in) {
      String items = join(in.values().size(), i -> literal(in.values().get(i)), ", ");
      return list(call.getOperands().get(0), items, precedence);
    } else if (isList(call)) {
      String items = join(Lists.transform(call.getOperands(), each -> operand(each, 1)), ", ", 0);
      return list(operand(call.getOperands().get(0), 0), items, precedence);
    } else {
      return syntax(call).getLeftPrec() < precedence ? "(" + call(call) + ")" : call(call);
    }
  }

  /** An operator that is written as a call's is: itself, unless a function stands for a symbol. */
  private static SqlOperator syntax(RexCall call) {
    SqlOperator operator = call.getOperator();
    if (Functions.is(operator, TextFamily.ILIKE)) {
      return SqlStdOperatorTable.LIKE;
    }
    boolean symbol =
        operator instanceof FunctionOperator
            && !Character.isJavaIdentifierStart(operator.getName().charAt(0));
    return symbol ? SqlStdOperatorTable.CONCAT : operator;
  }

  private String call(RexCall call) {
    SqlOperator operator = syntax(call);
    List<RexNode> operands = call.getOperands();
    String name = call.getOperator().getName();
    int inner = operator.getLeftPrec() + 1;
    if (call.isA(SqlKind.CAST)
        && operands.get(0) instanceof RexLiteral
        && !Types.hasLiterals(Types.toDataType(call.getType()))) {
      return Types.toDataType(call.getType()) + " " + text(operands.get(0), 0);
    } else if (call.isA(SqlKind.CAST) || Functions.is(operator, CastFunctions.ASSIGN)) {
      return "CAST(" + text(operands.get(0), 0) + " AS " + Types.toDataType(call.getType()) + ")";
    } else if (call.isA(SqlKind.CASE)) {
      StringBuilder choice = new StringBuilder("CASE");
      for (int i = 0; i < operands.size(); i++) {
        choice.append(i == operands.size() - 1 ? " ELSE " : i % 2 == 0 ? " WHEN " : " THEN ");
        choice.append(text(operands.get(i), 0));
      }
      return choice + " END";
    } else if (name.equals("EXTRACT") && operands.get(0) instanceof RexLiteral field) {
      return "EXTRACT("
          + field.getValueAs(String.class)
          + " FROM "
          + text(operands.get(1), 0)
          + ")";
    } else if (operator instanceof SqlFunction) {
      return name.toLowerCase(Locale.ROOT) + "(" + join(operands, ", ", 0) + ")";
    } else if (operator.getSyntax() == SqlSyntax.POSTFIX) {
      return text(operands.get(0), inner) + " " + name;
    } else if (operands.size() == 1) {
      return name
          + (call.isA(SqlKind.NOT)
              ? " (" + text(operands.get(0), 0) + ")"
              : text(operands.get(0), inner));
    } else if (operator.getKind() == SqlKind.LIKE && operands.size() == 3) {
      return join(operands.subList(0, 2), " " + name + " ", inner)
          + " ESCAPE "
          + text(operands.get(2), inner);
    }
    return text(operands.get(0), operator.getLeftPrec())
        + " "
        + name
        + " "
        + join(operands.subList(1, operands.size()), " " + name + " ", inner);
  }

  private static boolean isList(RexCall call) {
    List<RexNode> tests = call.getOperands();
    return call.isA(SqlKind.OR)
        && tests.stream()
            .allMatch(
                test ->
                    test.isA(SqlKind.EQUALS) && operand(test, 0).equals(operand(tests.get(0), 0)));
  }

  private static RexNode operand(RexNode call, int index) {
    return ((RexCall) call).getOperands().get(index);
  }

  private String list(RexNode tested, String items, int precedence) {
    String in = text(tested, SqlStdOperatorTable.IN.getRightPrec()) + " IN (" + items + ")";
    return precedence > SqlStdOperatorTable.IN.getLeftPrec() ? "(" + in + ")" : in;
  }

  private String join(List<RexNode> nodes, String separator, int precedence) {
    return join(nodes.size(), i -> text(nodes.get(i), precedence), separator);
  }

  private static String join(int count, IntFunction<String> item, String separator) {
    String shown =
        IntStream.range(0, Math.min(count, MAX_ITEMS))
            .mapToObj(item)
            .collect(Collectors.joining(separator));
    int hidden = count - MAX_ITEMS;
    return hidden > 0 ? shown + separator + "... " + hidden + " more" : shown;
  }

  private static String literal(Constant constant) {
    Object value = constant.value();
    if (value == null) {
      return "NULL";
    }
    String text = ValueFormatter.format(value);
    return switch (constant.type().kind()) {
      case BOOLEAN -> text.toUpperCase(Locale.ROOT);
      case CHAR, VARCHAR -> "'" + text.replace("'", "''") + "'";
      case DATE, TIMESTAMP -> constant.type() + " '" + text + "'";

      default -> text;
    };
  }
}
