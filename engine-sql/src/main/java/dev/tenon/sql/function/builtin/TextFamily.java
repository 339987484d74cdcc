package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.BOOLEAN;
import static dev.tenon.core.type.DataType.INTEGER;
import static dev.tenon.core.type.DataType.VARBINARY;
import static dev.tenon.core.type.DataType.VARCHAR;
import static dev.tenon.sql.function.FixedTypes.takes;
import static dev.tenon.sql.function.ScalarFunction.scalar;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Text;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.logic.Conditionals;
import dev.tenon.operators.expression.number.Arithmetic;
import dev.tenon.operators.expression.text.Like;
import dev.tenon.operators.expression.text.Substrings;
import dev.tenon.operators.expression.text.TextFunctions;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.KernelCall;
import dev.tenon.sql.function.Nulls;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.TypeRule;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The everyday functions of text, which work on its UTF-8 bytes. */
public final class TextFamily implements FunctionFamily {

  public static final ScalarFunction ILIKE =
      scalar("ilike")
          .form(
              takes(VARCHAR, VARCHAR).optional(VARCHAR).gives(BOOLEAN),
              call ->
                  Like.likeIgnoringCase(call.at(0), call.at(1), call.atOr(2, Like.DEFAULT_ESCAPE)));

  private static final Constant SPACE = new Constant(VARCHAR, " ");
  private static final Constant EMPTY = new Constant(VARCHAR, "");
  private static final TypeRule TEXT = takes(VARCHAR).gives(VARCHAR);
  private static final TypeRule TEXT_AND_COUNT = takes(VARCHAR, BIGINT).gives(VARCHAR);

  @Override
  public List<ScalarFunction> functions() {
    return List.of(
        scalar("||")
            .form(
                TextFamily::concatenationTypes, call -> TextFunctions.concatenate(call.toArray())),
        scalar("concat")
            .with(Nulls.NEVER)
            .form(
                call -> new Signature(call.ownTypes(), VARCHAR),
                call -> concatenate(call.operands().stream())),
        scalar("concat_ws")
            .with(Nulls.IF_FIRST)
            .with(ScalarFunction.Trait.REPEATS_OPERANDS)
            .form(TextFamily::joinedTypes, TextFamily::joined),
        scalar("upper", "ucase").form(TEXT, call -> TextFunctions.upper(call.at(0))),
        scalar("lower", "lcase").form(TEXT, call -> TextFunctions.lower(call.at(0))),
        scalar("reverse").form(TEXT, call -> TextFunctions.reverse(call.at(0))),
        scalar("length", "len", "char_length", "character_length")
            .form(takes(VARCHAR).gives(INTEGER), call -> TextFunctions.length(call.at(0)))
            .byRow(takes(VARBINARY).gives(INTEGER), row -> Text.length(row.whole(0))),
        trim(scalar("btrim", "trim"), true, true),
        trim(scalar("ltrim"), true, false),
        trim(scalar("rtrim"), false, true),
        scalar("substring", "substr")
            .with(Nulls.STRICT_OR_UNDEFINED)
            .form(TextFamily::patternTypes, RegexFamily::firstGroup)
            .form(
                call -> takes(VARCHAR, BIGINT).optional(BIGINT).gives(VARCHAR).resolve(call),
                call -> Substrings.substring(call.toArray())),
        scalar("left").form(TEXT_AND_COUNT, call -> Substrings.left(call.at(0), call.at(1))),
        scalar("right").form(TEXT_AND_COUNT, call -> Substrings.right(call.at(0), call.at(1))),
        scalar("repeat").form(TEXT_AND_COUNT, call -> TextFunctions.repeat(call.at(0), call.at(1))),
        pad("lpad", true),
        pad("rpad", false),
        scalar("replace")
            .form(
                takes(VARCHAR, VARCHAR, VARCHAR).gives(VARCHAR),
                call -> TextFunctions.replace(call.at(0), call.at(1), call.at(2))),
        scalar("strpos", "instr")
            .form(
                takes(VARCHAR, VARCHAR).gives(INTEGER),
                call -> TextFunctions.position(call.at(0), call.at(1))),
        scalar("position", "locate")
            .rewrittenBy(
                call ->
                    call.size() == 2
                        ? call.call("strpos", call.operand(1), call.operand(0))
                        : null),
        scalar("contains")
            .form(
                takes(VARCHAR, VARCHAR).gives(BOOLEAN),
                call -> TextFunctions.contains(call.at(0), call.at(1))),
        scalar("split_part")
            .form(
                takes(VARCHAR, VARCHAR, BIGINT).gives(VARCHAR),
                call -> TextFunctions.splitPart(call.at(0), call.at(1), call.at(2))),
        scalar("starts_with")
            .form(
                takes(VARCHAR, VARCHAR).gives(BOOLEAN),
                call -> TextFunctions.startsWith(call.at(0), call.at(1))));
  }

  private static ScalarFunction trim(ScalarFunction function, boolean leading, boolean trailing) {
    return function.form(
        takes(VARCHAR).optional(VARCHAR).gives(VARCHAR),
        call -> Substrings.trim(leading, trailing, call.at(0), call.atOr(1, SPACE)));
  }

  private static ScalarFunction pad(String name, boolean left) {
    return scalar(name)
        .form(
            takes(VARCHAR, BIGINT).optional(VARCHAR).gives(VARCHAR),
            call -> TextFunctions.pad(left, call.at(0), call.at(1), call.atOr(2, SPACE)));
  }

  /** A second operand of substring is a pattern only if it is known to be text. */
  private static @Nullable Signature patternTypes(CallTypes call) {
    return call.size() == 2
            && (call.at(1).text() != null || call.at(1).typeOr(BIGINT).isCharacter())
        ? takes(VARCHAR, VARCHAR).gives(VARCHAR).resolve(call)
        : null;
  }

  private static @Nullable Signature concatenationTypes(CallTypes call) {
    if (call.ownTypes().contains(VARBINARY)) {
      return takes(VARBINARY, VARBINARY).gives(VARBINARY).resolve(call);
    }
    call.require(call.size() == 2 && call.ownTypes().stream().anyMatch(DataType::isText));
    return new Signature(List.of(VARCHAR, VARCHAR), VARCHAR);
  }

  private static Signature joinedTypes(CallTypes call) {
    call.checkCount(2, Integer.MAX_VALUE);
    return new Signature(Collections.nCopies(call.size(), VARCHAR), VARCHAR);
  }

  /** Puts the separator before each text that is not NULL, and then drops the first. */
  private static Expression joined(KernelCall call) {
    Expression separator = call.at(0);
    Expression all =
        concatenate(
            call.operands().stream()
                .skip(1)
                .map(text -> TextFunctions.concatenate(separator, text)));
    return Substrings.substring(
        all, Arithmetic.ADD.of(BIGINT, TextFunctions.length(separator), new Constant(INTEGER, 1)));
  }

  /** Passes over NULLs. */
  private static Expression concatenate(Stream<Expression> values) {
    return TextFunctions.concatenate(
        values
            .map(value -> Conditionals.coalesce(VARCHAR, List.of(value, EMPTY)))
            .toArray(Expression[]::new));
  }
}
