package dev.tenon.sql.format.csv;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Dates;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.cast.RoundingWarning;
import dev.tenon.sql.format.csv.spelling.DateSpelling;
import dev.tenon.sql.format.csv.spelling.Doubt;
import dev.tenon.sql.format.csv.spelling.Reading;
import dev.tenon.sql.format.csv.spelling.Readings;
import java.time.ZoneId;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Converts one field of each record to its column's type, however the value is spelt. */
final class FieldReader {
  // The shapes that have a quick path. They are numbers, since an enum's switch costs two loads.
  static final int EXACT = 0;
  static final int TEXT = 1;
  static final int DATE = 2;
  private static final int OTHER = 3;

  private static final int GROUP_DIGITS = 3;
  private static final Pattern ZERO_FRACTION = Pattern.compile("\\.(0{0,2}|0{4,})$");

  final Vector vector;
  final int shape;
  final int scale;

  /** The largest unscaled value, or the most bytes of text that surely fit. */
  final long limit;

  long[] values = {};
  byte point = '.';

  /** Digits after a point that could as well be a group of thousands, or -1 if that is settled. */
  int doubtfulDigits = GROUP_DIGITS;

  private final int field;
  private final @Nullable Column column;
  private final DataType type;
  private final @Nullable Doubt doubt;
  private final Conventions conventions;
  private final ZoneId zone;
  private @Nullable Reading reading;

  /** Without a column, the field is passed over. */
  FieldReader(int field, @Nullable Column column, Conventions conventions, ZoneId zone) {
    this.zone = zone;
    this.field = field;
    this.column = column;
    this.conventions = conventions;
    this.type = column == null ? DataType.VARCHAR : column.type();
    this.doubt = Doubt.of(type);
    this.vector = new Vector(type);
    this.scale = type.scale();
    if (type.isCharacter()) {
      shape = TEXT;
      limit = type.precision() == DataType.UNBOUNDED ? Long.MAX_VALUE : type.precision();
    } else {
      shape = ExactNumbers.isExact(type) ? EXACT : type.kind() == TypeKind.DATE ? DATE : OTHER;
      limit = ExactNumbers.max(type);
    }
    if (doubt != null) {
      conventions.known(field, doubt).ifPresent(this::adopt);
    }
  }

  private void adopt(Reading settled) {
    reading = settled;
    point = (byte) (settled == Reading.USUAL ? '.' : ',');
    doubtfulDigits = -1;
  }

  boolean isKept() {
    return column != null;
  }

  void reset(int rows, byte[] chunk) {
    values = vector.reset(rows);
    if (shape == TEXT) {
      vector.borrow(chunk);
    }
  }

  /** Makes a row fresh again, after its record has been left out. */
  void forget(int row) {
    if (vector.isNull(row)) {
      vector.writableNulls()[row] = false;
    }
    vector.setHalves(row, 0, 0);
  }

  /** Stores the field that the cursor has just read. */
  void store(Worker worker, FieldCursor cursor, int row) {
    if (column == null) {
      return;
    } else if (cursor.isNull() || (shape != TEXT && cursor.isBlank())) {
      if (!column.nullable()) {
        throw cursor.bad(
            SqlState.NOT_NULL_VIOLATION,
            cursor.excerpt() + " stands for NULL, and the column is NOT NULL");
      }
      vector.setNull(row);
      return;
    }
    String respelt = doubt == null || isStandard(cursor) ? null : respell(worker, cursor, doubt);
    if (type.kind() == TypeKind.TIME
        && !DateSpelling.isFullTime(cursor.bytes, cursor.start, cursor.end)) {
      respelt = DateSpelling.time(cursor.text());
    }
    try {
      if (shape == TEXT) {
        int end = ValueParser.fitText(cursor.bytes, cursor.start, cursor.end, type);
        values[row] = Text.reference(cursor.start, end - cursor.start);
      } else if (type.kind() == TypeKind.TIMESTAMPTZ) {
        values[row] = ValueParser.parseInstant(respelt == null ? cursor.text() : respelt, zone);
      } else if (respelt == null) {
        ValueParser.parse(cursor.bytes, cursor.start, cursor.end - cursor.start, vector, row);
      } else {
        ValueParser.parse(respelt, vector, row);
      }
      if (column.secondDigits() < Column.ALL_SECOND_DIGITS) {
        values[row] = Dates.roundSeconds(values[row], column.secondDigits(), type);
      } else if (type.equals(DataType.BARE_DECIMAL)
          && !conventions.roundedNumber
          && RoundingWarning.rounds(respelt == null ? cursor.text() : respelt)) {
        conventions.roundedNumber = true;
      }
    } catch (TenonException misfit) {
      String message = misfit.getMessage();
      throw cursor.bad(
          misfit.state(),
          (respelt == null ? message : message.replace("'" + respelt + "'", cursor.excerpt()))
              + conventions.advice(cursor, type));
    }
  }

  /** Whether the field means what it would in SQL. */
  private boolean isStandard(FieldCursor cursor) {
    byte[] bytes = cursor.bytes;
    if (doubt == Doubt.DATE_ORDER) {
      return cursor.end - cursor.start >= DateSpelling.ISO_DATE_BYTES
          && bytes[cursor.start + 4] == '-'
          && bytes[cursor.start + 7] == '-'
          && bytes[cursor.end - 1] <= '9';
    }
    for (int at = cursor.start; at < cursor.end; at++) {
      boolean standard =
          bytes[at] == '.'
              ? point == '.' && !type.isInteger() && cursor.end - at - 1 != doubtfulDigits
              : (bytes[at] >= '0' && bytes[at] <= '9') || (bytes[at] == '-' && at == cursor.start);
      if (!standard) {
        return false;
      }
    }
    return true;
  }

  /** The field as SQL spells it, or null if it has no reading. */
  private @Nullable String respell(Worker worker, FieldCursor cursor, Doubt kind) {
    Readings readings = conventions.read(kind, cursor.text());
    if (readings.isNone()) {
      return null;
    } else if (kind == Doubt.DECIMAL_SEPARATOR) {
      conventions.checkCurrency(field, cursor);
    }
    if (reading == null && !readings.isCertain()) {
      adopt(conventions.settle(worker, field, kind, cursor));
    }
    Reading chosen = reading == null ? Reading.USUAL : reading;
    String text = readings.under(chosen);
    if (text == null) {
      throw cursor.bad(kind.state(), cursor.excerpt() + conventions.contradiction(kind, chosen));
    }
    return type.isInteger() ? ZERO_FRACTION.matcher(text).replaceFirst("") : text;
  }
}
