package dev.tenon.operators.expression.cast;

import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Dates;
import dev.tenon.core.type.TimeZones;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Call;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Kernel;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.function.LongUnaryOperator;

/** Conversions among dates, times and timestamps, and between zones. */
public final class TimeCasts {
  private TimeCasts() {}

  /** Computes one row in which no operand is NULL, given the zone that the last operand names. */
  public interface ZonedRow {
    void apply(Vector[] operands, int row, ZoneId zone, Vector result);
  }

  /** A kernel that looks a zone up only where it differs from the last row's. */
  public static Kernel zoned(ZonedRow function) {
    return (operands, count, result) -> {
      Vector names = operands[operands.length - 1];
      ZoneId zone = null;
      long named = 0;
      for (int row = 0; row < count; row++) {
        if (result.isNull(row)) {
          result.values()[row] = 0;
          continue;
        }
        if (zone == null || !Text.equal(names.bytes(), named, names.bytes(), names.values()[row])) {
          named = names.values()[row];
          zone = TimeZones.named(Text.decode(names.bytes(), named));
        }
        function.apply(operands, row, zone, result);
      }
    };
  }

  /**
   * AT TIME ZONE: what a zone's clocks show at an instant, or the instant at which they show a
   * time.
   */
  public static Expression atZone(Expression operand, Expression zone) {
    if (operand.type().equals(DataType.TIMESTAMPTZ)) {
      return Call.partial(
          DataType.TIMESTAMP,
          zoned(
              (operands, row, at, result) ->
                  result.values()[row] = TimeZones.toLocal(operands[0].values()[row], at)),
          operand,
          zone);
    }
    return Call.partial(
        DataType.TIMESTAMPTZ,
        zoned(
            (operands, row, at, result) ->
                result.values()[row] = TimeZones.toInstant(operands[0].values()[row], at)),
        Casts.cast(operand, DataType.TIMESTAMP),
        zone);
  }

  /** Takes a date or timestamp, and one of those types or TIME. */
  static Expression cast(Expression operand, DataType to) {
    if (to.equals(DataType.TIMESTAMPTZ) || operand.type().equals(DataType.TIMESTAMPTZ)) {
      return Casts.cast(atZone(operand, new SessionZone()), to);
    } else if (to.equals(DataType.TIME)) {
      return map(
          to,
          Casts.cast(operand, DataType.TIMESTAMP),
          micros -> Math.floorMod(micros, Dates.MICROS_PER_DAY));
    }
    return Call.total(
        to, to.kind() == TypeKind.DATE ? TimeCasts::toDays : TimeCasts::toMicros, operand);
  }

  public static Expression roundSeconds(Expression time, Expression digits) {
    Kernel.Row function =
        (operands, row, result) ->
            result.values()[row] =
                Dates.roundSeconds(
                    operands[0].values()[row], (int) operands[1].values()[row], result.type());
    return Call.total(time.type(), Kernel.byRow(function), time, digits);
  }

  /** Between TIME and INTERVAL. */
  static Expression castClock(Expression operand, DataType to) {
    return map(to, operand, micros -> Math.floorMod(micros, Dates.MICROS_PER_DAY));
  }

  private static Expression map(DataType type, Expression operand, LongUnaryOperator function) {
    return Call.total(
        type,
        Kernel.byRow(
            (operands, row, result) ->
                result.values()[row] = function.applyAsLong(operands[0].values()[row])),
        operand);
  }

  static Expression parseInstant(Expression text) {
    return Call.partial(
        DataType.TIMESTAMPTZ,
        zoned(
            (operands, row, zone, result) ->
                result.values()[row] =
                    ValueParser.parseInstant(
                        Text.decode(operands[0].bytes(), operands[0].values()[row]), zone)),
        text,
        new SessionZone());
  }

  static Expression formatInstant(Expression instant) {
    return Call.total(
        DataType.VARCHAR,
        zoned(
            (operands, row, zone, result) -> {
              OffsetDateTime time =
                  Dates.dateTime(operands[0].values()[row]).atOffset(ZoneOffset.UTC);
              Values.set(
                  result,
                  row,
                  ValueFormatter.format(time.atZoneSameInstant(zone).toOffsetDateTime()));
            }),
        instant,
        new SessionZone());
  }

  private static void toDays(Vector[] operands, int count, Vector result) {
    long[] micros = operands[0].values();
    long[] days = result.values();
    for (int i = 0; i < count; i++) {
      days[i] = Math.floorDiv(micros[i], Dates.MICROS_PER_DAY);
    }
  }

  private static void toMicros(Vector[] operands, int count, Vector result) {
    long[] days = operands[0].values();
    long[] micros = result.values();
    for (int i = 0; i < count; i++) {
      micros[i] = days[i] * Dates.MICROS_PER_DAY;
    }
  }
}
