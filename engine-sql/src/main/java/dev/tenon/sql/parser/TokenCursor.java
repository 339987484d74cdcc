package dev.tenon.sql.parser;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.grammar.ParseException;
import dev.tenon.sql.parser.grammar.QueryGrammarConstants;
import dev.tenon.sql.parser.grammar.Token;
import dev.tenon.sql.parser.grammar.TokenMgrError;
import dev.tenon.sql.parser.text.Characters;
import dev.tenon.sql.parser.text.Quoting;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.calcite.runtime.CalciteContextException;
import org.apache.calcite.runtime.CalciteException;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.validate.SqlConformance;

/** A position in a statement's tokens, shared with the grammar, and the errors that cite it. */
final class TokenCursor {
  private static final int LONGEST_QUOTED_TOKEN = 40;
  static final int MAX_CHARACTERS = 16 << 20;
  private static final int MAX_BRACKETS = 1000;

  private final String sql;
  private final Lexer lexer;
  private final Grammar grammar;

  private interface Rule<T> {
    T read() throws ParseException;
  }

  TokenCursor(String sql, SqlConformance conformance) {
    this.sql = sql;
    checkQuoting(sql);
    lexer = new Lexer(new Characters(sql));
    grammar = new Grammar(sql, lexer, conformance);
  }

  /** Returns the token that is so many ahead; 1 is the next. */
  Token peek(int ahead) {
    return read(() -> grammar.getToken(ahead), "");
  }

  /** Returns the next token's spelling in upper case. Quoted tokens keep their quotes. */
  String word() {
    return peek(1).image.toUpperCase(Locale.ROOT);
  }

  Token take() {
    return read(grammar::getNextToken, "");
  }

  boolean atEnd() {
    return peek(1).kind == QueryGrammarConstants.EOF;
  }

  boolean at(String... words) {
    for (int i = 0; i < words.length; i++) {
      if (!Ascii.equalsIgnoreCase(peek(i + 1).image, words[i])) {
        return false;
      }
    }
    return true;
  }

  /** Takes the words if they all come next. */
  boolean accept(String... words) {
    if (!at(words)) {
      return false;
    }
    for (int i = 0; i < words.length; i++) {
      take();
    }
    return true;
  }

  void expect(String word) {
    if (!accept(word)) {
      throw expected(word.length() == 1 ? '"' + word + '"' : word);
    }
  }

  SqlNode query() {
    return read(grammar::WholeQuery, "");
  }

  SqlNode expression() {
    return read(() -> grammar.scalar(), "");
  }

  /** Reads an expression, and returns its text. */
  String expressionText() {
    Token first = peek(1);
    expression();
    return textFrom(first);
  }

  /** Whether nothing is left of the statement. */
  boolean atStatementEnd() {
    return atEnd() || at(";");
  }

  void skipStatement() {
    while (!atStatementEnd()) {
      take();
    }
  }

  /** Reads one table, subquery or function, with its alias. */
  SqlNode tableReference() {
    return read(grammar::TableRef, "");
  }

  SqlNode from() {
    return read(grammar::FromClause, "");
  }

  SqlNode selectItem() {
    return read(
        () -> {
          List<SqlNode> items = new ArrayList<>();
          grammar.AddSelectItem(items);
          return items.get(0);
        },
        "");
  }

  SqlDataTypeSpec type() {
    return read(grammar::DataType, "; expected a type");
  }

  String name() {
    return readName(grammar::Identifier);
  }

  SqlIdentifier qualifiedName() {
    SqlIdentifier name = readName(grammar::CompoundIdentifier);
    if (name.isStar()) {
      throw error(peek(0), "; expected a name");
    }
    return name;
  }

  boolean atString() {
    int kind = peek(1).kind;
    return kind == QueryGrammarConstants.QUOTED_STRING
        || kind == QueryGrammarConstants.C_STYLE_ESCAPED_STRING_LITERAL;
  }

  String string(String what) {
    if (atString() && read(grammar::StringLiteral, "") instanceof SqlLiteral literal) {
      return literal.getValueAs(String.class);
    }
    throw expected(what + " in single quotes");
  }

  /** Returns the text from a token to the last one taken. */
  String textFrom(Token first) {
    Token last = peek(0);
    return sql.substring(
        offset(first.beginLine, first.beginColumn), offset(last.endLine, last.endColumn) + 1);
  }

  TenonException expected(String what) {
    return error(peek(1), "; expected " + what);
  }

  /** Blames leftover text on the token at which the grammar gave up trying to continue. */
  TenonException trailingError() {
    return error(lexer.furthest(), "");
  }

  TenonException error(Token token, String advice) {
    if (token.kind == QueryGrammarConstants.EOF) {
      return errorAt(sql, sql.stripTrailing().length(), "unexpected end of statement" + advice);
    }
    return lackingOrError(
        token.beginLine, token.beginColumn, "unexpected " + show(token.image) + advice);
  }

  private TenonException lackingOrError(int line, int column, String reason) {
    return LackingSyntax.at(sql, offset(line, column))
        .map(TenonException::unsupported)
        .orElseGet(() -> errorAt(line, column, reason));
  }

