package dev.tenon.operators.expression.regex;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.Utf8;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A program run in one direction, from every place of a text at once. Its states are made when a
 * text first reaches them, each in time linear in the program. It belongs to one thread at a time.
 *
 * <p>A state is the set of instructions that the last character led to. Assertions depend on the
 * next character too, so a state tells only whether the goal was reached <em>before</em> the last
 * character; one more symbol stands for the text's edge. Going backwards, the goal is the program's
 * start, and a state holds the instructions that take the last character and go on to a match.
 *
 * <p>A state's number is the offset of its row in one table. The row holds the next state for each
 * symbol, or 0 if that is not yet known, and then the state's bits.
 */
final class Dfa {
  private static final int CACHE_BYTES = 1 << 20;

  /** What a state takes besides its row, roughly. */
  private static final int STATE_BYTES = 128;

  /** A state's first bits: two flags, and the {@link Assertion.Side} of the last character. */
  private static final int REACHED = 1;

  private static final int DEAD = 2;
  private static final int SIDE_SHIFT = 2;
  private static final int FIRST_INSTRUCTION = 4;
  private static final Assertion.Side[] SIDES = Assertion.Side.values();

  private final Program program;
  private final Alphabet alphabet;
  private final boolean forwards;
  private final int[][] edges;
  private final int edgeSymbol;
  private final int bitsAt;
  private final int rowLength;
  private final int capacity;

  /** Whether a match can be entered only at the edge where the run starts. */
  private final boolean anchored;

  private final Map<BitSet, Integer> known = new HashMap<>();
  private final List<BitSet> states = new ArrayList<>();
  private final int[] pending;
  private int[] table = {};
  private int initial;

  Dfa(Program program, Alphabet alphabet, boolean forwards) {
    this.program = program;
    this.alphabet = alphabet;
    this.forwards = forwards;
    edges = new int[program.size()][];
    Arrays.setAll(edges, program::successors);
    if (!forwards) {
      reverse(edges);
    }
    edgeSymbol = alphabet.size();
    bitsAt = edgeSymbol + 1;
    rowLength = bitsAt + (FIRST_INSTRUCTION + program.size()) / Integer.SIZE + 1;
    capacity = Math.max(16, CACHE_BYTES / (Integer.BYTES * rowLength + STATE_BYTES));
    pending = new int[program.size()];
    int first = program.start();
    while (program.at(first) instanceof Program.Save save) {
      first = save.next();
    }
    anchored =
        forwards
            && program.at(first) instanceof Program.Check check
            && check.assertion() == Assertion.TEXT_START;
  }

  private static void reverse(int[][] edges) {
    int[][] successors = edges.clone();
    int[] counts = new int[edges.length];
    Arrays.stream(successors).flatMapToInt(Arrays::stream).forEach(to -> counts[to]++);
    Arrays.setAll(edges, to -> new int[counts[to]]);
    for (int from = 0; from < edges.length; from++) {
      for (int to : successors[from]) {
        edges[to][--counts[to]] = from;
      }
    }
  }

  boolean isAnchored() {
    return anchored;
  }

  /** How many states the cache is meant to hold. */
  int capacity() {
    return capacity;
  }

  /** Empties the cache if it has outgrown its capacity, which voids the numbers of all states. */
  void trim() {
    if (states.size() > capacity) {
      Arrays.fill(table, 0);
      known.clear();
      states.clear();
      initial = 0;
    }
  }

  int initial() {
    if (initial == 0) {
      initial = number(BitSet.valueOf(new long[] {Assertion.Side.EDGE.bits() << SIDE_SHIFT}));
    }
    return initial;
  }

  /** A state in a form that outlasts the cache. */
  BitSet save(int state) {
    return states.get(state / rowLength - 1);
  }

  int number(BitSet bits) {
    Integer found = known.get(bits);
    if (found != null) {
      return found;
    }
    states.add(bits);
    int state = Math.multiplyExact(states.size(), rowLength);
    if (table.length < state + rowLength) {
      table = Arrays.copyOf(table, 2 * state);
    }
    bits.stream().forEach(bit -> table[state + bitsAt + (bit >>> 5)] |= 1 << bit);
    known.put(bits, state);
    return state;
  }

