package dev.tenon.sql.function.builtin;

import static dev.tenon.core.type.DataType.BIGINT;
import static dev.tenon.core.type.DataType.DOUBLE;
import static dev.tenon.sql.function.AggregateFunction.aggregate;

import com.google.common.base.Ascii;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.function.AggregateFunction;
import dev.tenon.sql.function.AggregateFunction.Trait;
import dev.tenon.sql.function.AggregateTypes;
import dev.tenon.sql.function.FunctionFamily;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.typing.CallTypes;
import java.util.List;

/** The functions that need an OVER clause. */
public final class WindowFamily implements FunctionFamily {
  @Override
  public List<ScalarFunction> functions() {
    return List.of();
  }

  @Override
  public List<AggregateFunction> aggregates() {
    return List.of(
        rank(WindowCall.Kind.ROW_NUMBER, BIGINT),
        rank(WindowCall.Kind.RANK, BIGINT),
        rank(WindowCall.Kind.DENSE_RANK, BIGINT),
        rank(WindowCall.Kind.PERCENT_RANK, DOUBLE),
        rank(WindowCall.Kind.CUME_DIST, DOUBLE),
        of(WindowCall.Kind.NTILE).typed(call -> call.whole(0).taking(1, 1, BIGINT)),
        otherRow(WindowCall.Kind.LAG).typed(WindowFamily::shiftedType),
        otherRow(WindowCall.Kind.LEAD).typed(WindowFamily::shiftedType),
        otherRow(WindowCall.Kind.FIRST_VALUE),
        otherRow(WindowCall.Kind.LAST_VALUE),
        otherRow(WindowCall.Kind.NTH_VALUE)
            .typed(call -> call.whole(1).taking(2, 2, call.type(0))));
  }

  private static AggregateFunction of(WindowCall.Kind kind) {
    return aggregate(Ascii.toLowerCase(kind.name())).inWindow(kind);
  }

  /** One that says where a row stands in its partition. */
  public static AggregateFunction rank(WindowCall.Kind kind, DataType type) {
    return of(kind).with(Trait.NEVER_NULL).typed(call -> call.taking(0, 0, type));
  }

  private static AggregateFunction otherRow(WindowCall.Kind kind) {
    return of(kind).with(Trait.TAKES_IGNORE_NULLS);
  }

  /** Of a value, an offset, and a default that shares a type with the value. */
  private static DataType shiftedType(AggregateTypes call) {
    DataType value = call.taking(1, 3, call.type(0));
    if (call.clauses().arguments() > 1) {
      call.whole(1);
    }
    if (call.clauses().arguments() > 2) {
      value =
          new CallTypes(
                  call.clauses().function().name(), List.of(call.argument(0), call.argument(2)))
              .oneOf()
              .result();
      call.expect(0, value, any -> true).expect(2, value, any -> true);
    }
    return value;
  }
}
