package dev.tenon.sql.parser;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.sql.parser.grammar.QueryGrammarTokenManager;
import dev.tenon.sql.parser.grammar.Token;
import dev.tenon.sql.parser.text.Characters;
import dev.tenon.sql.parser.text.Quoting;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.function.Supplier;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** Calcite's tokens, with the words that Tenon has no reason to reserve turned into names. */
final class Lexer extends QueryGrammarTokenManager {
  /** Reserved by Calcite for syntax that Tenon lacks, or reads itself by spelling. */
  private static final ImmutableSet<String> PLAIN_NAMES =
      ImmutableSet.copyOf(
          Splitter.onPattern("\\s+")
              .split(
                  """
      allocate allow are asensitive atomic begin bit blob call called cascaded classifier clob
      close collect commit condition connect contains corr corresponding cursor cycle deallocate
      declare define delete deref describe deterministic disallow disconnect drop dynamic each
      element empty equals exec execute explain extend external free friday function fusion get
      global hold identity import indicator initial inout insensitive insert intersection
      language large match match_number matches measure measures member merge method modifies
      module monday multiset national nchar nclob new none normalize old omit one open ordinal out
      parameter pattern per percent period permute portion precedes prepare prev procedure reads ref
      referencing regr_avgx regr_avgy regr_intercept regr_r2 regr_slope regr_sxy release reset result
      return returns revoke rollback running saturday savepoint scope scroll search seek sensitive
      show skip specific sql sqlstate start static stream subset succeeds sunday system system_time
      thursday translation treat trigger truncate tuesday unnest update upsert user value variant
      versioning wednesday whenever width_bucket
                  date_diff date_trunc datetime_diff datetime_trunc group_concat string_agg time_diff
                  time_trunc timestamp_diff timestamp_trunc timestampadd timestampdiff translate"""));

  /** Reserved words that can only be an alias when they follow AS. */
  private static final ImmutableSet<String> ALIASES =
      ImmutableSet.copyOf(
          Splitter.onPattern("\\s+")
              .split(
                  """
                  all any both case check column constraint cross current default distinct end
                  except false fetch filter foreign full group in inner leading left like limit
                  natural offset order outer over partition primary range references right row rows
                  set some to trailing true union unique unknown when window"""));

  /** The kind of a reserved word that no query has, for a token that no rule may take. */
  private static final int STOP = GRANT;

  /** Reading a number takes time quadratic in its length, and cannot be stopped. */
  private static final int MAX_NUMBER_CHARACTERS = 100_000;

  private final Characters text;
  private final InLists lists = new InLists();
  private Token furthest = new Token();
  private int brackets;

  /** Tokens that stand for text which has been read already. */
  private final Deque<Token> pending = new ArrayDeque<>(0);

  /** Literals up to this offset have been found too few for a run. */
  private int noRunBefore;

  Lexer(Characters text) {
    super(text, DQID);
    this.text = text;
  }

  /**
   * The next of Calcite's tokens. A national string is an ordinary one, since all text is Unicode.
   */
  Token plainToken() {
    Token token = super.getNextToken();
    if (token.kind == PREFIXED_STRING_LITERAL && token.image.charAt(1) == '\'') {
      token.kind = QUOTED_STRING;
      token.image = token.image.substring(1);
    } else if (token.image.startsWith("$")) {
      readDollarQuote(token);
    } else if (isNumber(token) && token.image.length() > MAX_NUMBER_CHARACTERS) {
      throw new TenonException(
          SqlState.LIMIT_EXCEEDED,
          "a number may have at most " + MAX_NUMBER_CHARACTERS + " characters");
    }
    return token;
  }

  /** Turns a name that opens a dollar quote into the string. */
  private void readDollarQuote(Token token) {
    int start = text.tokenStart();
    int tag = Quoting.dollarTag(text.sql(), start);
    int end = tag == 0 ? Quoting.UNCLOSED : Quoting.skip(text.sql(), start);
    if (end != Quoting.UNCLOSED) {
      text.endTokenAt(end);
      token.kind = QUOTED_STRING;
      token.image = "'" + text.sql().substring(start + tag, end - tag).replace("'", "''") + "'";
      token.endLine = text.getEndLine();
      token.endColumn = text.getEndColumn();
    }
  }

