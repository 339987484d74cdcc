package dev.tenon.flyway;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.flywaydb.core.api.configuration.Configuration;
import org.flywaydb.core.internal.parser.Parser;
import org.flywaydb.core.internal.parser.ParserContext;
import org.flywaydb.core.internal.parser.ParsingContext;
import org.flywaydb.core.internal.parser.PeekingReader;
import org.flywaydb.core.internal.parser.Token;
import org.flywaydb.core.internal.parser.TokenType;
import org.jspecify.annotations.Nullable;

/** Finds where a migration's statements end, past Tenon's kinds of string. */
final class ScriptParser extends Parser {
  /** Enough characters for a dollar quote with the longest of tags. */
  private static final int LOOK_AHEAD = 66;

  private static final Pattern OPENING = Pattern.compile("[eE]'|\\$([\\p{L}_][\\p{L}\\d_]*)?\\$");
  private static final Set<String> OUTSIDE_TRANSACTIONS = Set.of("VACUUM", "CHECKPOINT");

  ScriptParser(Configuration configuration, ParsingContext context) {
    super(configuration, context, LOOK_AHEAD);
  }

  @Override
  protected boolean isAlternativeStringLiteral(String ahead) {
    return OPENING.matcher(ahead).lookingAt();
  }

  @Override
  protected Token handleAlternativeStringLiteral(
      PeekingReader reader, ParserContext context, int position, int line, int column)
      throws IOException {
    if (reader.read() == '$') {
      String quote = "$" + reader.readUntilIncluding('$');
      reader.swallowUntilExcluding(quote);
      reader.swallow(quote.length());
    } else {
      reader.swallow();
      reader.swallowUntilIncludingWithEscape('\'', true, '\\');
    }
    return new Token(
        TokenType.STRING, position, line, column, null, null, context.getParensDepth());
  }

  @Override
  protected @Nullable Boolean detectCanExecuteInTransaction(String start, List<Token> keywords) {
    return OUTSIDE_TRANSACTIONS.contains(start) ? false : null;
  }
}
