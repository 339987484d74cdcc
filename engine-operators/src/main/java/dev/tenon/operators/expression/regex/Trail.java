package dev.tenon.operators.expression.regex;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.Utf8;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;

/**
 * For each place of a text, what a backward run of the program found there: whether a match starts,
 * and which instructions lead on to one. Places are asked about in ascending order, but for a step
 * back of one byte.
 *
 * <p>A long text is cut into blocks. One run over all of it keeps only the state at each block's
 * end, and a block is run again when it is reached. So memory grows with the root of the length.
 */
final class Trail {
  private final Dfa dfa;
  private final Deque<Checkpoint> later = new ArrayDeque<>();
  private byte[] bytes = {};
  private int textFrom;
  private int textTo;
  private int blockFrom;
  private int blockTo;

  /**
   * The states for the text's first edge, for each byte of the block, and for the byte after it.
   */
  private int[] states = {};

  /** A block, and the state in which the backward run enters it. */
  private record Checkpoint(int from, int to, BitSet state) {}

  Trail(Dfa backwards) {
    this.dfa = backwards;
  }

  void reset(byte[] text, int from, int to) {
    bytes = text;
    textFrom = from;
    textTo = to;
    later.clear();
    dfa.trim();
    int state = dfa.initial();
    int end = to;
    if (to - from > dfa.capacity()) {
      int blockBytes = Math.max(dfa.capacity(), (int) Math.sqrt(to - from));
      while (end - from > blockBytes) {
        Checkpoint block =
            new Checkpoint(Utf8.start(text, from, end - blockBytes), end, dfa.save(state));
        later.push(block);
        state = run(block);
        end = block.from;
      }
    }
    run(from, end, state);
  }

  private int run(Checkpoint block) {
    Cancellation.poll();
    dfa.trim();
    return run(block.from, block.to, dfa.number(block.state));
  }

  /** Returns the state at the block's first byte. */
  private int run(int from, int to, int entering) {
    if (states.length < to - from + 2) {
      states = new int[2 * (to - from + 2)];
    }
    blockFrom = from;
    blockTo = to;
    int state = dfa.trace(bytes, from, to, entering, states);
    if (from == textFrom) {
      states[0] = dfa.finish(state);
    }
    states[to - from + 1] = entering;
    return state;
  }

  /** The first place from {@code from} on at which a match starts, or -1. */
  int nextStart(int from) {
    for (int at = from; at <= textTo; at++) {
      // A start is told by the character before it, in all of that character's bytes.
      if (dfa.reachedGoal(stateAt(at - 1)) && (at == textTo || !Utf8.isContinuation(bytes[at]))) {
        return at;
      }
    }
    return -1;
  }

  /** Whether an instruction takes the character at a byte, and can go on to a match. */
  boolean leadsToMatch(int instruction, int at) {
    return dfa.holds(stateAt(at), instruction);
  }

  /** The first place from {@code from} on at which an instruction does not lead to a match. */
  int skipWhileLeading(int instruction, int from) {
    int at = from;
    while (leadsToMatch(instruction, at)) {
      at++;
    }
    return at;
  }

  private int stateAt(int at) {
    while (at > blockTo) {
      run(later.pop());
    }
    return states[at - blockFrom + 1];
  }
}