  /** A token for the long run of literals that comes next, if one does. */
  private @Nullable Token runToken() {
    Characters.Mark start = text.mark();
    if (!lists.atItem() || start.next() < noRunBefore) {
      return null;
    }
    LiteralRun run =
        LiteralRun.read(
            text, this::plainToken, new SqlParserPos(furthest.endLine, furthest.endColumn + 1));
    // Reading may have ended inside a comment.
    SwitchTo(DQID);
    if (run == null) {
      noRunBefore = text.mark().next();
      text.reset(start);
      return null;
    }
    Token token = new RunToken(run);
    token.kind = NULL;
    token.image = "a list";
    token.beginLine = furthest.endLine;
    token.beginColumn = furthest.endColumn + 1;
    token.endLine = text.getEndLine();
    token.endColumn = text.getEndColumn();
    return token;
  }

  @Override
  public Token getNextToken() {
    Cancellation.poll();
    Token run = pending.isEmpty() ? runToken() : pending.remove();
    Token token = run != null ? run : plainToken();
    if (token.kind == NEXT && furthest.kind != FETCH) {
      spellAsNextval(token);
    }
    String word = token.image.toLowerCase(Locale.ROOT);
    if (token.kind == RETURNING || continuesNumber(token)) {
      // Calcite would take either for an alias, and so read 0x10 as 0.
      token.kind = STOP;
    } else if (token.kind == LAMBDA) {
      token.kind = JSON_ARROW;
    } else if (token.kind == FOR && brackets == 0) {
      // After a table, Calcite would take a locking clause for FOR SYSTEM_TIME.
      token.kind = STOP;
    } else if (PLAIN_NAMES.contains(word) || (furthest.kind == AS && ALIASES.contains(word))) {
      token.kind = IDENTIFIER;
    } else if (token.kind == NEXT && furthest.kind != FETCH) {
      token.kind = IDENTIFIER;
    }
    brackets += token.kind == LPAREN ? 1 : token.kind == RPAREN ? -1 : 0;
    lists.see(token.kind);
    furthest = token;
    return token;
  }

  /** Turns {@code NEXT VALUE FOR name}, if that is what a token begins, into a call of nextval. */
  private void spellAsNextval(Token next) {
    Characters.Mark start = text.mark();
    if (plainToken().kind != VALUE || plainToken().kind != FOR) {
      rewind(start);
      return;
    }
    Token name = plainToken();
    String spelling = name.image;
    Characters.Mark end = text.mark();
    if (plainToken().kind == DOT) {
      Token last = plainToken();
      spelling += "." + last.image;
      name.endLine = last.endLine;
      name.endColumn = last.endColumn;
    } else {
      rewind(end);
    }
    next.image = "nextval";
    pending.add(standingFor(name, LPAREN, "("));
    pending.add(standingFor(name, QUOTED_STRING, SqlText.string(spelling)));
    pending.add(standingFor(name, RPAREN, ")"));
  }

  private void rewind(Characters.Mark mark) {
    // Reading may have ended inside a comment.
    SwitchTo(DQID);
    text.reset(mark);
  }

  private static Token standingFor(Token original, int kind, String image) {
    Token token = new Token();
    token.kind = kind;
    token.image = image;
    token.beginLine = original.beginLine;
    token.beginColumn = original.beginColumn;
    token.endLine = original.endLine;
    token.endColumn = original.endColumn;
    return token;
  }

  private boolean continuesNumber(Token token) {
    return isNumber(furthest)
        && token.beginLine == furthest.endLine
        && token.beginColumn == furthest.endColumn + 1
        && !token.image.isEmpty()
        && Character.isJavaIdentifierStart(token.image.charAt(0));
  }

  static boolean isNumber(Token token) {
    return token.kind == UNSIGNED_INTEGER_LITERAL
        || token.kind == DECIMAL_NUMERIC_LITERAL
        || token.kind == APPROX_NUMERIC_LITERAL;
  }

  /**
   * Returns the last token read. The grammar looks ahead only while some rule still matches, so
   * after a failure this is the token that no rule accepts.
   */
  Token furthest() {
    return furthest;
  }

  /** A run of literals. It passes for a NULL, which may stand wherever they can. */
  private static final class RunToken extends Token implements Supplier<SqlLiteral> {
    private final LiteralRun run;

    RunToken(LiteralRun run) {
      this.run = run;
    }

    @Override
    public SqlLiteral get() {
      return run;
    }
  }
}
