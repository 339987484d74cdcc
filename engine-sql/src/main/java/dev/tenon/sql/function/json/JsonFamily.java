package dev.tenon.sql.function.json;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.INTEGER;
import static dev.tenon.core.type.DataType.JSON;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import com.google.common.base.Ascii;
import com.google.common.collect.Lists;
import com.google.common.primitives.Longs;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.Json;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.json.JsonVectors;
import dev.tenon.sql.function.FixedTypes;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.Row;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.TypeRule;
import dev.tenon.sql.typing.Argument;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The operators and functions that take JSON apart. Each also reads a document from text. */
public final class JsonFamily implements FunctionFamily {
  /** What equality compares. */
  public static final ScalarFunction CANONICAL =
      scalar("json_canonical").byRow(ofDocument(VARCHAR), row -> document(row).canonical());

  /** Whether text is JSON of a kind: value, object, array or scalar. */
  public static final ScalarFunction IS_JSON =
      scalar("is_json")
          .byRow(
              call -> new Signature(List.of(VARCHAR, VARCHAR), BOOLEAN),
              row -> isJson(row.bytes(0), row.text(1)));

  private static final ScalarFunction TEXT =
      scalar("json_text")
          .with(Nulls.STRICT_OR_UNDEFINED)
          .byRow(ofDocument(VARCHAR), row -> document(row).text());

  private static final ScalarFunction KEYS =
      scalar("json_keys").byRow(ofDocument(JSON), JsonFamily::keys);

  private static final ScalarFunction ELEMENTS =
      scalar("json_array_elements", "jsonb_array_elements")
          .with(ScalarFunction.Trait.TYPED_BY_OPERANDS)
          .with(ScalarFunction.Trait.RETURNS_SET)
          .with(Nulls.NEVER)
          .form(
              ofDocument(JSON),
              call -> {
                throw TenonException.unsupported("json_array_elements in this place");
              });

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        part(scalar("->"), JSON, Json::toString),
        part(scalar("->>"), VARCHAR, Json::text),
        path(scalar("json_extract_path", "jsonb_extract_path"), JSON, Json::toString),
        path(scalar("json_extract_path_text", "jsonb_extract_path_text"), VARCHAR, Json::text),
        scalar("json_typeof", "jsonb_typeof")
            .byRow(ofDocument(VARCHAR), row -> Ascii.toLowerCase(document(row).kind().name())),
        scalar("json_array_length", "jsonb_array_length")
            .byRow(
                ofDocument(INTEGER),
                row -> JsonVectors.array(document(row)).forEachElement(any -> {})),
        ELEMENTS,
        scalar("json_array_elements_text", "jsonb_array_elements_text")
            .rewrittenBy(
                call ->
                    call.size() == 1
                        ? call.call(TEXT, call.call(ELEMENTS, call.operand(0)))
                        : null),
        scalar("json_object_keys", "jsonb_object_keys")
            .rewrittenBy(
                call ->
                    call.size() == 1
                        ? call.call(TEXT, call.call(ELEMENTS, call.call(KEYS, call.operand(0))))
                        : null));
  }

  /** The rule of a function that takes a document, and then some other operands. */
  static TypeRule ofDocument(DataType result, DataType... others) {
    FixedTypes types = takes(Lists.asList(JSON, others).toArray(DataType[]::new)).gives(result);
    return call -> {
      List<Argument> arguments = new ArrayList<>(call.arguments());
      if (call.at(0).typeOr(JSON).isCharacter()) {
        arguments.set(0, call.at(0).as(JSON));
      }
      return types.resolve(new CallTypes(call.name(), arguments));
    };
  }

  static Json document(Row row) {
    return JsonVectors.get(row.operands()[0], row.row());
  }

  private static ScalarFunction part(
      ScalarFunction operator, DataType result, Function<Json, @Nullable String> shown) {
    return operator
        .with(Nulls.STRICT_OR_UNDEFINED)
        .byRow(ofDocument(result, VARCHAR), row -> show(document(row).member(row.text(1)), shown))
        .byRow(ofDocument(result, BIGINT), row -> show(document(row).element(row.whole(1)), shown));
  }

  private static @Nullable String show(
      @Nullable Json part, Function<Json, @Nullable String> shown) {
    return part == null ? null : shown.apply(part);
  }

  private static ScalarFunction path(
      ScalarFunction function, DataType result, Function<Json, @Nullable String> shown) {
    return function
        .with(Nulls.STRICT_OR_UNDEFINED)
        .byRow(
            call ->
                ofDocument(
                        result,
                        Collections.nCopies(Math.max(1, call.size() - 1), VARCHAR)
                            .toArray(DataType[]::new))
                    .resolve(call),
            row -> {
              Json part = document(row);
              for (int step = 1; part != null && step < row.size(); step++) {
                Long position =
                    part.kind() == Json.Kind.ARRAY ? Longs.tryParse(row.text(step)) : null;
                part = position == null ? part.member(row.text(step)) : part.element(position);
              }
              return show(part, shown);
            });
  }

  private static String keys(Row row) {
    Row.require(document(row).kind() == Json.Kind.OBJECT, "json_object_keys needs a JSON object");
    return document(row).members(any -> true).keySet().stream()
        .map(Json::quote)
        .collect(Collectors.joining(",", "[", "]"));
  }

  private static boolean isJson(byte[] text, String kind) {
    try {
      Json.check(text, 0, text.length);
    } catch (TenonException malformed) {
      return false;
    }
    Json value = new Json(text, 0, text.length);
    return kind.equals("VALUE")
        || (kind.equals("SCALAR") ? value.isScalar() : value.kind().name().equals(kind));
  }
}
