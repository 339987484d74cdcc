package dev.tenon.operators.expression.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Strings;
import com.google.common.collect.Comparators;
import com.google.common.collect.ImmutableMap;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.Json;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** A path of SQL/JSON, such as {@code lax $.lines[*] ? (@.price > 10).name}. */
public final class JsonPath {
  private static final int MAX_CHARACTERS = 2000;
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\s*+(\"(?:[^\"\\\\]++|\\\\.)*+\"|-?\\d++(?:\\.\\d++)?+(?:[eE][+-]?\\d{1,4})?+|[\\p{L}_][\\p{L}\\p{N}_]*+|[=!<>]=|<>|&&|\\|\\||\\S)");
  private static final ImmutableMap<String, IntPredicate> COMPARISONS =
      ImmutableMap.of(
          "==",
          order -> order == 0,
          "!=",
          order -> order != 0,
          "<>",
          order -> order != 0,
          "<",
          order -> order < 0,
          "<=",
          order -> order <= 0,
          ">",
          order -> order > 0,
          ">=",
          order -> order >= 0);

  private final String text;
  private final Deque<String> tokens = new ArrayDeque<>();
  private final boolean strict;
  private final Items whole;

  /** Gives items, from the document and the item that a filter is testing. */
  private interface Items {
    List<Json> from(Json root, Json current);
  }

  /** Adds the items that one leads to. */
  private interface Step {
    void from(Json root, Json item, List<Json> found);
  }

  /** The three truth values, ordered so that AND is the least and OR the greatest. */
  private enum Truth {
    FALSE,
    UNKNOWN,
    TRUE
  }

  private interface Test {
    Truth of(Json root, Json current);
  }

  /** Says that a document lacks the structure that a strict path asks for. */
  public static final class Misfit extends RuntimeException {
    private static final long serialVersionUID = 1;

    private Misfit(String reason) {
      super(reason, null, false, false);
    }
  }

  public JsonPath(String text) {
    if (text.length() > MAX_CHARACTERS) {
      throw new TenonException(
          SqlState.LIMIT_EXCEEDED,
          "a JSON path may have at most " + MAX_CHARACTERS + " characters");
    }
    this.text = text;
    TOKEN.matcher(text).results().forEach(token -> tokens.add(token.group(1)));
    this.strict = !accept("lax") && accept("strict");
    expect("$");
    this.whole = steps((root, current) -> List.of(root));
    expect("");
  }

  /**
   * The items that it finds.
   *
   * @throws Misfit only if it is strict
   */
  public List<Json> find(Json document) {
    return whole.from(document, document);
  }

  private String peek() {
    return Objects.requireNonNullElse(tokens.peek(), "");
  }

  private boolean accept(String token) {
    boolean found = peek().equals(token);
    if (found) {
      tokens.poll();
    }
    return found;
  }

  private void expect(String token) {
    if (!accept(token)) {
      throw unexpected();
    }
  }

  private TenonException unexpected() {
    if (peek().matches("[-+*/%(]|like_regex|starts|is")) {
      return TenonException.unsupported(
          "arithmetic, a method or a test of text in a JSON path, as in '" + text + "',");
    }
    return new TenonException(
        SqlState.SYNTAX_ERROR,
        "'"
            + text
            + "' is not a JSON path such as '$.a[0]': unexpected "
            + (tokens.isEmpty() ? "end" : peek()));
  }

  private Items steps(Items start) {
    List<Step> steps = new ArrayList<>();
    while (Set.of(".", "[", "?").contains(peek())) {
      String opening = tokens.remove();
      steps.add(opening.equals(".") ? member() : opening.equals("[") ? subscripts() : filter());
    }
    return (root, current) -> {
      List<Json> items = start.from(root, current);
      for (Step step : steps) {
        Cancellation.poll();
        List<Json> next = new ArrayList<>();
        items.forEach(item -> step.from(root, item, next));
        items = next;
      }
      return items;
    };
  }

  /** A lax path takes an array for its elements, wherever it wants something else. */
  private List<Json> unwrapped(Json item) {
    return !strict && item.kind() == Json.Kind.ARRAY ? elements(item) : List.of(item);
  }

  private static List<Json> elements(Json array) {
    List<Json> elements = new ArrayList<>();
    array.forEachElement(elements::add);
    return elements;
  }

  private void require(boolean fits, String what) {
    if (strict && !fits) {
      throw new Misfit("the path '" + text + "' does not find " + what);
    }
  }

  private Step member() {
    boolean all = accept("*");
    if (!all && !peek().matches("(?s)\".+|[\\p{L}_].*")) {
      throw unexpected();
    }
    String name =
        all ? "" : peek().startsWith("\"") ? requireNonNull(literal().text()) : tokens.remove();
    return (root, item, found) -> {
      for (Json object : unwrapped(item)) {
        Collection<Json> members = object.members(key -> all || key.equals(name)).values();
        require(
            all ? object.kind() == Json.Kind.OBJECT : !members.isEmpty(),
            all ? "an object" : "the member " + name);
        found.addAll(members);
      }
    };
  }

