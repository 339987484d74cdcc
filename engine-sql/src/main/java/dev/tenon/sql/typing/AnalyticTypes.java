package dev.tenon.sql.typing;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.number.Arithmetic;
import dev.tenon.operators.window.Frame;
import dev.tenon.sql.relational.Analytic;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;

/** The typing rules of aggregates and window functions, as applied to one call. */
public final class AnalyticTypes {
  private static final Set<String> WINDOW_ONLY =
      Set.of(
          "ROW_NUMBER",
          "RANK",
          "DENSE_RANK",
          "PERCENT_RANK",
          "CUME_DIST",
          "NTILE",
          "LAG",
          "LEAD",
          "FIRST_VALUE",
          "LAST_VALUE",
          "NTH_VALUE");

  public static final ImmutableSet<String> NAMES =
      ImmutableSet.<String>builder()
          .addAll(WINDOW_ONLY)
          .addAll(
              Splitter.on(' ')
                  .split(
                      "COUNT COUNT_IF SUM AVG MIN MAX BOOL_AND BOOL_OR ANY_VALUE GROUPING FIRST LAST ARG_MIN ARG_MAX STRING_AGG MEDIAN MODE"
                          + " PERCENTILE_CONT PERCENTILE_DISC QUANTILE_CONT QUANTILE_DISC VAR_POP VAR_SAMP STDDEV_POP STDDEV_SAMP COVAR_POP COVAR_SAMP CORR"
                          + " REGR_COUNT REGR_AVGX REGR_AVGY REGR_SXX REGR_SYY REGR_SXY REGR_SLOPE REGR_INTERCEPT REGR_R2"))
          .build();

  public static final ImmutableMap<String, String> ALIASES =
      ImmutableMap.of(
          "EVERY",
          "BOOL_AND",
          "SOME",
          "BOOL_OR",
          "LISTAGG",
          "STRING_AGG",
          "GROUP_CONCAT",
          "STRING_AGG",
          "MIN_BY",
          "ARG_MIN",
          "MAX_BY",
          "ARG_MAX",
          "VARIANCE",
          "VAR_SAMP",
          "STDDEV",
          "STDDEV_SAMP",
          "GROUPING_ID",
          "GROUPING");

  private final Analytic call;
  private final List<Argument> arguments;
  private final List<DataType> types = new ArrayList<>();

  private AnalyticTypes(Analytic call, List<Argument> arguments) {
    this.call = call;
    this.arguments = arguments;
    arguments.forEach(argument -> types.add(argument.typeOr(DataType.VARCHAR)));
  }

  /** The name in upper case of the function that a parsed call names, perhaps by an alias. */
  public static String canonicalName(SqlCall call) {
    String name = call.getOperator().getName().toUpperCase(Locale.ROOT);
    return ALIASES.getOrDefault(name, name);
  }

  public static Signature resolve(Analytic call, List<Argument> arguments) {
    AnalyticTypes typing = new AnalyticTypes(call, arguments);
    typing.checkClauses();
    DataType result = typing.result();
    return new Signature(typing.types, result);
  }

  public static boolean isNullable(Analytic call) {
    return !Set.of(
            "COUNT",
            "COUNT_IF",
            "REGR_COUNT",
            "GROUPING",
            "ROW_NUMBER",
            "RANK",
            "DENSE_RANK",
            "PERCENT_RANK",
            "CUME_DIST")
        .contains(call.function());
  }

  private void checkClauses() {
    String name = call.function();
    Analytic.Over over = call.over();
    if (WINDOW_ONLY.contains(name) && over == null) {
      throw new TenonException(SqlState.WRONG_OBJECT_TYPE, name + " needs an OVER clause");
    } else if ((WINDOW_ONLY.contains(name) || name.equals("GROUPING"))
        && (call.distinct() || call.filter() >= 0 || !call.order().isEmpty())) {
      throw TenonException.unsupported("DISTINCT, FILTER or an order of its own in " + name);
    } else if ((name.equals("GROUPING") && over != null)
        || (call.ignoresNulls() && !name.matches("LAG|LEAD|FIRST|LAST|.*_VALUE"))) {
      throw TenonException.unsupported(
          name + (call.ignoresNulls() ? " with IGNORE NULLS" : " with OVER"));
    }
    if (call.filter() >= 0) {
      expect(call.filter(), DataType.BOOLEAN, DataType.BOOLEAN::equals);
    }
    for (int offset :
        over == null
            ? List.<Integer>of()
            : Iterables.concat(over.frame().start().values(), over.frame().end().values())) {
      DataType key =
          requireNonNull(over).frame().unit() == Frame.Unit.RANGE
              ? types.get(over.order().get(0).column())
              : null;
      DataType type =
          arguments
              .get(offset)
              .typeOr(
                  key == null ? DataType.BIGINT : Casts.isNumber(key) ? key : DataType.INTERVAL);
      if (!(key == null
          ? type.isInteger()
          : Casts.isNumber(key)
              ? Casts.isNumber(type)
              : type.equals(DataType.INTERVAL)
                  ? ArithmeticTypes.result(Arithmetic.ADD, key, type) != null
                  : key.equals(DataType.DATE) && type.isInteger())) {
        throw new TenonException(
            SqlState.TYPE_MISMATCH,
            "a frame over "
                + (key == null ? "rows" : key)
                + " cannot take an offset of type "
                + type);
      }
      types.set(offset, key == null ? DataType.BIGINT : type);
    }
  }

