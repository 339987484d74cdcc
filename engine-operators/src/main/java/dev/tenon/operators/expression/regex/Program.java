package dev.tenon.operators.expression.regex;

import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.util.ArrayList;
import java.util.List;

/** A Thompson automaton, as numbered instructions. It is not changed once it is made. */
final class Program {
  /**
   * Counted repetitions are written out, and nested ones multiply. This bounds the terms written.
   */
  static final int MAX_STEPS = 500_000;

  /** The instruction at which a match ends. */
  static final int MATCH = 0;

  /** One node of the automaton. */
  sealed interface Instruction {}

  record Match() implements Instruction {}

  /** Takes one character out of a set. */
  record Take(CodePoints characters, int next) implements Instruction {}

  record Check(Assertion assertion, int next) implements Instruction {}

  /** Notes the place. Group n starts at slot 2n, and ends at the slot after. */
  record Save(int slot, int next) implements Instruction {}

  record Fork(int preferred, int other) implements Instruction {}

  private final List<Instruction> written = new ArrayList<>(List.of(new Match()));
  private final Instruction[] instructions;
  private final int start;
  private int steps;

  Program(Term term) {
    start = compile(term, MATCH);
    instructions = written.toArray(Instruction[]::new);
  }

  static TenonException tooLarge() {
    return new TenonException(SqlState.LIMIT_EXCEEDED, "the regular expression is too large");
  }

  int start() {
    return start;
  }

  int size() {
    return instructions.length;
  }

  Instruction at(int index) {
    return instructions[index];
  }

  int[] successors(int index) {
    Instruction instruction = instructions[index];
    if (instruction instanceof Take take) {
      return new int[] {take.next};
    } else if (instruction instanceof Check check) {
      return new int[] {check.next};
    } else if (instruction instanceof Save save) {
      return new int[] {save.next};
    }
    return instruction instanceof Fork fork ? new int[] {fork.preferred, fork.other} : new int[0];
  }

  /** Writes a term that goes on to {@code next}, and returns where it starts. */
  private int compile(Term term, int next) {
    if (++steps > MAX_STEPS) {
      throw tooLarge();
    } else if (term instanceof Term.OneOf one) {
      return add(new Take(one.characters(), next));
    } else if (term instanceof Term.Place place) {
      return add(new Check(place.assertion(), next));
    } else if (term instanceof Term.Group group) {
      int end = add(new Save(2 * group.number() + 1, next));
      return add(new Save(2 * group.number(), compile(group.body(), end)));
    } else if (term instanceof Term.Repeat repeat) {
      return compileRepeat(repeat, next);
    }
    int entry = next;
    if (term instanceof Term.Choice choice) {
      List<Term> options = Lists.reverse(choice.options());
      entry = compile(options.get(0), next);
      for (Term option : options.subList(1, options.size())) {
        entry = add(new Fork(compile(option, next), entry));
      }
    } else {
      for (Term part : Lists.reverse(((Term.Sequence) term).parts())) {
        entry = compile(part, entry);
      }
    }
    return entry;
  }

  private int compileRepeat(Term.Repeat repeat, int next) {
    int entry = next;
    int required = repeat.least();
    if (repeat.most() == Term.Repeat.UNBOUNDED) {
      int loop = add(new Match());
      int body = compile(repeat.body(), loop);
      written.set(loop, fork(repeat, body, next));
      if (required-- > 0) {
        entry = body;
      } else {
        // A pass that takes nothing must be able to leave, so it may not start at the loop's fork.
        entry = repeat.body().matchesEmpty() ? add(fork(repeat, body, next)) : loop;
      }
    }
    for (int optional = repeat.most() - repeat.least(); optional > 0; optional--) {
      entry = add(fork(repeat, compile(repeat.body(), entry), next));
    }
    for (; required > 0; required--) {
      entry = compile(repeat.body(), entry);
    }
    return entry;
  }

  private static Fork fork(Term.Repeat repeat, int again, int leave) {
    return repeat.greedy() ? new Fork(again, leave) : new Fork(leave, again);
  }

  private int add(Instruction instruction) {
    written.add(instruction);
    return written.size() - 1;
  }
}
