package dev.tenon.operators.expression.regex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Ascii;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.tenon.core.vector.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the matcher to RE2/J, on seeded patterns and texts. */
class MatcherTest {
  private static final String[] ATOMS = {
    "a",
    "a",
    "b",
    "ab",
    "c",
    "A",
    "é",
    "😀",
    "k",
    " ",
    "\\n",
    ".",
    "^",
    "$",
    "\\b",
    "\\B",
    "\\A",
    "\\z",
    "[ab]",
    "[^a]",
    "[a-cÉ]",
    "\\w",
    "\\W",
    "\\d",
    "\\s",
    "[\\S1]",
    "[[:upper:]]",
    "[[:^alpha:]]",
    "\\p{Latin}",
    "\\PL",
    "\\x{e9}",
    "\\141",
    "\\Qa.\\E"
  };
  private static final String[] REPEATS = {"*", "+", "?", "{2}", "{0,2}", "{2,}", "{1,3}"};
  private static final String[] GROUPS = {"(", "(", "(?:", "(?i:", "(?m:", "(?-s:", "(?U:"};
  private static final String[] LETTERS = {
    "a", "a", "a", "b", "b", "c", "A", "É", "é", "😀", "K", "\u212a", "1", " ", "\n", "."
  };
  private static final String[] SYNTAX = {
    "a", "z", "1", "0", "7", "8", "x", "p", "P", "L", "Q", "E", "d", "b", "i", "s", "U", "_", "é",
    "\\", "\\", "\\", "(", ")", "(?", "[", "]", "[", "]", "{", "}", ",", "-", "^", "$", "*", "+",
    "?", "|", ":", "<", ">", "=", ".", "[:", ":]", "alpha", "{1001}", "{1,2}", "(?P<n>", "{Greek}"
  };

  private final Random random = new Random(13);

  private String pick(String[] options) {
    return options[random.nextInt(options.length)];
  }

  private String join(String[] options, int count) {
    return Stream.generate(() -> pick(options)).limit(count).collect(Collectors.joining());
  }

  private String pattern(int depth) {
    return switch (depth == 0 ? 0 : random.nextInt(7)) {
      case 0 -> pick(ATOMS);
      case 1, 2, 3 -> pattern(depth - 1) + pattern(depth - 1);
      case 4 -> pick(GROUPS) + pattern(depth - 1) + "|" + pattern(depth - 1) + ")";
      default ->
          pick(GROUPS)
              + pattern(depth - 1)
              + ")"
              + pick(REPEATS)
              + (random.nextInt(4) == 0 ? "?" : "");
    };
  }

  @Test
  void findsTheMatchesAndGroupsThatRe2Finds() {
    for (int i = 0; i < 4000; i++) {
      String pattern = pattern(1 + random.nextInt(4));
      compare(pattern, Stream.generate(() -> join(LETTERS, random.nextInt(12))).limit(8).toList());
    }
  }

  @Test
  void acceptsWhatRe2Accepts() {
    int accepted = 0;
    for (int i = 0; i < 30_000; i++) {
      String pattern = join(SYNTAX, 1 + random.nextInt(6));
      try {
        Pattern.compile(pattern);
      } catch (PatternSyntaxException refused) {
        continue;
      }
      accepted++;
      compare(pattern, List.of(pattern, join(SYNTAX, 8)));
    }
    assertThat(accepted).isGreaterThan(5000);
  }

  @Test
  void refusesWhatItCannotMatch() {
    for (String pattern :
        List.of(
            "(a",
            "a)",
            "[a",
            "a**",
            "*a",
            "(a)\\1",
            "(?=a)",
            "(?<!a)b",
            "\\p{Klingon}",
            "[b-a]",
            "a{2,1}",
            "a\\",
            "\\y",
            "\\x{110000}")) {
      assertThatThrownBy(() -> new Matcher(pattern, 0, false), pattern)
          .hasMessageStartingWith("the regular expression is not valid");
    }
    assertThatThrownBy(() -> new Matcher("(?:(?:(?:){1000}){1000}){1000}", 0, false))
        .hasMessageEndingWith("too large");
  }

