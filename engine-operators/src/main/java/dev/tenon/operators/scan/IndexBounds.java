package dev.tenon.operators.scan;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.btree.KeyOrder;
import dev.tenon.storage.btree.KeyRange;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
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

  /** Whether each of its ranges is one value of a unique key. */
  boolean isByKey(Table table) {
    Index used = table.index(index);
    return used.isUnique() && equalities.size() == used.columns().size();
  }

  /**
   * Adds the ranges of keys to a list. Returns false if a value failed, which only a row may cause;
   * the ranges then hold every row that could meet the condition.
   */
  boolean addRanges(Index definition, Parameters parameters, List<KeyRange> ranges) {
    KeyBytes keys = new KeyBytes();
    int columns = definition.columns().size();
    List<byte[]> prefixes = List.of(new byte[0]);
    try {
      for (int i = 0; i < equalities.size(); i++) {
        prefixes =
            extend(keys, prefixes, definition.orders().get(i), equalities.get(i), parameters);
      }
      if (low == null && high == null) {
        addWhole(prefixes, columns, ranges);
        return true;
      }
      KeyOrder order = definition.orders().get(equalities.size());
      Bound first = order.descending() ? high : low;
      Bound last = order.descending() ? low : high;
      Vector from = first == null ? null : first.value.evaluateAlone(parameters);
      Vector to = last == null ? null : last.value.evaluateAlone(parameters);
      if ((from != null && from.isNull(0)) || (to != null && to.isNull(0))) {
        return true;
      }
      for (byte[] prefix : prefixes) {
        KeyRange range = KeyRange.thenNotNull(prefix);
        if (first != null) {
          byte[] key = keys.extend(prefix, order, requireNonNull(from), 0);
          range = range.from(first.inclusive ? key : KeyRange.after(key, columns));
        }
        if (last != null) {
          byte[] key = keys.extend(prefix, order, requireNonNull(to), 0);
          range = range.below(last.inclusive ? KeyRange.after(key, columns) : key);
        }
        ranges.add(range);
      }
      return true;
    } catch (TenonException leftToTheRows) {
      addWhole(prefixes, columns, ranges);
      return false;
    }
  }

  private static void addWhole(List<byte[]> prefixes, int columns, List<KeyRange> ranges) {
    for (byte[] prefix : prefixes) {
      ranges.add(new KeyRange(prefix, KeyRange.after(prefix, columns)));
    }
  }

  /** The bytes of the first columns, which each have one value; empty if no row has them. */
  Optional<byte[]> prefix(Index definition, int columns, Parameters parameters) {
    KeyBytes keys = new KeyBytes();
    List<byte[]> prefixes = List.of(new byte[0]);
    try {
      for (int i = 0; i < columns; i++) {
        prefixes =
            extend(keys, prefixes, definition.orders().get(i), equalities.get(i), parameters);
      }
    } catch (TenonException leftToTheRows) {
      return Optional.empty();
    }
    return prefixes.stream().findFirst();
  }

  private static List<byte[]> extend(
      KeyBytes keys,
      List<byte[]> prefixes,
      KeyOrder order,
      List<Expression> values,
      Parameters parameters) {
    List<byte[]> longer = new ArrayList<>(prefixes.size() * values.size());
    for (Expression value : values) {
      Vector vector = value.evaluateAlone(parameters);
      for (int i = 0; i < prefixes.size() && !vector.isNull(0); i++) {
        longer.add(keys.extend(prefixes.get(i), order, vector, 0));
      }
    }
    return longer;
  }
}
