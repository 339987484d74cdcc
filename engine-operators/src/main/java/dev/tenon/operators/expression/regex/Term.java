package dev.tenon.operators.expression.regex;

import java.util.List;

/** A parsed regular expression. */
sealed interface Term {
  /** Whether it can match without taking a character. */
  boolean matchesEmpty();

  /** One character out of a set. */
  record OneOf(CodePoints characters) implements Term {
    @Override
    public boolean matchesEmpty() {
      return false;
    }
  }

  record Place(Assertion assertion) implements Term {
    @Override
    public boolean matchesEmpty() {
      return true;
    }
  }

  record Sequence(List<Term> parts, boolean matchesEmpty) implements Term {
    Sequence(List<Term> parts) {
      this(parts, parts.stream().allMatch(Term::matchesEmpty));
    }
  }

  /** Alternatives, of which the earlier are preferred. */
  record Choice(List<Term> options, boolean matchesEmpty) implements Term {
    Choice(List<Term> options) {
      this(options, options.stream().anyMatch(Term::matchesEmpty));
    }
  }

  record Group(int number, Term body) implements Term {
    @Override
    public boolean matchesEmpty() {
      return body.matchesEmpty();
    }
  }

  record Repeat(Term body, int least, int most, boolean greedy) implements Term {
    static final int UNBOUNDED = -1;

    @Override
    public boolean matchesEmpty() {
      return least == 0 || body.matchesEmpty();
    }
  }
}