  private DataType result() {
    return switch (call.function()) {
      case "ROW_NUMBER", "RANK", "DENSE_RANK" -> taking(0, 0, DataType.BIGINT);
      case "PERCENT_RANK", "CUME_DIST" -> taking(0, 0, DataType.DOUBLE);
      case "NTILE" -> taking(1, 1, whole(0));
      case "LAG", "LEAD" -> shifted();
      case "NTH_VALUE" -> {
        whole(1);
        yield taking(2, 2, type(0));
      }
      case "FIRST_VALUE", "LAST_VALUE", "MIN", "MAX", "ANY_VALUE", "FIRST", "LAST" ->
          taking(1, 1, type(0));
      case "ARG_MIN", "ARG_MAX" -> taking(2, 2, type(0));
      case "COUNT" -> taking(0, call.distinct() ? Integer.MAX_VALUE : 1, DataType.BIGINT);
      case "GROUPING" -> taking(1, Long.SIZE - 1, DataType.BIGINT);
      case "COUNT_IF" -> {
        expect(0, DataType.BOOLEAN, DataType.BOOLEAN::equals);
        yield taking(1, 1, DataType.BIGINT);
      }
      case "BOOL_AND", "BOOL_OR" ->
          taking(1, 1, expect(0, DataType.BOOLEAN, DataType.BOOLEAN::equals));
      case "SUM", "AVG" -> taking(1, 1, total());
      case "STRING_AGG" -> {
        IntStream.range(0, call.arguments()).forEach(i -> expect(i, DataType.VARCHAR, any -> true));
        yield taking(1, 2, DataType.VARCHAR);
      }
      case "MEDIAN" -> taking(1, 1, Casts.isNumber(type(0)) ? real(0) : type(0));
      case "MODE" -> sorted(call.order().isEmpty() ? 1 : 0, type(0));
      case "PERCENTILE_CONT", "PERCENTILE_DISC" -> {
        if (call.order().isEmpty()) {
          throw new TenonException(
              SqlState.WRONG_OBJECT_TYPE, call.function() + " needs WITHIN GROUP (ORDER BY ...)");
        }
        real(0);
        yield sorted(1, call.function().endsWith("CONT") ? real(1) : type(1));
      }
      case "QUANTILE_CONT", "QUANTILE_DISC" -> {
        real(1);
        yield taking(2, 2, call.function().endsWith("CONT") ? real(0) : type(0));
      }
      case "VAR_POP", "VAR_SAMP", "STDDEV_POP", "STDDEV_SAMP" -> taking(1, 1, real(0));
      default -> {
        real(0);
        real(1);
        yield taking(
            2, 2, call.function().equals("REGR_COUNT") ? DataType.BIGINT : DataType.DOUBLE);
      }
    };
  }

  private DataType shifted() {
    DataType value = taking(1, 3, type(0));
    if (call.arguments() > 1) {
      whole(1);
    }
    if (call.arguments() > 2) {
      value =
          new CallTypes(call.function(), List.of(arguments.get(0), arguments.get(2)))
              .oneOf()
              .result();
      types.set(0, value);
      types.set(2, value);
    }
    return value;
  }

  private DataType total() {
    DataType type = type(0).isCharacter() ? arguments.get(0).typeOr(DataType.BIGINT) : type(0);
    require(Casts.isNumber(type) || type.equals(DataType.INTERVAL));
    types.set(0, type);
    boolean average = call.function().equals("AVG");
    if (!ExactNumbers.isExact(type)) {
      return type.isFloating() ? DataType.DOUBLE : type;
    }
    if (average) {
      return ArithmeticTypes.average(arguments.get(0).as(type));
    }
    return type.isInteger() && type.kind() != TypeKind.BIGINT
        ? DataType.BIGINT
        : DataType.decimal(DataType.MAX_DECIMAL_DIGITS, type.scale());
  }

  private DataType type(int operand) {
    require(operand < types.size());
    return types.get(operand);
  }

  private DataType whole(int operand) {
    return expect(operand, DataType.BIGINT, DataType::isInteger);
  }

  private DataType real(int operand) {
    return expect(operand, DataType.DOUBLE, Casts::isNumber);
  }

  private DataType expect(int operand, DataType type, Predicate<DataType> converts) {
    require(operand < types.size() && converts.test(arguments.get(operand).typeOr(type)));
    types.set(operand, type);
    return type;
  }

  private DataType sorted(int count, DataType result) {
    require(call.order().size() <= 1);
    return taking(count, count, result);
  }

  private DataType taking(int least, int most, DataType result) {
    require(call.arguments() >= least && call.arguments() <= most);
    return result;
  }

  private void require(boolean fits) {
    if (!fits) {
      String given =
          arguments.stream()
              .limit((long) call.arguments() + call.order().size())
              .map(argument -> argument.typeOr(DataType.VARCHAR).toString())
              .collect(Collectors.joining(", "));
      throw new TenonException(
          SqlState.TYPE_MISMATCH, call.function() + " cannot take (" + given + ")");
    }
  }
}
