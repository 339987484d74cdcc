package dev.tenon.operators.expression.regex;

import com.google.common.base.Ascii;
import com.google.common.base.Strings;
import com.google.common.primitives.Ints;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads RE2's syntax. */
final class RegexParser {
  static final int IGNORE_CASE = 1;
  static final int MULTILINE = 2;
  static final int DOT_ALL = 4;
  private static final int UNGREEDY = 8;

  /** The letters of those flags, in the order of their bits. */
  private static final String FLAG_LETTERS = "imsU";

  private static final int MAX_NESTING = 1000;
  private static final int MAX_COUNT = 1000;
  private static final Pattern COUNTS = Pattern.compile("\\{(0|[1-9]\\d*+)(,(0|[1-9]\\d*+)?)?\\}");
  private static final Pattern GROUP_NAME = Pattern.compile("\\?P?<(\\w++)>");
  private static final Pattern GROUP_FLAGS = Pattern.compile("\\?([imsU]*+)(?:-([imsU]++))?([:)])");
  private static final Pattern UNICODE_CLASS =
      Pattern.compile("\\\\([pP])(?:\\{(\\^?)([^}]*+)\\}|(.))");
  private static final Pattern OCTAL = Pattern.compile("0[0-7]{0,2}|[1-7][0-7]{1,2}");
  private static final Pattern HEX =
      Pattern.compile("x(?:(\\p{XDigit}{2})|\\{0*(\\p{XDigit}{1,6})\\})");

  private final String pattern;
  private final Set<String> groupNames = new HashSet<>();
  private final int lastPosixEnd;
  private int flags;
  private int at;
  private int groups;

  RegexParser(String pattern, int flags) {
    this.pattern = pattern;
    this.flags = flags;
    if (pattern.length() > Program.MAX_STEPS) {
      throw Program.tooLarge();
    }
    this.lastPosixEnd = pattern.lastIndexOf(":]");
  }

  Term parse() {
    Term term = choice(0);
    if (at < pattern.length()) {
      throw invalid("a ) has no (", at);
    }
    return term;
  }

  /** The number of capturing groups, once the pattern is parsed. */
  int groups() {
    return groups;
  }

  private Term choice(int depth) {
    if (depth > MAX_NESTING) {
      throw Program.tooLarge();
    }
    List<Term> options = new ArrayList<>();
    do {
      options.add(sequence(depth));
    } while (accept("|"));
    return options.size() == 1 ? options.get(0) : new Term.Choice(options);
  }

  private Term sequence(int depth) {
    List<Term> parts = new ArrayList<>();
    boolean repeated = false;
    while (at < pattern.length() && pattern.charAt(at) != '|' && pattern.charAt(at) != ')') {
      Cancellation.poll();
      int start = at;
      int[] counts = counts();
      if (counts == null) {
        addAtoms(parts, depth);
      } else if (parts.isEmpty() || repeated) {
        throw invalid(repeated ? "a repetition is repeated" : "there is nothing to repeat", start);
      } else {
        boolean greedy = accept("?") == has(UNGREEDY);
        parts.add(new Term.Repeat(parts.remove(parts.size() - 1), counts[0], counts[1], greedy));
      }
      repeated = counts != null;
    }
    return parts.size() == 1 ? parts.get(0) : new Term.Sequence(parts);
  }

  /** The least and most of a repetition that comes next. A brace that starts none is plain text. */
  private int @Nullable [] counts() {
    int start = at;
    if (accept("*")) {
      return new int[] {0, Term.Repeat.UNBOUNDED};
    } else if (accept("+")) {
      return new int[] {1, Term.Repeat.UNBOUNDED};
    } else if (accept("?")) {
      return new int[] {0, 1};
    }
    MatchResult counts = pattern.charAt(at) == '{' ? accept(COUNTS) : null;
    if (counts == null) {
      return null;
    }
    int least = count(counts.group(1), start);
    if (counts.group(3) == null) {
      return new int[] {least, counts.group(2) == null ? least : Term.Repeat.UNBOUNDED};
    }
    int most = count(counts.group(3), start);
    if (most < least) {
      throw invalid("the counts of a repetition are out of order", start);
    }
    return new int[] {least, most};
  }

  private int count(String digits, int start) {
    Integer count = Ints.tryParse(digits);
    if (count == null || count > MAX_COUNT) {
      throw invalid("a repetition counts to at most " + MAX_COUNT, start);
    }
    return count;
  }

  /** Adds what comes next: one term, but none for flags and any number for quoted text. */
  private void addAtoms(List<Term> parts, int depth) {
    Assertion assertion = assertion();
    if (assertion != null) {
      parts.add(new Term.Place(assertion));
    } else if (accept("(")) {
      addGroup(parts, depth);
    } else if (accept("\\Q")) {
      while (at < pattern.length() && !accept("\\E")) {
        parts.add(new Term.OneOf(single(take())));
      }
    } else if (accept(".")) {
      parts.add(new Term.OneOf(has(DOT_ALL) ? CodePoints.ALL : CodePoints.NEWLINE.complement()));
    } else if (accept("[")) {
      parts.add(new Term.OneOf(bracketed()));
    } else {
      CodePoints named = escapedClass();
      parts.add(new Term.OneOf(named != null ? named : single(character())));
    }
  }

  private @Nullable Assertion assertion() {
    if (accept("^")) {
      return has(MULTILINE) ? Assertion.LINE_START : Assertion.TEXT_START;
    } else if (accept("$")) {
      return has(MULTILINE) ? Assertion.LINE_END : Assertion.TEXT_END;
    } else if (accept("\\A")) {
      return Assertion.TEXT_START;
    } else if (accept("\\z")) {
      return Assertion.TEXT_END;
    } else if (accept("\\b")) {
      return Assertion.WORD_BOUNDARY;
    }
    return accept("\\B") ? Assertion.NOT_WORD_BOUNDARY : null;
  }

