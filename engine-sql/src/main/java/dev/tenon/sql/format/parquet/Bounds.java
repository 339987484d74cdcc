package dev.tenon.sql.format.parquet;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.ColumnRange;
import dev.tenon.operators.expression.logic.TextRange;
import java.util.Optional;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Statistics;
import org.jspecify.annotations.Nullable;

/** What a row group's statistics say of the least and greatest values of one column. */
@SuppressWarnings("NullAway") // Thrift marks even its required fields as nullable.
final class Bounds {
  private final Field field;
  private final Statistics known;

  Bounds(RowGroup group, Field field) {
    this.field = field;
    Statistics stated =
        field.isFlat()
            ? group.getColumns().get(field.firstLeaf()).getMeta_data().getStatistics()
            : null;
    this.known = stated == null ? new Statistics() : stated;
  }

  /** The bounds of a column that compares as a long, under a position that the caller gives it. */
  Optional<ColumnRange> range(int column) {
    if (!field.isFlat() || !Conversion.of(field.element()).keepsOrder()) {
      return Optional.empty();
    }
    return Optional.of(
        new ColumnRange(
            column,
            number(known.isSetMin_value() ? known.getMin_value() : known.getMin(), Long.MIN_VALUE),
            number(
                known.isSetMax_value() ? known.getMax_value() : known.getMax(), Long.MAX_VALUE)));
  }

  boolean mayMeet(ColumnRange wanted) {
    return range(wanted.column())
        .map(own -> own.min() <= wanted.max() && own.max() >= wanted.min())
        .orElse(true);
  }

  /**
   * The older fields for bounds are not used, since writers ordered text in them by signed bytes.
   */
  boolean mayMeet(TextRange wanted) {
    return !known.isSetMin_value()
        || !known.isSetMax_value()
        || wanted.mayMeet(known.getMin_value(), known.getMax_value());
  }

  private long number(byte @Nullable [] stored, long unknown) {
    if (stored == null || (stored.length != Integer.BYTES && stored.length != Long.BYTES)) {
      return unknown;
    }
    Conversion conversion = Conversion.of(field.element());
    Vector value = new Vector(conversion.type());
    value.reset(1)[0] =
        stored.length == Long.BYTES ? Bytes.getLong(stored, 0) : Bytes.getInt(stored, 0);
    try {
      conversion.step().apply(value, 1);
      return value.values()[0];
    } catch (TenonException outOfRange) {
      return unknown;
    }
  }
}