  boolean reachedGoal(int state) {
    return (table[state + bitsAt] & REACHED) != 0;
  }

  boolean holds(int state, int instruction) {
    int bit = FIRST_INSTRUCTION + instruction;
    return (table[state + bitsAt + (bit >>> 5)] >>> bit & 1) != 0;
  }

  /** The state after the edge of the text. */
  int finish(int state) {
    return next(state, edgeSymbol);
  }

  /** Going forwards, whether a match ends anywhere in a range of bytes. */
  boolean search(byte[] bytes, int from, int to) {
    int[] ascii = alphabet.asciiSymbols();
    int state = initial();
    for (int at = from; at < to; ) {
      Cancellation.pollIfLong(to - from);
      if (states.size() > capacity) {
        BitSet saved = save(state);
        trim();
        state = number(saved);
      }
      for (int stop = at + Math.min(to - at, capacity); at < stop; ) {
        int start = at++;
        if (bytes[start] >= 0) {
          state = next(state, ascii[bytes[start]]);
        } else {
          at = Utf8.next(bytes, start, to);
          state = next(state, alphabet.symbol(bytes, start, at));
        }
        if ((table[state + bitsAt] & (REACHED | DEAD)) != 0) {
          return reachedGoal(state);
        }
      }
    }
    return reachedGoal(finish(state));
  }

  /**
   * Goes backwards over whole characters, and returns the last state.
   *
   * @param trail gets, at 1 plus each byte's distance from {@code from}, the state that its
   *     character led to
   */
  int trace(byte[] bytes, int from, int to, int first, int[] trail) {
    int[] ascii = alphabet.asciiSymbols();
    int state = first;
    for (int at = to - 1; at >= from; at--) {
      if (bytes[at] >= 0) {
        state = next(state, ascii[bytes[at]]);
        trail[at - from + 1] = state;
      } else {
        int end = at + 1;
        at = Utf8.start(bytes, from, at);
        state = next(state, alphabet.symbol(bytes, at, end));
        Arrays.fill(trail, at - from + 1, end - from + 1, state);
      }
    }
    return state;
  }

  private int next(int state, int symbol) {
    int next = table[state + symbol];
    return next != 0 ? next : addTransition(state, symbol);
  }

  private int addTransition(int state, int symbol) {
    Cancellation.poll();
    Assertion.Side last = SIDES[table[state + bitsAt] >>> SIDE_SHIFT & 3];
    Assertion.Side coming = symbol == edgeSymbol ? Assertion.Side.EDGE : alphabet.side(symbol);
    BitSet seen = save(state).get(FIRST_INSTRUCTION, FIRST_INSTRUCTION + program.size());
    seen.set(forwards ? program.start() : Program.MATCH);
    int count = 0;
    for (int node = seen.nextSetBit(0); node >= 0; node = seen.nextSetBit(node + 1)) {
      pending[count++] = node;
    }
    BitSet bits = new BitSet();
    while (count > 0) {
      int node = pending[--count];
      for (int neighbour : edges[node]) {
        Program.Instruction step = program.at(forwards ? node : neighbour);
        if (step instanceof Program.Take take) {
          if (symbol != edgeSymbol && take.characters().contains(alphabet.sample(symbol))) {
            bits.set(FIRST_INSTRUCTION + neighbour);
          }
        } else if (!seen.get(neighbour)
            && (!(step instanceof Program.Check check)
                || check.assertion().holds(forwards ? last : coming, forwards ? coming : last))) {
          seen.set(neighbour);
          pending[count++] = neighbour;
        }
      }
    }
    int flags =
        (seen.get(forwards ? Program.MATCH : program.start()) ? REACHED : 0)
            | (anchored && bits.isEmpty() ? DEAD : 0);
    bits.or(BitSet.valueOf(new long[] {flags | coming.bits() << SIDE_SHIFT}));
    int next = number(bits);
    table[state + symbol] = next;
    return next;
  }
}
