package dev.tenon.storage.catalog;

import com.google.common.collect.ImmutableSortedMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a table asks of its rows, apart from NOT NULL and unique keys. Expressions are SQL text.
 *
 * @param defaults by column name
 * @param checks by constraint name
 */
public record Rules(
    Map<String, String> defaults,
    @Nullable Identity identity,
    Map<String, String> checks,
    List<ForeignKey> foreignKeys) {
  public static final Rules NONE = new Rules(Map.of(), null, Map.of(), List.of());

  /**
   * A column that numbers the rows that are given no value for it.
   *
   * @param always whether an INSERT may give a value only by overriding
   */
  public record Identity(String column, boolean always, long start, long step, long next) {
    public Identity withNext(long value) {
      return new Identity(column, always, start, step, value);
    }

    /** This counter, moved on to where another of the same column is if that is further. */
    public Identity orFurther(@Nullable Identity other) {
      return other != null && (step > 0 ? other.next > next : other.next < next)
          ? withNext(other.next)
          : this;
    }
  }

  public Rules withDefaults(Map<String, String> changed) {
    return new Rules(ImmutableSortedMap.copyOf(changed), identity, checks, foreignKeys);
  }

  public Rules withIdentity(@Nullable Identity changed) {
    return new Rules(defaults, changed, checks, foreignKeys);
  }

  public Rules withChecks(Map<String, String> changed) {
    return new Rules(defaults, identity, ImmutableSortedMap.copyOf(changed), foreignKeys);
  }

  public Rules withForeignKeys(List<ForeignKey> changed) {
    return new Rules(defaults, identity, checks, List.copyOf(changed));
  }
}