  /** A name that fails at once is blamed on its first token, however far the caller has peeked. */
  private <T> T readName(Rule<T> rule) {
    return read(
        () -> {
          try {
            return rule.read();
          } catch (ParseException e) {
            boolean reserved = word().matches("[A-Z_]+");
            throw expected(reserved ? "a name (a reserved word needs double quotes)" : "a name");
          }
        },
        "");
  }

  private <T> T read(Rule<T> rule, String advice) {
    try {
      return rule.read();
    } catch (ParseException e) {
      throw error(lexer.furthest(), advice);
    } catch (TokenMgrError e) {
      Token last = lexer.furthest();
      int offset = last.image == null ? 0 : offset(last.endLine, last.endColumn) + 1;
      while (offset < sql.length() - 1
          && (Character.isWhitespace(sql.charAt(offset)) || Quoting.startsComment(sql, offset))) {
        offset = Quoting.skip(sql, offset);
      }
      String reason = "unexpected " + show(sql.substring(offset));
      throw LackingSyntax.at(sql, offset)
          .map(TenonException::unsupported)
          .orElse(errorAt(sql, offset, reason));
    } catch (CalciteContextException e) {
      throw explain(e);
    } catch (CalciteException | IllegalArgumentException | ArithmeticException e) {
      // Calcite converts literals as it parses, and lets the conversions' failures escape.
      throw error(peek(0), "; the value is malformed or out of range");
    }
  }

  private TenonException explain(CalciteContextException e) {
    String reason = String.valueOf((e.getCause() == null ? e : e.getCause()).getMessage());
    if (reason.startsWith("Non-query expression")) {
      String rest = sql.substring(offset(e.getPosLine(), e.getPosColumn()));
      String word = rest.split("\\s", 2)[0];
      if (word.matches("(?i)insert|update|delete")) {
        return TenonException.unsupported("WITH before " + Ascii.toUpperCase(word));
      }
      reason = "unexpected " + show(word) + "; expected a query or a table";
    } else if (reason.startsWith("Join expression")) {
      return TenonException.unsupported("an alias for a join in parentheses");
    } else if (reason.startsWith("Query expression")) {
      reason = "a query here needs its own parentheses";
    }
    return lackingOrError(e.getPosLine(), e.getPosColumn(), Ascii.truncate(reason, 200, "..."));
  }

  private static String show(String text) {
    String line = CharMatcher.javaIsoControl().replaceFrom(text.strip(), '?');
    String shown = Ascii.truncate(line, LONGEST_QUOTED_TOKEN, "...");
    return shown.startsWith("'") || shown.startsWith("\"") ? shown : '"' + shown + '"';
  }

  /** Reports an unclosed quote where it opens, and "//", which Calcite would skip as a comment. */
  private static void checkQuoting(String sql) {
    if (sql.length() > MAX_CHARACTERS) {
      throw new TenonException(
          SqlState.LIMIT_EXCEEDED,
          "a statement may have at most " + MAX_CHARACTERS + " characters");
    }
    int brackets = 0;
    for (int offset = 0; offset < sql.length(); ) {
      brackets += sql.charAt(offset) == '(' ? 1 : sql.charAt(offset) == ')' ? -1 : 0;
      if (brackets > MAX_BRACKETS) {
        throw new TenonException(
            SqlState.STATEMENT_TOO_COMPLEX,
            "the statement is nested too deeply: it may have at most "
                + MAX_BRACKETS
                + " levels of brackets");
      }
      if (sql.startsWith("//", offset)) {
        throw errorAt(sql, offset, "unexpected \"//\"; divide with / and start a comment with --");
      }
      int next = Quoting.skip(sql, offset);
      if (next == Quoting.UNCLOSED && sql.charAt(offset) == '$') {
        // Without its end, a dollar quote is a name.
        return;
      } else if (next == Quoting.UNCLOSED) {
        String what =
            switch (sql.charAt(offset)) {
              case '\'' -> "string";
              case '"' -> "quoted name";
              default -> "comment";
            };
        throw errorAt(sql, offset, "the " + what + " that starts here is never closed");
      }
      offset = next;
    }
  }

  private int offset(int line, int column) {
    int offset = 0;
    for (int current = 1; current < line && offset < sql.length(); offset++) {
      current += Quoting.endsLine(sql, offset) ? 1 : 0;
    }
    return Math.min(sql.length(), Math.max(0, offset + column - 1));
  }

  private static TenonException errorAt(String sql, int offset, String reason) {
    int line = 1;
    int lineStart = 0;
    for (int i = 0; i < offset; i++) {
      if (Quoting.endsLine(sql, i)) {
        line++;
        lineStart = i + 1;
      }
    }
    return errorAt(line, offset - lineStart + 1, reason);
  }

  private static TenonException errorAt(int line, int column, String reason) {
    return new TenonException(
        SqlState.SYNTAX_ERROR,
        "syntax error at line " + line + ", column " + column + ": " + reason);
  }
}