  private void addGroup(List<Term> parts, int depth) {
    int start = at - 1;
    int outerFlags = flags;
    MatchResult options = accept(GROUP_FLAGS);
    if (options != null) {
      flags = (flags | bits(options.group(1))) & ~bits(Strings.nullToEmpty(options.group(2)));
      if (options.group(3).equals(")")) {
        return;
      }
    } else if (pattern.startsWith("?", at)) {
      MatchResult name = accept(GROUP_NAME);
      if (name == null) {
        throw invalid("(? must give flags or a name; there is no look-ahead or look-behind", start);
      } else if (!groupNames.add(name.group(1))) {
        throw invalid("two groups have one name", start);
      }
    }
    int number = options == null ? ++groups : 0;
    Term body = choice(depth + 1);
    if (!accept(")")) {
      throw invalid("a ( is never closed", start);
    }
    flags = outerFlags;
    parts.add(number == 0 ? body : new Term.Group(number, body));
  }

  private static int bits(String letters) {
    return letters
        .chars()
        .map(letter -> 1 << FLAG_LETTERS.indexOf(letter))
        .reduce(0, (a, b) -> a | b);
  }

  /** A class in brackets, whose opening one has been read. */
  private CodePoints bracketed() {
    int start = at - 1;
    boolean negated = accept("^");
    Set<CodePoints> members = new HashSet<>();
    do {
      Cancellation.poll();
      if (at == pattern.length()) {
        throw invalid("a [ is never closed", start);
      }
      CodePoints named = pattern.startsWith("[:", at) ? posixClass() : escapedClass();
      members.add(named != null ? named : range());
    } while (!accept("]"));
    CodePoints all = CodePoints.union(members);
    return negated ? all.complement() : all;
  }

  private CodePoints range() {
    int start = at;
    int first = character();
    int last =
        at + 1 < pattern.length() && pattern.charAt(at + 1) != ']' && accept("-")
            ? character()
            : first;
    if (last < first) {
      throw invalid("a range ends before it starts", start);
    }
    return cased(CodePoints.range(first, last), false);
  }

  private @Nullable CodePoints posixClass() {
    if (lastPosixEnd < at + 2) {
      return null;
    }
    int start = at;
    at += 2;
    boolean negated = accept("^");
    int end = pattern.indexOf(":]", at);
    CodePoints named = NamedClasses.posix(pattern.substring(at, end));
    at = end + 2;
    return known(named, negated, start);
  }

  /** A class such as {@code \d} or {@code \pL}, if one comes next. */
  private @Nullable CodePoints escapedClass() {
    int start = at;
    if (!pattern.startsWith("\\", at) || at + 1 == pattern.length()) {
      return null;
    }
    char letter = pattern.charAt(at + 1);
    if ("dswDSW".indexOf(letter) >= 0) {
      at += 2;
      return cased(NamedClasses.perl(Ascii.toLowerCase(letter)), Ascii.isUpperCase(letter));
    }
    MatchResult unicode = accept(UNICODE_CLASS);
    return unicode == null
        ? null
        : known(
            NamedClasses.unicode(Objects.requireNonNullElse(unicode.group(3), unicode.group(4))),
            (letter == 'P') != "^".equals(unicode.group(2)),
            start);
  }

  private CodePoints known(@Nullable CodePoints named, boolean negated, int start) {
    if (named == null) {
      throw invalid("there is no class of characters with this name", start);
    }
    return cased(named, negated);
  }

  private CodePoints single(int code) {
    return cased(CodePoints.range(code, code), false);
  }

  /** Other cases join a class before it is negated, so that they are left out with it. */
  private CodePoints cased(CodePoints set, boolean negated) {
    CodePoints all = has(IGNORE_CASE) ? set.ignoringCase() : set;
    return negated ? all.complement() : all;
  }

  /** One character, which may be written as an escape. */
  private int character() {
    int start = at;
    if (!accept("\\")) {
      return take();
    } else if (at == pattern.length()) {
      throw invalid("it ends in a backslash", start);
    }
    MatchResult octal = accept(OCTAL);
    if (octal != null) {
      return Integer.parseInt(octal.group(), 8);
    }
    MatchResult hex = accept(HEX);
    if (hex != null) {
      int code = Integer.parseInt(Objects.requireNonNullElse(hex.group(1), hex.group(2)), 16);
      if (code > Character.MAX_CODE_POINT) {
        throw invalid("there is no character with this code", start);
      }
      return code;
    }
    int code = take();
    int control = "afnrtv".indexOf(code);
    if (control >= 0) {
      return "\7\f\n\r\t\13".charAt(control);
    } else if (code != '_' && CodePoints.WORD.contains(code)) {
      throw invalid(
          Character.isDigit(code) ? "there are no back-references" : "there is no such escape",
          start);
    }
    return code;
  }

  private int take() {
    int code = pattern.codePointAt(at);
    at += Character.charCount(code);
    return code;
  }

  private boolean has(int flag) {
    return (flags & flag) != 0;
  }

  private boolean accept(String text) {
    boolean found = pattern.startsWith(text, at);
    at += found ? text.length() : 0;
    return found;
  }

  private @Nullable MatchResult accept(Pattern syntax) {
    var found = syntax.matcher(pattern).region(at, pattern.length());
    if (!found.lookingAt()) {
      return null;
    }
    at = found.end();
    return found;
  }

  private TenonException invalid(String reason, int start) {
    return new TenonException(
        SqlState.INVALID_PARAMETER,
        "the regular expression is not valid: "
            + reason
            + ", at "
            + Ascii.truncate(pattern.substring(start), 60, "..."));
  }
}