  private Step subscripts() {
    List<List<IntUnaryOperator>> ranges = new ArrayList<>();
    for (boolean more = !accept("*"); more; more = accept(",")) {
      IntUnaryOperator first = position();
      ranges.add(List.of(first, accept("to") ? position() : first));
    }
    expect("]");
    return (root, item, found) -> {
      require(item.kind() == Json.Kind.ARRAY, "an array");
      List<Json> elements = item.kind() == Json.Kind.ARRAY ? elements(item) : List.of(item);
      if (ranges.isEmpty()) {
        found.addAll(elements);
      }
      for (List<IntUnaryOperator> range : ranges) {
        int first = range.get(0).applyAsInt(elements.size());
        int last = range.get(1).applyAsInt(elements.size());
        require(0 <= first && first <= last && last < elements.size(), "element " + last);
        for (int at = Math.max(0, first); at <= last && at < elements.size(); at++) {
          found.add(elements.get(at));
        }
      }
    };
  }

  /** A subscript, as a function of the array's length. */
  private IntUnaryOperator position() {
    boolean last = accept("last");
    int offset = !last || peek().matches("-\\d+") ? whole() : accept("-") ? -whole() : 0;
    return length -> last ? length - 1 + offset : offset;
  }

  private int whole() {
    if (!peek().matches("-?\\d{1,9}")) {
      throw unexpected();
    }
    return Integer.parseInt(tokens.remove());
  }

  private Step filter() {
    Test test = bracketed();
    return (root, item, found) ->
        unwrapped(item).stream()
            .filter(each -> test.of(root, each) == Truth.TRUE)
            .forEach(found::add);
  }

  private Test bracketed() {
    expect("(");
    Test test = joined("||", () -> joined("&&", this::test));
    expect(")");
    return test;
  }

  private Test joined(String operator, Supplier<Test> operand) {
    List<Test> tests = new ArrayList<>();
    do {
      tests.add(operand.get());
    } while (accept(operator));
    BinaryOperator<Truth> join = operator.equals("&&") ? Comparators::min : Comparators::max;
    return (root, current) ->
        tests.stream().map(test -> test.of(root, current)).reduce(join).orElseThrow();
  }

  private Test test() {
    if (accept("!")) {
      Test negated = test();
      return (root, current) ->
          switch (negated.of(root, current)) {
            case TRUE -> Truth.FALSE;
            case FALSE -> Truth.TRUE;
            case UNKNOWN -> Truth.UNKNOWN;
          };
    } else if (peek().equals("(")) {
      return bracketed();
    }
    Test test = accept("exists") ? existence() : comparison();
    return (root, current) -> {
      try {
        return test.of(root, current);
      } catch (Misfit unknown) {
        return Truth.UNKNOWN;
      }
    };
  }

  private Test existence() {
    expect("(");
    Items items = operand();
    expect(")");
    return (root, current) -> items.from(root, current).isEmpty() ? Truth.FALSE : Truth.TRUE;
  }

  /** True if any pair of items is so; but in a strict path, not if another cannot be compared. */
  private Test comparison() {
    Items left = operand();
    IntPredicate holds = COMPARISONS.get(peek());
    if (holds == null) {
      throw unexpected();
    }
    tokens.remove();
    Items right = operand();
    return (root, current) -> {
      Set<Truth> seen = EnumSet.of(Truth.FALSE);
      List<Json> others =
          right.from(root, current).stream().flatMap(item -> unwrapped(item).stream()).toList();
      left.from(root, current).stream()
          .flatMap(item -> unwrapped(item).stream())
          .forEach(
              one -> {
                Cancellation.poll();
                others.forEach(other -> seen.add(compare(one, holds, other)));
              });
      return strict && seen.contains(Truth.UNKNOWN) ? Truth.UNKNOWN : Collections.max(seen);
    };
  }

  private static Truth compare(Json one, IntPredicate holds, Json other) {
    if (one.kind() != other.kind()
        && (one.kind() == Json.Kind.NULL || other.kind() == Json.Kind.NULL)) {
      return holds.test(-1) && holds.test(1) ? Truth.TRUE : Truth.FALSE;
    } else if (one.kind() != other.kind() || !one.isScalar()) {
      return Truth.UNKNOWN;
    }
    try {
      int order =
          one.kind() == Json.Kind.NUMBER
              ? new BigDecimal(one.toString()).compareTo(new BigDecimal(other.toString()))
              : Arrays.compareUnsigned(
                  Strings.nullToEmpty(one.text()).getBytes(UTF_8),
                  Strings.nullToEmpty(other.text()).getBytes(UTF_8));
      return holds.test(order) ? Truth.TRUE : Truth.FALSE;
    } catch (NumberFormatException hugeExponent) {
      return Truth.UNKNOWN;
    }
  }

  private Items operand() {
    if (accept("@")) {
      return steps((root, current) -> List.of(current));
    } else if (accept("$")) {
      return steps((root, current) -> List.of(root));
    }
    List<Json> constant = List.of(literal());
    return (root, current) -> constant;
  }

  private Json literal() {
    byte[] bytes = peek().getBytes(UTF_8);
    try {
      Json.check(bytes, 0, bytes.length);
    } catch (TenonException malformed) {
      throw unexpected();
    }
    tokens.remove();
    return new Json(bytes, 0, bytes.length);
  }
}
