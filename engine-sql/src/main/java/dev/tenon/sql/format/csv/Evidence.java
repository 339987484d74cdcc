package dev.tenon.sql.format.csv;

import dev.tenon.sql.format.csv.spelling.Doubt;
import dev.tenon.sql.format.csv.spelling.Reading;
import dev.tenon.sql.format.csv.spelling.Readings;
import org.jspecify.annotations.Nullable;

/** What a column's values say about one {@link Doubt}. */
final class Evidence {
  /** The first value that makes sense in one way only; workers may disagree on it if both occur. */
  private @Nullable Reading proven;

  private boolean contradicted;
  private @Nullable Example doubtful;

  /** A value, and where it is. */
  record Example(String text, FieldCursor.Place place) {
    static @Nullable Example earlier(@Nullable Example one, @Nullable Example other) {
      return one == null || (other != null && other.place.isBefore(one.place)) ? other : one;
    }
  }

  /** Takes in the field that a cursor has just read, of a column whose type is known. */
  void gather(Doubt doubt, @Nullable String dateOrder, FieldCursor cursor) {
    if (proven == null && !cursor.isPlainlyCertain()) {
      add(Conventions.read(doubt, cursor.text(), dateOrder), cursor);
    }
  }

  void add(Readings readings, FieldCursor cursor) {
    if (readings.isDoubtful()) {
      doubtful = doubtful == null ? new Example(cursor.text(), cursor.place()) : doubtful;
    } else if (!readings.isNone() && !readings.isCertain()) {
      prove(readings.usual() == null ? Reading.OTHER : Reading.USUAL);
    }
  }

  void prove(Reading reading) {
    contradicted |= proven != null && proven != reading;
    proven = proven == null ? reading : proven;
  }

  void merge(Evidence more) {
    contradicted |= more.contradicted;
    if (more.proven != null) {
      prove(more.proven);
    }
    doubtful = Example.earlier(doubtful, more.doubtful);
  }

  @Nullable Reading proven() {
    return proven;
  }

  boolean isContradicted() {
    return contradicted;
  }

  /** The first value that makes sense in both ways. */
  @Nullable Example doubtful() {
    return doubtful;
  }
}
