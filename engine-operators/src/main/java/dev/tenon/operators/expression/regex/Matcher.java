package dev.tenon.operators.expression.regex;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.Utf8;
import dev.tenon.core.vector.Text;
import dev.tenon.operators.expression.text.Needle;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Matches one regular expression against many texts. It belongs to one thread at a time.
 *
 * <p>Of the matches that start leftmost it finds the one that Perl would, but never backs up: the
 * {@link Trail} says which choices lead to a match, so the first such choice is final (Frisch and
 * Cardelli's two passes). One trail serves all the matches of a text, which keeps replacing or
 * counting them linear too.
 */
final class Matcher {
  /** A longer literal filters no better, and could make its search quadratic. */
  private static final int MAX_LITERAL_BYTES = 32;

  private static final int ROUNDS_A_POLL = 64;

  private final Program program;
  private final Dfa forwards;
  private final Trail trail;

  /** Text that every match holds, if that is known and worth looking for. */
  private final @Nullable Needle literal;

  /** For each instruction, whether it takes characters in a loop for as long as it can. */
  private final boolean[] greedyLoop;

  private final int[] slots;

  /** For each instruction, the last round of {@link #choose} that passed it, and from where. */
  private final long[] passed;

  private final int[] cameFrom;
  private final int[] pending;
  private long round;

  private byte[] bytes = {};
  private int textFrom;
  private int textTo;

  /** Where the next search starts; past the text when there is no further match. */
  private int searchFrom;

  /** Takes the flags of {@link RegexParser}, and whether a match must be the whole text. */
  Matcher(String pattern, int flags, boolean whole) {
    RegexParser parser = new RegexParser(pattern, flags);
    Term term = parser.parse();
    program =
        new Program(
            whole
                ? new Term.Sequence(
                    List.of(
                        new Term.Place(Assertion.TEXT_START),
                        term,
                        new Term.Place(Assertion.TEXT_END)))
                : term);
    Alphabet alphabet = new Alphabet(program);
    forwards = new Dfa(program, alphabet, true);
    trail = new Trail(new Dfa(program, alphabet, false));
    byte[] required = requiredText(term).getBytes(UTF_8);
    literal =
        required.length == 0
            ? null
            : new Needle(required, 0, Math.min(required.length, MAX_LITERAL_BYTES));
    greedyLoop = new boolean[program.size()];
    for (int i = 0; i < greedyLoop.length; i++) {
      greedyLoop[i] =
          program.at(i) instanceof Program.Take take
              && program.at(take.next()) instanceof Program.Fork fork
              && fork.preferred() == i;
    }
    slots = new int[2 * (parser.groups() + 1)];
    passed = new long[program.size()];
    cameFrom = new int[program.size()];
    pending = new int[program.size()];
  }

  /** The longest run of plain characters that every match of a term holds. */
  private static String requiredText(Term term) {
    if (term instanceof Term.Group group) {
      return requiredText(group.body());
    } else if (term instanceof Term.Repeat repeat) {
      return repeat.least() > 0 ? requiredText(repeat.body()) : "";
    } else if (term instanceof Term.OneOf one) {
      int code = one.characters().single();
      return code < 0 || Character.getType(code) == Character.SURROGATE
          ? ""
          : Character.toString(code);
    }
    String longest = "";
    if (term instanceof Term.Sequence sequence) {
      String run = "";
      for (Term part : sequence.parts()) {
        String own = requiredText(part);
        run =
            part instanceof Term.OneOf && !own.isEmpty() && run.length() < MAX_LITERAL_BYTES
                ? run + own
                : "";
        String better = run.length() > own.length() ? run : own;
        longest = better.length() > longest.length() ? better : longest;
      }
    }
    return longest;
  }

  /** Whether the text holds a match. Its array must have {@link Text#SLACK}. */
  boolean test(byte[] text, long reference) {
    int from = Text.offset(reference);
    int to = from + Text.length(reference);
    return (forwards.isAnchored() || mayMatch(text, from, to)) && forwards.search(text, from, to);
  }

  private boolean mayMatch(byte[] text, int from, int to) {
    return literal == null || literal.find(text, from, to) >= 0;
  }

  /** Starts on a text, whose matches {@link #find} then gives in turn. */
  void reset(byte[] text, long reference) {
    bytes = text;
    textFrom = Text.offset(reference);
    textTo = textFrom + Text.length(reference);
    searchFrom = textTo + 1;
    if (mayMatch(text, textFrom, textTo)) {
      trail.reset(text, textFrom, textTo);
      searchFrom = textFrom;
    }
  }

  /** Moves to the next match. After an empty one, the search goes on a whole character later. */
  boolean find() {
    int start = searchFrom > textTo ? -1 : trail.nextStart(searchFrom);
    if (start < 0) {
      searchFrom = textTo + 1;
      return false;
    }
    Arrays.fill(slots, -1);
    int at = start;
    int node = program.start();
    while (true) {
      if (!(program.at(node) instanceof Program.Take)) {
        node = choose(node, at);
      }
      if (!(program.at(node) instanceof Program.Take take)) {
        break;
      }
      at = greedyLoop[node] ? trail.skipWhileLeading(node, at) : Utf8.next(bytes, at, textTo);
      node = take.next();
    }
    slots[0] = start;
    slots[1] = at;
    searchFrom = at > start ? at : at + 1;
    return true;
  }

  /**
   * Follows the instructions that take no character, in order of preference, to the first that ends
   * the match or takes a character on the way to one. Notes the groups on that path.
   */
  private int choose(int from, int at) {
    if (++round % ROUNDS_A_POLL == 0) {
      Cancellation.poll();
    }
    int count = 0;
    int node = from;
    int parent = -1;
    while (true) {
      int next = -1;
      if (passed[node] != round) {
        passed[node] = round;
        cameFrom[node] = parent;
        Program.Instruction step = program.at(node);
        if (step instanceof Program.Fork fork) {
          pending[count++] = node;
          next = fork.preferred();
        } else if (step instanceof Program.Save save) {
          next = save.next();
        } else if (step instanceof Program.Check check) {
          next = check.assertion().holds(side(at - 1), side(at)) ? check.next() : -1;
        } else if (node == Program.MATCH || trail.leadsToMatch(node, at)) {
          break;
        }
      }
      parent = next >= 0 ? node : pending[--count];
      node = next >= 0 ? next : ((Program.Fork) program.at(parent)).other();
    }
    for (; parent >= 0; parent = cameFrom[parent]) {
      if (program.at(parent) instanceof Program.Save save) {
        slots[save.slot()] = at;
      }
    }
    return node;
  }

  private Assertion.Side side(int at) {
    return at < textFrom || at == textTo ? Assertion.Side.EDGE : Assertion.Side.of(bytes[at]);
  }

  /** The number of groups, not counting group 0, which is the whole match. */
  int groups() {
    return slots.length / 2 - 1;
  }

  boolean hasGroup(int group) {
    return slots[2 * group] >= 0;
  }

  /** The text of a group of the latest match, as a reference; empty if the group took no part. */
  long group(int group) {
    return hasGroup(group)
        ? Text.reference(slots[2 * group], slots[2 * group + 1] - slots[2 * group])
        : 0;
  }

  /** Lets go of the latest text. */
  void release() {
    bytes = new byte[0];
    trail.reset(bytes, 0, 0);
  }
}
