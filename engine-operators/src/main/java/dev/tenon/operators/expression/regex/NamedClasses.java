package dev.tenon.operators.expression.regex;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The classes of characters that a pattern can name. Only Unicode's go beyond ASCII. */
final class NamedClasses {
  /** Unicode's general categories, each at the number that {@link Character#getType} gives it. */
  private static final List<String> CATEGORIES =
      Splitter.on(' ')
          .splitToList(
              "- Lu Ll Lt Lm Lo Mn Me Mc Nd Nl No Zs Zl Zp Cc Cf - Co Cs Pd Ps Pe Pc Po Sm Sc Sk So Pi Pf");

  private static final Map<String, CodePoints> UNICODE = new ConcurrentHashMap<>();

  private NamedClasses() {}

  /** The class of {@code \d}, {@code \s} or {@code \w}. */
  static CodePoints perl(char letter) {
    return switch (letter) {
      case 'd' -> CodePoints.ranges("09");
      case 's' -> CodePoints.ranges("\t\n\f\r  ");
      default -> CodePoints.WORD;
    };
  }

  /** The class of {@code [:name:]}. */
  static @Nullable CodePoints posix(String name) {
    return switch (name) {
      case "alnum" -> CodePoints.ranges("09AZaz");
      case "alpha" -> CodePoints.ranges("AZaz");
      case "ascii" -> CodePoints.range(0, Ascii.MAX);
      case "blank" -> CodePoints.ranges("\t\t  ");
      case "cntrl" -> CodePoints.ranges("\0\37\177\177");
      case "digit" -> CodePoints.ranges("09");
      case "graph" -> CodePoints.ranges("!~");
      case "lower" -> CodePoints.ranges("az");
      case "print" -> CodePoints.ranges(" ~");
      case "punct" -> CodePoints.ranges("!/:@[`{~");
      case "space" -> CodePoints.ranges("\t\r  ");
      case "upper" -> CodePoints.ranges("AZ");
      case "word" -> CodePoints.WORD;
      case "xdigit" -> CodePoints.ranges("09AFaf");
      default -> null;
    };
  }

  /** The class of {@code \p{name}}: a general category, its first letter, a script, or Any. */
  static @Nullable CodePoints unicode(String name) {
    if (name.equals("Any")) {
      return CodePoints.ALL;
    } else if (name.matches("[A-Z][a-z]?")
        && CATEGORIES.stream().anyMatch(category -> category.startsWith(name))) {
      return UNICODE.computeIfAbsent(
          name,
          unused ->
              CodePoints.where(code -> CATEGORIES.get(Character.getType(code)).startsWith(name)));
    }
    try {
      Character.UnicodeScript script = Character.UnicodeScript.forName(name);
      return UNICODE.computeIfAbsent(
          script.name(),
          unused -> CodePoints.where(code -> Character.UnicodeScript.of(code) == script));
    } catch (IllegalArgumentException unknown) {
      return null;
    }
  }
}
