package dev.tenon.operators.expression.regex;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** An immutable set of code points, as sorted ranges. */
final class CodePoints {
  static final int END = Character.MAX_CODE_POINT + 1;
  static final CodePoints ALL = range(0, END - 1);
  static final CodePoints NEWLINE = range('\n', '\n');
  static final CodePoints WORD = ranges("09AZ__az");

  /** The first code point of each range and the one after its last, in turn. */
  private final int[] bounds;

  private CodePoints(int[] bounds) {
    this.bounds = bounds;
  }

  static CodePoints range(int first, int last) {
    return new CodePoints(new int[] {first, last + 1});
  }

  /** Takes the first and last character of each range, in ascending order. */
  static CodePoints ranges(String pairs) {
    return new CodePoints(
        IntStream.range(0, pairs.length()).map(i -> pairs.charAt(i) + i % 2).toArray());
  }

  static CodePoints where(IntPredicate test) {
    IntStream.Builder bounds = IntStream.builder();
    boolean inside = false;
    for (int code = 0; code <= END; code++) {
      if (inside != (code < END && test.test(code))) {
        inside = !inside;
        bounds.add(code);
      }
    }
    return new CodePoints(bounds.build().toArray());
  }

  static CodePoints union(Collection<CodePoints> sets) {
    LongStream.Builder ranges = LongStream.builder();
    for (CodePoints set : sets) {
      for (int i = 0; i < set.bounds.length; i += 2) {
        ranges.add((long) set.bounds[i] << Integer.SIZE | set.bounds[i + 1]);
      }
    }
    long[] sorted = ranges.build().sorted().toArray();
    int[] merged = new int[2 * sorted.length];
    int size = 0;
    for (long range : sorted) {
      int first = (int) (range >>> Integer.SIZE);
      if (size > 0 && first <= merged[size - 1]) {
        merged[size - 1] = Math.max(merged[size - 1], (int) range);
      } else {
        merged[size++] = first;
        merged[size++] = (int) range;
      }
    }
    return new CodePoints(Arrays.copyOf(merged, size));
  }

  CodePoints complement() {
    IntStream.Builder flipped = IntStream.builder();
    int from = 0;
    for (int i = 0; i <= bounds.length; i += 2) {
      int to = i < bounds.length ? bounds[i] : END;
      if (from < to) {
        flipped.add(from).add(to);
      }
      from = i < bounds.length ? bounds[i + 1] : END;
    }
    return new CodePoints(flipped.build().toArray());
  }

  /** With every character that differs from one of these only in case. */
  CodePoints ignoringCase() {
    Set<CodePoints> sets = new HashSet<>(Set.of(this));
    for (int i = 0; i < bounds.length; i += 2) {
      sets.addAll(Cases.VARIANTS.subMap(bounds[i], bounds[i + 1]).values());
    }
    return union(sets);
  }

  boolean contains(int code) {
    int found = Arrays.binarySearch(bounds, code);
    return (found >= 0 ? found + 1 : ~found) % 2 == 1;
  }

  /** The only member, or -1 if there is not exactly one. */
  int single() {
    return bounds.length == 2 && bounds[1] == bounds[0] + 1 ? bounds[0] : -1;
  }

  /** Where membership changes, in ascending order. The array must not be changed. */
  int[] bounds() {
    return bounds;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CodePoints set && Arrays.equals(bounds, set.bounds);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bounds);
  }

  /** Unicode's simple case folding, worked out when a pattern first needs it. */
  private static final class Cases {
    /** No character after the supplementary multilingual plane has a case. */
    private static final int CASED_END = 0x20000;

    /** For each character that has other cases, all of them. */
    static final NavigableMap<Integer, CodePoints> VARIANTS = variants();

    private static NavigableMap<Integer, CodePoints> variants() {
      SetMultimap<Integer, Integer> byFolded = HashMultimap.create();
      for (int code = 0; code < CASED_END; code++) {
        int folded = Character.toLowerCase(Character.toUpperCase(code));
        // The dotted capital I and the dotless small one pair with others only in Turkish.
        if (folded != code && code != 'İ' && code != 'ı') {
          byFolded.putAll(folded, List.of(folded, code));
        }
      }
      NavigableMap<Integer, CodePoints> variants = new TreeMap<>();
      for (Collection<Integer> codes : byFolded.asMap().values()) {
        CodePoints all = union(codes.stream().map(code -> range(code, code)).toList());
        codes.forEach(code -> variants.put(code, all));
      }
      return variants;
    }
  }
}
