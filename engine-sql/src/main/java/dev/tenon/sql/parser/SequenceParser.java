package dev.tenon.sql.parser;

import com.google.common.collect.ImmutableMap;
import dev.tenon.sql.parser.SqlStatement.SequenceOption;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/** Reads what follows CREATE SEQUENCE and ALTER SEQUENCE. */
final class SequenceParser {
  private static final ImmutableMap<String, Long> TYPES =
      ImmutableMap.of(
          "SMALLINT",
          (long) Short.MAX_VALUE,
          "INT",
          (long) Integer.MAX_VALUE,
          "INTEGER",
          (long) Integer.MAX_VALUE,
          "BIGINT",
          Long.MAX_VALUE);

  private final TokenCursor tokens;
  private final Clauses clauses;
  private final Map<SequenceOption, Optional<Long>> options = new EnumMap<>(SequenceOption.class);

  private @Nullable SqlIdentifier owner;

  SequenceParser(TokenCursor tokens, Clauses clauses) {
    this.tokens = tokens;
    this.clauses = clauses;
  }

  SqlStatement define(boolean creates, boolean tolerant, SqlIdentifier name) {
    while (!tokens.atEnd() && !tokens.at(";")) {
      option();
    }
    return new SqlStatement.DefineSequence(name, creates, tolerant, Map.copyOf(options), owner);
  }

  private void option() {
    if (tokens.accept("OWNED", "BY")) {
      owner = tokens.qualifiedName();
    } else if (tokens.accept("AS")) {
      Long max = TYPES.get(tokens.word());
      if (max == null) {
        throw tokens.expected("SMALLINT, INTEGER or BIGINT");
      }
      tokens.take();
      options.put(SequenceOption.TYPE_MAX, Optional.of(max));
    } else if (tokens.accept("CACHE")) {
      // Values are always taken from memory.
      clauses.integer();
    } else if (tokens.accept("CYCLE")) {
      options.put(SequenceOption.CYCLE, Optional.of(1L));
    } else if (tokens.accept("NO")) {
      options.put(
          oneOf(SequenceOption.MINVALUE, SequenceOption.MAXVALUE, SequenceOption.CYCLE),
          Optional.empty());
    } else {
      SequenceOption option =
          oneOf(
              SequenceOption.INCREMENT,
              SequenceOption.MINVALUE,
              SequenceOption.MAXVALUE,
              SequenceOption.START,
              SequenceOption.RESTART);
      boolean valued =
          tokens.accept(option == SequenceOption.INCREMENT ? "BY" : "WITH")
              || option != SequenceOption.RESTART
              || tokens.at("-")
              || Lexer.isNumber(tokens.peek(1));
      options.put(option, valued ? Optional.of(clauses.integer()) : Optional.empty());
    }
  }

  private SequenceOption oneOf(SequenceOption... allowed) {
    for (SequenceOption option : allowed) {
      if (tokens.accept(option.name())) {
        return option;
      }
    }
    throw tokens.expected(
        "one of " + Stream.of(allowed).map(Enum::name).collect(Collectors.joining(", ")));
  }
}
