package dev.tenon.sql.function.json;

import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.JSON;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.ScalarFunction.scalar;
import static dev.tenon.sql.function.json.JsonFamily.document;
import static dev.tenon.sql.function.json.JsonFamily.ofDocument;

import com.google.common.base.Joiner;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.Json;
import dev.tenon.operators.expression.json.JsonPath;
import dev.tenon.sql.function.CallSyntax;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.Row;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.TypeRule;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.fun.SqlCase;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.jspecify.annotations.Nullable;

/**
 * JSON_EXISTS, JSON_VALUE and JSON_QUERY. The grammar gives their options as operands after the
 * document and the path.
 */
public final class JsonPathFamily implements FunctionFamily {
  private static final String ERROR = "error";
  private static final String NULL = "null";

  /** A scalar's text. Its options say what stands for no item and for a fault. */
  private static final ScalarFunction SCALAR =
      withPath(
          "json_value",
          ofDocument(VARCHAR, VARCHAR, VARCHAR, VARCHAR),
          (row, path) ->
              answer(row, path, row.text(2), row.text(3), items -> scalarOf(items).text()));

  /** Whether that would give a value, or why not: 'found', 'empty' or 'fault'. */
  private static final ScalarFunction OUTCOME =
      withPath(
          "json_outcome",
          ofDocument(VARCHAR, VARCHAR),
          (row, path) ->
              answer(
                  row,
                  path,
                  "empty",
                  "fault",
                  items -> {
                    scalarOf(items);
                    return "found";
                  }));

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        withPath(
            "json_exists",
            ofDocument(BOOLEAN, VARCHAR, VARCHAR),
            (row, path) -> {
              String truth =
                  answer(row, path, "false", row.text(2).replace("unknown", NULL), items -> "true");
              return truth == null ? null : Boolean.valueOf(truth);
            }),
        withPath(
            "json_query",
            ofDocument(JSON, VARCHAR, VARCHAR, VARCHAR, VARCHAR),
            (row, path) ->
                answer(row, path, row.text(3), row.text(4), items -> wrapped(items, row.text(2)))),
        scalar("json_value")
            .rewrittenBy(
                call ->
                    call.size() == 5 && call.operand(2) instanceof SqlDataTypeSpec
                        ? value(call)
                        : null));
  }

  private static ScalarFunction withPath(
      String name, TypeRule types, BiFunction<Row, JsonPath, @Nullable Object> body) {
    return scalar(name)
        .with(Nulls.STRICT_OR_UNDEFINED)
        .form(
            types,
            call -> {
              Function<String, JsonPath> paths = Row.remembering(JsonPath::new);
              return Row.compute(call, row -> body.apply(row, paths.apply(row.text(1))));
            });
  }

  /** Each behaviour is {@link #ERROR}, {@link #NULL} or the text to give. */
  private static @Nullable String answer(
      Row row,
      JsonPath path,
      String onEmpty,
      String onError,
      Function<List<Json>, @Nullable String> result) {
    List<Json> items;
    try {
      items = path.find(document(row));
    } catch (JsonPath.Misfit misfit) {
      return behave(
          onError,
          () -> new TenonException(SqlState.NO_JSON_ITEM, String.valueOf(misfit.getMessage())));
    }
    if (items.isEmpty()) {
      return behave(
          onEmpty,
          () ->
              new TenonException(
                  SqlState.NO_JSON_ITEM, "the path '" + row.text(1) + "' finds nothing"));
    }
    try {
      return result.apply(items);
    } catch (TenonException fault) {
      return behave(onError, () -> fault);
    }
  }

  private static @Nullable String behave(String behaviour, Supplier<TenonException> error) {
    if (behaviour.equals(ERROR)) {
      throw error.get();
    }
    return behaviour.equals(NULL) ? null : behaviour;
  }

  private static Json only(List<Json> items) {
    if (items.size() > 1) {
      throw new TenonException(
          SqlState.MORE_THAN_ONE_JSON_ITEM,
          "the path finds " + items.size() + " items; use JSON_QUERY with WITH WRAPPER");
    }
    return items.get(0);
  }

  private static Json scalarOf(List<Json> items) {
    if (!only(items).isScalar()) {
      throw new TenonException(
          SqlState.JSON_SCALAR_REQUIRED, "the path finds an object or an array; use JSON_QUERY");
    }
    return items.get(0);
  }

  private static String wrapped(List<Json> items, String when) {
    return when.equals("always") || (when.equals("several") && items.size() > 1)
        ? JsonBuildingFamily.checked("[" + Joiner.on(", ").join(items) + "]")
        : only(items).toString();
  }

  /** JSON_VALUE, with its type and then its behaviours: each a symbol for ERROR, or a value. */
  private static SqlNode value(CallSyntax call) {
    SqlNode type = call.operand(2);
    boolean failsIfEmpty = isError(call.operand(3));
    boolean fails = isError(call.operand(4));
    SqlNode text =
        call.call(
            SCALAR,
            call.operand(0),
            call.operand(1),
            call.text(failsIfEmpty ? ERROR : NULL),
            call.text(fails ? ERROR : NULL));
    SqlNode typed =
        fails ? call.call(SqlStdOperatorTable.CAST, text, type) : call.call("try_cast", text, type);
    SqlNode outcome = call.call(OUTCOME, call.operand(0), call.operand(1));
    SqlNodeList cases = new SqlNodeList(call.at());
    SqlNodeList defaults = new SqlNodeList(call.at());
    if (!failsIfEmpty && !SqlUtil.isNullLiteral(call.operand(3), false)) {
      cases.add(call.call(SqlStdOperatorTable.EQUALS, outcome, call.text("empty")));
      defaults.add(call.call(SqlStdOperatorTable.CAST, call.operand(3), type));
    }
    if (!fails && !SqlUtil.isNullLiteral(call.operand(4), false)) {
      SqlNode unconverted =
          call.call(
              SqlStdOperatorTable.AND,
              call.call(SqlStdOperatorTable.IS_NOT_NULL, text),
              call.call(SqlStdOperatorTable.IS_NULL, typed));
      cases.add(
          call.call(
              SqlStdOperatorTable.OR,
              call.call(SqlStdOperatorTable.EQUALS, outcome, call.text("fault")),
              unconverted));
      defaults.add(call.call(SqlStdOperatorTable.CAST, call.operand(4), type));
    }
    return cases.isEmpty() ? typed : new SqlCase(call.at(), null, cases, defaults, typed);
  }

  private static boolean isError(SqlNode behaviour) {
    return behaviour instanceof SqlLiteral literal && literal.getTypeName() == SqlTypeName.SYMBOL;
  }
}