  /** These have more states than the cache holds, one going forwards and one backwards. */
  @Test
  void longTextsCrossBlocksAndOutgrowTheCache() {
    String text = join(new String[] {"a", "é", "a", "😀"}, 60_000);
    for (String pattern : List.of("a.{15}x|é$", "(.{15})a", "é([^é]*)é", "(a|é|😀)*", "", "\\b")) {
      compare(pattern, List.of(text, text.substring(0, text.offsetByCodePoints(0, 9000))));
    }
  }

  @Test
  void casesFoldByUnicodesSimpleRules() {
    assertThat(found("(?i)[À-ỹ]", "aÉzsſ")).containsExactly("É", "s", "ſ");
    assertThat(found("(?i)σ", "Σσςs")).containsExactly("Σ", "σ", "ς");
    assertThat(found("(?i)i", "İıIi")).containsExactly("I", "i");
    assertThat(found("(?i)[^в]", "вВᲀд")).containsExactly("д");
  }

  private static List<String> found(String pattern, String text) {
    return matches(new Matcher(pattern, 0, false), text).stream()
        .map(groups -> groups.get(0).split("@", -1)[0])
        .toList();
  }

  private static void compare(String pattern, List<String> texts) {
    Pattern peer = Pattern.compile(pattern, Pattern.DOTALL);
    Matcher anywhere = new Matcher(pattern, RegexParser.DOT_ALL, false);
    Matcher whole = new Matcher(pattern, RegexParser.DOT_ALL, true);
    for (String text : texts) {
      List<List<String>> expected = matches(peer, text);
      String what = pattern + " in " + Ascii.truncate(text, 40, "...");
      assertThat(matches(anywhere, text)).as("%s", what).isEqualTo(expected);
      assertThat(anywhere.test(padded(text), reference(text)))
          .as("%s", what)
          .isEqualTo(!expected.isEmpty());
      assertThat(whole.test(padded(text), reference(text)))
          .as("%s", what)
          .isEqualTo(peer.matches(text));
    }
  }

  /** Each group of each match, with the byte at which it starts. */
  private static List<List<String>> matches(Matcher matcher, String text) {
    byte[] bytes = padded(text);
    List<List<String>> matches = new ArrayList<>();
    matcher.reset(bytes, reference(text));
    while (matcher.find()) {
      matches.add(
          IntStream.rangeClosed(0, matcher.groups())
              .mapToObj(
                  i ->
                      matcher.hasGroup(i)
                          ? Text.decode(bytes, matcher.group(i))
                              + "@"
                              + (Text.offset(matcher.group(i)) - 1)
                          : "none")
              .toList());
    }
    return matches;
  }

  /** RE2/J is moved on by hand, since by itself it would stop inside a surrogate pair. */
  private static List<List<String>> matches(Pattern pattern, String text) {
    int[] offsets = new int[text.length() + 1];
    for (int i = 0; i < text.length(); i++) {
      char unit = text.charAt(i);
      offsets[i + 1] =
          offsets[i] + (unit < 0x80 ? 1 : unit < 0x800 || Character.isSurrogate(unit) ? 2 : 3);
    }
    var peer = pattern.matcher(text);
    List<List<String>> matches = new ArrayList<>();
    for (int from = 0; from <= text.length() && peer.find(from); ) {
      matches.add(
          IntStream.rangeClosed(0, peer.groupCount())
              .mapToObj(
                  i ->
                      peer.group(i) == null ? "none" : peer.group(i) + "@" + offsets[peer.start(i)])
              .toList());
      from = peer.end();
      if (peer.start() == from) {
        from += from < text.length() ? Character.charCount(text.codePointAt(from)) : 1;
      }
    }
    return matches;
  }

  /** The text among others, as in a vector. */
  private static byte[] padded(String text) {
    return ("a" + text + "a".repeat(Text.SLACK)).getBytes(UTF_8);
  }

  private static long reference(String text) {
    return Text.reference(1, text.getBytes(UTF_8).length);
  }
}
