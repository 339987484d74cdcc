package dev.tenon.operators.expression.regex;

import com.google.common.base.Ascii;
import com.google.common.primitives.Ints;
import dev.tenon.core.schedule.Cancellation;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Numbers the kinds of character that a program can tell apart, so that a DFA's rows are short. */
final class Alphabet {
  /** The first code point of each range whose members are all alike. */
  private final int[] starts;

  private final int[] rangeSymbols;
  private final int[] asciiSymbols = new int[Ascii.MAX + 1];
  private final int[] samples;
  private final boolean hasSides;

  Alphabet(Program program) {
    Set<CodePoints> sets = new HashSet<>();
    boolean sides = false;
    for (int i = 0; i < program.size(); i++) {
      if (program.at(i) instanceof Program.Take take) {
        sets.add(take.characters());
      } else if (program.at(i) instanceof Program.Check check) {
        sides |=
            check.assertion() != Assertion.TEXT_START && check.assertion() != Assertion.TEXT_END;
      }
    }
    hasSides = sides;
    sets.addAll(
        sides
            ? List.of(CodePoints.ALL, CodePoints.WORD, CodePoints.NEWLINE)
            : List.of(CodePoints.ALL));
    starts =
        sets.stream()
            .flatMapToInt(set -> Arrays.stream(set.bounds()))
            .sorted()
            .distinct()
            .toArray();
    rangeSymbols = partition(sets);
    samples = new int[Ints.max(rangeSymbols) + 1];
    for (int range = 0; range < rangeSymbols.length; range++) {
      samples[rangeSymbols[range]] = starts[range];
    }
    Arrays.setAll(asciiSymbols, this::symbol);
  }

  /** Gives two ranges one number if the same sets hold both. Each set splits those that it cuts. */
  private int[] partition(Set<CodePoints> sets) {
    int[] parts = new int[starts.length - 1];
    int made = 1;
    for (CodePoints set : sets) {
      Cancellation.poll();
      Map<Integer, Integer> split = new HashMap<>();
      int firstNew = made;
      int[] bounds = set.bounds();
      for (int i = 0; i < bounds.length; i += 2) {
        for (int range = Arrays.binarySearch(starts, bounds[i]);
            starts[range] < bounds[i + 1];
            range++) {
          parts[range] = split.computeIfAbsent(parts[range], unused -> firstNew + split.size());
        }
      }
      made += split.size();
    }
    Map<Integer, Integer> dense = new HashMap<>();
    Arrays.setAll(parts, range -> dense.computeIfAbsent(parts[range], unused -> dense.size()));
    return parts;
  }

  int size() {
    return samples.length;
  }

  /** The symbol of each ASCII character. The array must not be changed. */
  int[] asciiSymbols() {
    return asciiSymbols;
  }

  /** The symbol of the character of several bytes that fills a range. */
  int symbol(byte[] bytes, int from, int to) {
    int code = bytes[from] & (0x7F >> (to - from));
    for (int at = from + 1; at < to; at++) {
      code = code << 6 | (bytes[at] & 0x3F);
    }
    return symbol(Ints.constrainToRange(code, 0, Character.MAX_CODE_POINT));
  }

  private int symbol(int code) {
    int found = Arrays.binarySearch(starts, code);
    return rangeSymbols[found >= 0 ? found : ~found - 1];
  }

  /** A code point that stands for all those of a symbol. */
  int sample(int symbol) {
    return samples[symbol];
  }

  Assertion.Side side(int symbol) {
    return hasSides ? Assertion.Side.of(samples[symbol]) : Assertion.Side.OTHER;
  }
}
