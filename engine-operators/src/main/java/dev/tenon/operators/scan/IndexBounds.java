package dev.tenon.operators.scan;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.btree.KeyRange;
import dev.tenon.storage.catalog.Index;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The part of an index that a condition allows. The values read no column.
 *
 * @param equalities for each of the index's first columns, the values that it may have
 * @param low a bound on the next column, as is {@code high}
 */
public record IndexBounds(
    String index,
    List<List<Expression>> equalities,
    IndexBounds.@Nullable Bound low,
    IndexBounds.@Nullable Bound high) {

  /** One end of a range. */
  public record Bound(Expression value, boolean inclusive) {}

  /**
   * Adds the ranges of keys to a list. Returns false if a value failed, which only a row may cause;
   * the ranges then hold every row that could meet the condition.
   */
  boolean addRanges(Index definition, Parameters parameters, List<KeyRange> ranges) {
    KeyBytes keys = new KeyBytes(List.of());
    int columns = definition.columns().size();
    List<byte[]> prefixes = List.of(new byte[0]);
    try {
      for (List<Expression> values : equalities) {
        prefixes = extend(keys, prefixes, values, parameters);
      }
      Vector least = low == null ? null : low.value.evaluateAlone(parameters);
      Vector most = high == null ? null : high.value.evaluateAlone(parameters);
      if ((least != null && least.isNull(0)) || (most != null && most.isNull(0))) {
        return true;
      }
      for (byte[] prefix : prefixes) {
        byte[] from = least == null ? prefix : keys.extend(prefix, least, 0);
        byte[] to = most == null ? prefix : keys.extend(prefix, most, 0);
        if (high == null && low != null) {
          to = KeyRange.thenNull(prefix);
        } else if (high == null || high.inclusive) {
          to = KeyRange.after(to, columns);
        }
        ranges.add(
            new KeyRange(low == null || low.inclusive ? from : KeyRange.after(from, columns), to));
      }
      return true;
    } catch (TenonException leftToTheRows) {
      prefixes.forEach(prefix -> ranges.add(new KeyRange(prefix, KeyRange.after(prefix, columns))));
      return false;
    }
  }

  /** The bytes of the first columns, which each have one value; empty if no row has them. */
  Optional<byte[]> prefix(int columns, Parameters parameters) {
    KeyBytes keys = new KeyBytes(List.of());
    List<byte[]> prefixes = List.of(new byte[0]);
    try {
      for (List<Expression> values : equalities.subList(0, columns)) {
        prefixes = extend(keys, prefixes, values, parameters);
      }
    } catch (TenonException leftToTheRows) {
      return Optional.empty();
    }
    return prefixes.stream().findFirst();
  }

  private static List<byte[]> extend(
      KeyBytes keys, List<byte[]> prefixes, List<Expression> values, Parameters parameters) {
    List<byte[]> longer = new ArrayList<>();
    for (Expression value : values) {
      Vector vector = value.evaluateAlone(parameters);
      for (int i = 0; i < prefixes.size() && !vector.isNull(0); i++) {
        longer.add(keys.extend(prefixes.get(i), vector, 0));
      }
    }
    return longer;
  }
}
