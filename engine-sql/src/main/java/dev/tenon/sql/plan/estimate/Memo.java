package dev.tenon.sql.plan.estimate;

import java.util.Map;
import java.util.function.DoubleSupplier;

/**
 * Remembers estimates. One estimate may need others of its kind, which {@link Map#computeIfAbsent}
 * does not allow.
 */
final class Memo {
  private Memo() {}

  static <K> double get(Map<K, Double> known, K key, DoubleSupplier estimate) {
    Double value = known.get(key);
    if (value == null) {
      value = estimate.getAsDouble();
      known.put(key, value);
    }
    return value;
  }
}
