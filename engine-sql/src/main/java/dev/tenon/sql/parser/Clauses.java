package dev.tenon.sql.parser;

import com.google.common.primitives.Longs;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.grammar.QueryGrammarConstants;
import dev.tenon.sql.parser.grammar.Token;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.calcite.sql.SqlIdentifier;

/** Reads the clauses that several statements share. */
final class Clauses {
  private final TokenCursor tokens;

  Clauses(TokenCursor tokens) {
    this.tokens = tokens;
  }

  /** Reads {@code (a, b)} if it comes next; a parenthesis may also open a query. */
  List<String> optionalColumnNames() {
    if (!tokens.at("(")
        || List.of("SELECT", "WITH", "VALUES", "TABLE", "(").stream()
            .anyMatch(word -> tokens.at("(", word))) {
      return List.of();
    }
    tokens.take();
    List<String> names = new ArrayList<>();
    do {
      names.add(tokens.name());
    } while (tokens.accept(","));
    closeList();
    return List.copyOf(names);
  }

  /** Reads {@code [CASCADE | RESTRICT]}, and returns whether it is the first. */
  boolean cascade() {
    return !tokens.accept("RESTRICT") && tokens.accept("CASCADE");
  }

  /** Reads tables' names with commas between. No table inherits, so ONLY changes nothing. */
  List<SqlIdentifier> qualifiedNames() {
    List<SqlIdentifier> names = new ArrayList<>();
    do {
      names.add(table());
    } while (tokens.accept(","));
    return List.copyOf(names);
  }

  /** Reads {@code [ONLY] name}. */
  SqlIdentifier table() {
    tokens.accept("ONLY");
    return tokens.qualifiedName();
  }

  void closeList() {
    if (!tokens.accept(")")) {
      throw tokens.expected("\",\" or \")\"");
    }
  }

  Map<String, String> optionalWith() {
    return tokens.accept("WITH") ? options() : Map.of();
  }

  /** Reads {@code (name [[=] value], ...)}. */
  Map<String, String> options() {
    tokens.expect("(");
    Map<String, String> options = new LinkedHashMap<>();
    do {
      Token first = tokens.peek(1);
      String name = dottedName("an option's name");
      boolean bare = !tokens.accept("=") && (tokens.at(",") || tokens.at(")"));
      if (options.put(name, bare ? "true" : value()) != null) {
        throw tokens.error(first, "; the option is given twice");
      }
    } while (tokens.accept(","));
    closeList();
    return Collections.unmodifiableMap(options);
  }

  /** Reads the name of a setting or an option, in which reserved words are allowed. */
  String dottedName(String what) {
    StringBuilder name = new StringBuilder(anyWord(what));
    while (tokens.accept(".")) {
      name.append('.').append(anyWord(what));
    }
    return name.toString().toLowerCase(Locale.ROOT);
  }

  /** Reads a string, a signed number or a word, as text. */
  String value() {
    if (tokens.atString()) {
      return tokens.string("a value");
    }
    String sign = tokens.accept("-") ? "-" : "";
    if (Lexer.isNumber(tokens.peek(1))) {
      return sign + tokens.take().image;
    }
    if (!sign.isEmpty()) {
      throw tokens.expected("a number");
    }
    return anyWord("a value");
  }

  long integer() {
    Token first = tokens.peek(1);
    Long value = Longs.tryParse(value());
    if (value == null) {
      throw tokens.error(first, "; expected an integer");
    }
    return value;
  }

  /** Refuses the feature, by name, if its words come next. */
  void refuse(String feature, String... words) {
    if (tokens.at(words)) {
      throw TenonException.unsupported(feature);
    }
  }

  private String anyWord(String what) {
    if (tokens.peek(1).kind == QueryGrammarConstants.QUOTED_IDENTIFIER) {
      return tokens.name();
    }
    if (tokens.atEnd()
        || !tokens.word().chars().allMatch(c -> c == '_' || Character.isLetterOrDigit(c))) {
      throw tokens.expected(what);
    }
    return tokens.take().image.toLowerCase(Locale.ROOT);
  }
}
