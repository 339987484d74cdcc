package dev.tenon.sql.parser;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableSet;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.sql.parser.grammar.QueryGrammarConstants;
import dev.tenon.sql.parser.grammar.Token;
import dev.tenon.sql.parser.grammar.TokenMgrError;
import dev.tenon.sql.parser.text.Characters;
import java.nio.CharBuffer;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.calcite.runtime.CalciteException;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.SqlWriter;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.parser.SqlParserUtil;
import org.apache.calcite.sql.type.SqlTypeName;
import org.jspecify.annotations.Nullable;

/**
 * Many literals in a row in a list of IN, as one node. It keeps only their place in the statement's
 * text, and reads them again when asked, since a token and a node for each would take some hundreds
 * of bytes.
 */
public final class LiteralRun extends SqlLiteral {
  /** A shorter run stays a list of nodes, whose equalities the planner can reason about. */
  private static final int MIN_LITERALS = 101;

  private static final ImmutableSet<Integer> TYPE_NAMES =
      ImmutableSet.of(
          QueryGrammarConstants.DATE,
          QueryGrammarConstants.TIME,
          QueryGrammarConstants.TIMESTAMP,
          QueryGrammarConstants.TIMESTAMPTZ,
          QueryGrammarConstants.UUID);

  private final String sql;
  private final Characters.Mark start;
  private final Characters.Mark end;
  private final int count;

  private enum Tag {
    LITERAL_RUN
  }

  private LiteralRun(
      String sql, Characters.Mark start, Characters.Mark end, int count, SqlParserPos at) {
    super(Tag.LITERAL_RUN, SqlTypeName.SYMBOL, at);
    this.sql = sql;
    this.start = start;
    this.end = end;
    this.count = count;
  }

  /**
   * Reads items for as long as each is one literal, and stops before the sign that follows the
   * last.
   *
   * @return null if they are too few, which leaves the text after them all the same
   */
  static @Nullable LiteralRun read(Characters text, Supplier<Token> tokens, SqlParserPos at) {
    Characters.Mark start = text.mark();
    Characters.Mark end = start;
    int count = 0;
    try {
      for (boolean more = true; more && literal(tokens) != null; ) {
        Characters.Mark after = text.mark();
        int sign = tokens.get().kind;
        more = sign == QueryGrammarConstants.COMMA;
        if (more
            || sign == QueryGrammarConstants.RPAREN
            || sign == QueryGrammarConstants.RBRACKET) {
          end = after;
          count++;
        }
      }
    } catch (TokenMgrError | IllegalArgumentException | CalciteException expected) {
      // The grammar meets it again, and says what is wrong.
    }
    text.reset(end);
    return count < MIN_LITERALS ? null : new LiteralRun(text.sql(), start, end, count, at);
  }

  private static @Nullable SqlLiteral literal(Supplier<Token> tokens) {
    Cancellation.poll();
    Token first = tokens.get();
    SqlParserPos at = new SqlParserPos(first.beginLine, first.beginColumn);
    if (TYPE_NAMES.contains(first.kind)) {
      Token text = tokens.get();
      return text.kind == QueryGrammarConstants.QUOTED_STRING
          ? SqlLiteral.createUnknown(
              Ascii.toUpperCase(first.image), SqlParserUtil.parseString(text.image), at)
          : null;
    }
    return switch (first.kind) {
      case QueryGrammarConstants.NULL -> SqlLiteral.createNull(at);
      case QueryGrammarConstants.QUOTED_STRING ->
          SqlLiteral.createCharString(SqlParserUtil.parseString(first.image), at);
      case QueryGrammarConstants.BINARY_STRING_LITERAL ->
          SqlLiteral.createBinaryString(
              HexFormat.of().parseHex(SqlParserUtil.trim(first.image, "xX'")), at);
      case QueryGrammarConstants.PLUS -> number(tokens.get(), at);
      case QueryGrammarConstants.MINUS -> {
        SqlNumericLiteral number = number(tokens.get(), at);
        if (number == null) {
          yield null;
        }
        yield SqlLiteral.createNegative(number, at);
      }
      default -> number(first, at);
    };
  }

  private static @Nullable SqlNumericLiteral number(Token token, SqlParserPos at) {
    if (token.kind == QueryGrammarConstants.APPROX_NUMERIC_LITERAL) {
      return SqlLiteral.createApproxNumeric(token.image, at);
    }
    return Lexer.isNumber(token) ? SqlLiteral.createExactNumeric(token.image, at) : null;
  }

  public void forEach(Consumer<SqlLiteral> action) {
    Characters text = new Characters(sql);
    text.reset(start);
    Lexer lexer = new Lexer(text);
    for (int i = 0; i < count; i++) {
      action.accept(requireNonNull(literal(lexer::plainToken)));
      lexer.plainToken();
    }
  }

  /** The literals as they were written. */
  public CharSequence text() {
    return CharBuffer.wrap(sql, start.next(), end.next());
  }

  @Override
  public SqlLiteral clone(SqlParserPos at) {
    return new LiteralRun(sql, start, end, count, at);
  }

  @Override
  public void unparse(SqlWriter writer, int leftPrecedence, int rightPrecedence) {
    writer.literal(text().toString());
  }
}
