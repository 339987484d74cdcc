package dev.tenon.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.expressions.Cast;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.connector.expressions.GeneralScalarExpression;
import org.apache.spark.sql.connector.expressions.Literal;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.aggregate.Count;
import org.apache.spark.sql.connector.expressions.aggregate.CountStar;
import org.apache.spark.sql.connector.expressions.aggregate.Max;
import org.apache.spark.sql.connector.expressions.aggregate.Min;
import org.apache.spark.sql.connector.expressions.aggregate.Sum;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;

/**
 * Writes as SQL the expressions that are known to mean in Tenon what they do in Spark. Spark
 * computes any other itself.
 *
 * <p>Spark does not say what type a column has, only that an operator's operands have been cast to
 * one type. So an operator whose meaning depends on that type is pushed only where a literal or a
 * cast shows it. AVG never is: it gives a DOUBLE for integers there, and a DECIMAL here.
 */
final class Pushdown {
  private static final List<DataType> INTEGERS =
      List.of(DataTypes.ShortType, DataTypes.IntegerType, DataTypes.LongType);

  private Pushdown() {}

  static Optional<String> sql(Expression expression) {
    if (expression instanceof Literal<?> literal) {
      return Literals.sql(literal);
    } else if (expression instanceof NamedReference column) {
      String[] names = column.fieldNames();
      return names.length == 1 ? Optional.of(quoted(names[0])) : Optional.empty();
    } else if (expression instanceof Cast cast) {
      return exactTarget(cast)
          .flatMap(
              type -> sql(cast.expression()).map(value -> "CAST(" + value + " AS " + type + ")"));
    } else if (expression instanceof GeneralScalarExpression call) {
      return call(call);
    } else if (expression instanceof CountStar) {
      return Optional.of("COUNT(*)");
    } else if (expression instanceof Count count) {
      return aggregate("COUNT", count.isDistinct(), count.column());
    } else if (expression instanceof Sum sum) {
      return aggregate("SUM", sum.isDistinct(), sum.column());
    } else if (expression instanceof Min min) {
      return aggregate("MIN", false, min.column());
    } else if (expression instanceof Max max) {
      return aggregate("MAX", false, max.column());
    }
    return Optional.empty();
  }

  static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  private static Optional<String> aggregate(String name, boolean distinct, Expression argument) {
    return sql(argument).map(value -> name + (distinct ? "(DISTINCT " : "(") + value + ")");
  }

  /** The type that a cast leads to, if it only widens a number. Others round in different ways. */
  private static Optional<String> exactTarget(Cast cast) {
    DataType from = cast.expressionDataType();
    DataType to = cast.dataType();
    int rank = INTEGERS.indexOf(from);
    if (to instanceof DecimalType decimal && decimal.isWiderThan(from)) {
      return Optional.of("DECIMAL(" + decimal.precision() + "," + decimal.scale() + ")");
    } else if (to.equals(DataTypes.DoubleType) && (rank >= 0 || from.equals(DataTypes.FloatType))) {
      return Optional.of("DOUBLE");
    }
    return rank >= 0 && INTEGERS.indexOf(to) >= rank ? Optional.of(to.sql()) : Optional.empty();
  }

  private static Optional<String> call(GeneralScalarExpression call) {
    String name = call.name();
    Expression[] operands = call.children();
    Function<List<String>, String> infix =
        sql -> "(" + sql.get(0) + " " + name + " " + sql.get(1) + ")";
    return switch (name) {
      case "=", "<>", "<", "<=", ">", ">=", "AND", "OR" -> write(operands, infix);
      case "+", "-", "*", "%" ->
          operands.length == 2 && isInteger(call) ? write(operands, infix) : Optional.empty();
      case "<=>" ->
          write(operands, sql -> "(" + sql.get(0) + " IS NOT DISTINCT FROM " + sql.get(1) + ")");
      case "NOT" -> write(operands, sql -> "(NOT " + sql.get(0) + ")");
      case "IS_NULL" -> write(operands, sql -> "(" + sql.get(0) + " IS NULL)");
      case "IS_NOT_NULL" -> write(operands, sql -> "(" + sql.get(0) + " IS NOT NULL)");
      case "BOOLEAN_EXPRESSION" -> sql(operands[0]);
      case "IN" ->
          operands.length < 2
              ? Optional.empty()
              : write(
                  operands,
                  sql ->
                      "("
                          + sql.get(0)
                          + " IN ("
                          + String.join(", ", sql.subList(1, sql.size()))
                          + "))");
      case "ABS", "COALESCE" -> write(operands, sql -> name + "(" + String.join(", ", sql) + ")");
      case "CASE_WHEN" -> write(operands, Pushdown::caseWhen);
      case "STARTS_WITH" -> like(operands, "", "%");
      case "ENDS_WITH" -> like(operands, "%", "");
      case "CONTAINS" -> like(operands, "%", "%");
      default -> Optional.empty();
    };
  }

  /** Whether an expression is known to be an INT or a BIGINT, whose arithmetic is exact in both. */
  private static boolean isInteger(Expression expression) {
    List<DataType> exact = INTEGERS.subList(1, INTEGERS.size());
    if (expression instanceof Literal<?> literal) {
      return exact.contains(literal.dataType());
    } else if (expression instanceof Cast cast) {
      return exact.contains(cast.dataType());
    }
    return expression instanceof GeneralScalarExpression call
        && List.of("+", "-", "*", "%").contains(call.name())
        && Stream.of(call.children()).anyMatch(Pushdown::isInteger);
  }

  private static Optional<String> write(
      Expression[] operands, Function<List<String>, String> form) {
    List<String> written = new ArrayList<>();
    for (Expression operand : operands) {
      sql(operand).ifPresent(written::add);
    }
    return written.size() == operands.length ? Optional.of(form.apply(written)) : Optional.empty();
  }

  private static String caseWhen(List<String> operands) {
    StringBuilder sql = new StringBuilder("CASE");
    for (int at = 0; at + 1 < operands.size(); at += 2) {
      sql.append(" WHEN ").append(operands.get(at)).append(" THEN ").append(operands.get(at + 1));
    }
    if (operands.size() % 2 == 1) {
      sql.append(" ELSE ").append(operands.get(operands.size() - 1));
    }
    return sql.append(" END").toString();
  }

  private static Optional<String> like(Expression[] operands, String before, String after) {
    if (!(operands[1] instanceof Literal<?> part)
        || !part.dataType().equals(DataTypes.StringType)
        || part.value() == null) {
      return Optional.empty();
    }
    String pattern = before + part.value().toString().replaceAll("[!%_]", "!$0") + after;
    return sql(operands[0])
        .map(text -> "(" + text + " LIKE " + Literals.text(pattern) + " ESCAPE '!')");
  }
}
