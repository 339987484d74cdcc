package dev.tenon.sql.format.csv;

import com.google.common.base.Ascii;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.format.csv.spelling.DateSpelling;
import dev.tenon.sql.format.csv.spelling.Doubt;
import dev.tenon.sql.format.csv.spelling.NumberSpelling;
import dev.tenon.sql.format.csv.spelling.Reading;
import dev.tenon.sql.format.csv.spelling.Readings;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Decides how each column spells its numbers or dates. An option comes first, then the column's own
 * values, then those of the file's other columns, then what the delimiter implies. If none of these
 * tells, the file is refused.
 */
final class Conventions {
  /** Whether a bare DECIMAL has lost digits, which the load warns of. */
  volatile boolean roundedNumber;

  private final CsvOptions options;
  private final CsvFormat format;
  private final List<@Nullable Column> columns;
  private final @Nullable String dateOrder;
  private final Witness witness;
  private final Map<Integer, String> currencies = new ConcurrentHashMap<>();
  private List<Evidence> evidence;

  /** Reads on in the file when the evidence at hand is not enough. */
  interface Witness {
    /** The evidence of every field, from the whole file or until this one's is clear. */
    List<Evidence> about(Worker worker, int field);
  }

  /** Takes for each field its column, or null, and what is known of it so far. */
  Conventions(
      CsvOptions options,
      CsvFormat format,
      List<@Nullable Column> columns,
      List<Evidence> evidence,
      Witness witness) {
    this.options = options;
    this.format = format;
    this.columns = columns;
    this.dateOrder = options.dateOrder().orElse(null);
    this.evidence = evidence;
    this.witness = witness;
  }

  static Readings read(Doubt doubt, String text, @Nullable String dateOrder) {
    return doubt == Doubt.DATE_ORDER
        ? DateSpelling.read(text, dateOrder)
        : NumberSpelling.readAmount(text);
  }

  Readings read(Doubt doubt, String text) {
    return read(doubt, text, dateOrder);
  }

  static Optional<Reading> given(CsvOptions options, Doubt doubt) {
    return (doubt == Doubt.DATE_ORDER ? options.dateOrder() : options.decimalSeparator())
        .map(value -> value.equals(",") || value.equals("mdy") ? Reading.OTHER : Reading.USUAL);
  }

  /** A field's reading, if no more of the file is needed to know it. */
  synchronized Optional<Reading> known(int field, Doubt doubt) {
    return given(options, doubt).or(() -> Optional.ofNullable(evidence.get(field).proven()));
  }

  /** The reading of the field that a cursor has just read. */
  synchronized Reading settle(Worker worker, int field, Doubt doubt, FieldCursor cursor) {
    if (known(field, doubt).isEmpty()) {
      evidence = witness.about(worker, field);
    }
    Readings readings = read(doubt, cursor.text());
    evidence.get(field).add(readings, cursor);
    Evidence.Example first = evidence.get(field).doubtful();
    return decide(field, doubt, first == null ? cursor.text() : first.text())
        .orElseThrow(
            () -> cursor.bad(doubt.state(), ambiguity(doubt, cursor.text())).aboutWholeFile());
  }

  /** A field's reading from the evidence at hand, given its first doubtful value. */
  synchronized Optional<Reading> decide(int field, Doubt doubt, String doubtful) {
    return known(field, doubt)
        .or(() -> ofOtherColumns(doubt))
        .or(() -> byCustom(field, doubt, doubtful));
  }

  private Optional<Reading> ofOtherColumns(Doubt doubt) {
    Evidence all = new Evidence();
    for (int field = 0; field < columns.size(); field++) {
      Column column = columns.get(field);
      if (column != null && Doubt.of(column.type()) == doubt) {
        all.merge(evidence.get(field));
      }
    }
    return all.isContradicted() ? Optional.empty() : Optional.ofNullable(all.proven());
  }

  private Optional<Reading> byCustom(int field, Doubt doubt, String doubtful) {
    if (doubt == Doubt.DATE_ORDER) {
      // No country puts points between a month and then a day.
      return doubtful.matches("\\s*\\d+\\..*") ? Optional.of(Reading.USUAL) : Optional.empty();
    }
    // Spreadsheets separate with semicolons just where the comma is the decimal separator.
    boolean commaCountry = format.delimiter() == ';' && options.delimiter().isEmpty();
    boolean hasPoint = doubtful.contains(".");
    Column column = columns.get(field);
    boolean whole = column != null && column.type().isInteger();
    if (format.delimiter() == ',' || (hasPoint ? !commaCountry : whole)) {
      return Optional.of(Reading.USUAL);
    }
    return whole ? Optional.of(Reading.OTHER) : Optional.empty();
  }

  /** Refuses a column of several currencies, whose amounts could not be told apart once read. */
  void checkCurrency(int field, FieldCursor cursor) {
    String own = NumberSpelling.currency(cursor.text());
    String usual = own.isEmpty() ? own : currencies.computeIfAbsent(field, any -> own);
    if (!own.equals(usual)) {
      throw cursor
          .bad(
              SqlState.INVALID_TEXT,
              cursor.excerpt()
                  + " is in "
                  + own
                  + ", and other amounts are in "
                  + usual
                  + "; read the column as VARCHAR")
          .aboutWholeFile();
    }
  }

  String ambiguity(Doubt doubt, String text) {
    Readings readings = read(doubt, text);
    return "'"
        + text
        + "' is ambiguous, and nothing else in the file settles it; give "
        + option(doubt, Reading.USUAL)
        + " for "
        + readings.usual()
        + ", or "
        + option(doubt, Reading.OTHER)
        + " for "
        + readings.other();
  }

  /** Why a value that makes sense in the other way is refused. */
  String contradiction(Doubt doubt, Reading chosen) {
    return " cannot be read with "
        + doubt.describe(chosen)
        + ", which "
        + (given(options, doubt).isPresent()
            ? option(doubt, chosen) + " asks for"
            : "other values in the file have");
  }

  private String option(Doubt doubt, Reading reading) {
    return options.spell(Ascii.toLowerCase(doubt.name()), doubt.optionValue(reading));
  }

  /** An option that might make sense of a value that is not of its column's type. */
  String advice(FieldCursor cursor, DataType type) {
    String text = cursor.text();
    if (type.isCharacter()) {
      return "";
    } else if (text.isEmpty()) {
      return "; to read a quoted empty field as NULL, give " + options.spell("force_null", "true");
    } else if (Doubt.of(type) == Doubt.DATE_ORDER
        && dateOrder == null
        && !DateSpelling.read(text, "dmy").isNone()
        && DateSpelling.read(text, null).isNone()) {
      return "; for years of two digits, give "
          + options.spell("date_order", "'dmy', 'mdy' or 'ymd'");
    } else if (NumberSpelling.isPercentage(text)) {
      return "; it could stand for that number or a hundredth of it, so read the column as VARCHAR and convert it";
    } else if (NearMiss.isNullWord(text)) {
      return "; to read it as NULL, give " + options.spell("null", "'" + text + "'");
    } else if (cursor.isOnFirstLine() && text.chars().noneMatch(Character::isDigit)) {
      return "; if this line is a header, give " + options.spell("header", "true");
    }
    return "";
  }
}
