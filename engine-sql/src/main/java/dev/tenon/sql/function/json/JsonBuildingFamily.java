package dev.tenon.sql.function.json;

import static dev.tenon.core.type.DataType.JSON;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.AggregateFunction.aggregate;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tenon.core.text.Json;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Kernel;
import dev.tenon.operators.expression.Operands;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.json.JsonVectors;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.function.AggregateFunction;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.Row;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.typing.Signature;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.BiFunction;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/**
 * The constructors and aggregates of JSON. PostgreSQL's names keep NULLs, and the standard's leave
 * them out; the grammar chooses between them by NULL ON NULL and ABSENT ON NULL.
 */
public final class JsonBuildingFamily implements FunctionFamily {
  private static final String SEPARATOR = ", ";

  /** The text of an element, or with two operands that of a member. */
  private static final ScalarFunction ENTRY =
      withNulls(
          scalar("json_entry"),
          VARCHAR,
          (operands, row) -> entry(operands, 0, operands.length, row));

  /** As a literal it would be a CHAR, and lose its space. */
  private static final ScalarFunction BETWEEN_ENTRIES =
      scalar("json_separator").byRow(takes().gives(VARCHAR), row -> SEPARATOR);

  /** Entries, between the two brackets of the second operand. */
  private static final ScalarFunction ENCLOSED =
      scalar("json_enclosed")
          .byRow(
              takes(VARCHAR, VARCHAR).gives(JSON),
              row -> checked(row.text(1).charAt(0) + row.text(0) + row.text(1).charAt(1)));

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        scalar("to_json", "to_jsonb")
            .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
            .byRow(
                call -> call.size() == 1 ? new Signature(call.ownTypes(), JSON) : null,
                row -> JsonVectors.format(row.operands()[0], row.row())),
        constructor(scalar("json_build_array", "jsonb_build_array"), 1, true),
        constructor(scalar("json_array"), 1, false),
        constructor(scalar("json_build_object", "jsonb_build_object"), 2, true),
        constructor(scalar("json_object"), 2, false));
  }

  @Override
  public List<AggregateFunction> aggregates() {
    return List.of(
        collecting(aggregate("json_agg", "jsonb_agg"), 1, true),
        collecting(aggregate("json_arrayagg"), 1, false),
        collecting(aggregate("json_object_agg", "jsonb_object_agg"), 2, true),
        collecting(aggregate("json_objectagg"), 2, false));
  }

  /** Text that has been put together from JSON, and may now be too long or too deep. */
  static String checked(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    Json.check(bytes, 0, bytes.length);
    return text;
  }

  private static String brackets(int width) {
    return width == 1 ? "[]" : "{}";
  }

  /** A function whose operands keep their types, and may be NULL. */
  private static ScalarFunction withNulls(
      ScalarFunction function, DataType result, BiFunction<Vector[], Integer, String> body) {
    return function
        .with(Nulls.NEVER)
        .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
        .form(
            call -> new Signature(call.ownTypes(), result),
            call -> new Building(result, call.operands(), body));
  }

  private record Building(
      DataType type, List<Expression> operands, BiFunction<Vector[], Integer, String> body)
      implements Expression {
    @Override
    public Evaluator evaluator(Parameters parameters) {
      Operands inputs = new Operands(operands, parameters);
      Kernel kernel =
          Kernel.byRow((vectors, row, target) -> Values.set(target, row, body.apply(vectors, row)));
      Vector result = new Vector(type);
      return batch -> {
        Vector[] vectors = inputs.evaluate(batch);
        result.reset(batch.size());
        kernel.apply(vectors, batch.size(), result);
        return result;
      };
    }
  }

  /** Takes how many operands make an entry: one for an array, and two for an object. */
  private static ScalarFunction constructor(
      ScalarFunction function, int width, boolean keepsNulls) {
    return withNulls(
        function,
        JSON,
        (operands, row) -> {
          Row.require(operands.length % width == 0, "a JSON object needs a value for each key");
          StringJoiner entries =
              new StringJoiner(
                  SEPARATOR, brackets(width).substring(0, 1), brackets(width).substring(1));
          for (int first = 0; first < operands.length; first += width) {
            if (keepsNulls || !operands[first + width - 1].isNull(row)) {
              entries.add(entry(operands, first, width, row));
            }
          }
          return checked(entries.toString());
        });
  }

  private static String entry(Vector[] operands, int first, int width, int row) {
    String value = JsonVectors.format(operands[first + width - 1], row);
    if (width == 1) {
      return value;
    }
    String key = ValueFormatter.format(operands[first], row);
    Row.require(key != null, "the key of a JSON object cannot be NULL");
    return Json.quote(requireNonNull(key)) + ": " + value;
  }

  private static AggregateFunction collecting(
      AggregateFunction function, int width, boolean keepsNulls) {
    return function
        .typed(call -> call.taking(width, width, JSON))
        .valued(
            call -> {
              RexNode entry =
                  call.apply(
                      ENTRY.operator(), VARCHAR, call.call().getOperands().subList(0, width));
              RexNode present =
                  call.apply(
                      SqlStdOperatorTable.IS_NOT_NULL,
                      DataType.BOOLEAN,
                      List.of(call.argument(width - 1)));
              RexNode entries =
                  call.ordered(
                      WindowCall.Kind.STRING_AGG,
                      VARCHAR,
                      keepsNulls ? entry : call.onlyIf(present, entry),
                      call.apply(BETWEEN_ENTRIES.operator(), VARCHAR, List.of()),
                      call.ownOrder());
              return call.apply(
                  ENCLOSED.operator(),
                  JSON,
                  List.of(entries, call.rex().makeLiteral(brackets(width))));
            });
  }
}
