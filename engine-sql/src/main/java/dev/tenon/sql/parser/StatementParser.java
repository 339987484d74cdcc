package dev.tenon.sql.parser;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Settings;
import dev.tenon.sql.parser.grammar.Token;
import dev.tenon.sql.parser.syntax.Overview;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.validate.SqlConformance;
import org.jspecify.annotations.Nullable;

/** Parses one SQL statement. */
public final class StatementParser {
  /** The dialect that is parsed, which the validator must share. */
  public static final SqlConformance CONFORMANCE = new Conformance();

  private static final List<String> VERBS =
      List.of(
          "SELECT",
          "WITH",
          "VALUES",
          "INSERT",
          "UPDATE",
          "DELETE",
          "MERGE",
          "CREATE",
          "DROP",
          "ALTER",
          "TRUNCATE",
          "COPY",
          "EXPLAIN",
          "SET",
          "RESET",
          "SHOW",
          "DESCRIBE",
          "SUMMARIZE",
          "BEGIN",
          "COMMIT",
          "ROLLBACK",
          "SAVEPOINT",
          "LOCK",
          "VACUUM",
          "BACKUP");
  private static final Set<String> UNSUPPORTED_VERBS =
      Set.of(
          "ATTACH",
          "CALL",
          "DEALLOCATE",
          "DECLARE",
          "DO",
          "EXECUTE",
          "PRAGMA",
          "PREPARE",
          "REFRESH",
          "REINDEX",
          "UPSERT",
          "USE");

  private static final Set<String> QUERY_STARTS = Set.of("SELECT", "WITH", "VALUES", "TABLE", "(");

  private static final String TABLE_NAMES =
      """
      SELECT CASE WHEN table_schema IN (current_schema, 'pg_temp') THEN '' ELSE table_schema || '.' END || table_name AS name
      FROM information_schema.tables ORDER BY 1""";

  private final TokenCursor tokens;
  private final Clauses clauses;
  private final DefinitionParser definitions;

  private StatementParser(String sql) {
    tokens = new TokenCursor(sql, CONFORMANCE);
    clauses = new Clauses(tokens);
    definitions = new DefinitionParser(tokens, clauses);
  }

  /**
   * Parses a statement, which may end in a semicolon.
   *
   * @throws TenonException if it is malformed, unsupported or nested too deeply
   */
  public static SqlStatement parse(String sql) {
    if (sql.isBlank()) {
      throw new TenonException(SqlState.SYNTAX_ERROR, "the statement is empty");
    }
    try {
      return new StatementParser(sql).wholeStatement();
    } catch (StackOverflowError e) {
      throw new TenonException(
          SqlState.STATEMENT_TOO_COMPLEX,
          "the statement is nested too deeply; split it or flatten its expressions");
    }
  }

  /** Parses the stored text of a default or a check. */
  public static SqlNode parseExpression(String text) {
    return new StatementParser(text).tokens.expression();
  }

  /** Parses a name that was given as text, as to {@code nextval}. */
  public static SqlIdentifier parseName(String text) {
    TokenCursor tokens = new StatementParser(text).tokens;
    SqlIdentifier name = tokens.qualifiedName();
    if (!tokens.atEnd()) {
      throw tokens.trailingError();
    }
    return name;
  }

  /** Parses the name of a type. */
  public static SqlDataTypeSpec parseType(String text) {
    TokenCursor tokens = new StatementParser(text).tokens;
    SqlDataTypeSpec type = tokens.type();
    if (!tokens.atEnd()) {
      throw tokens.trailingError();
    }
    return type;
  }

  private SqlStatement wholeStatement() {
    SqlStatement statement = tokens.accept("EXPLAIN") ? explain() : statement();
    boolean ended = false;
    while (tokens.accept(";")) {
      ended = true;
    }
    if (ended && !tokens.atEnd()) {
      throw tokens.error(tokens.peek(1), "; run one statement at a time");
    }
    if (!tokens.atEnd()) {
      throw tokens.trailingError();
    }
    return statement;
  }

  /** ANALYZE and VERBOSE in either order, bare or in brackets. */
  private Set<String> explainOptions() {
    Set<String> options = new HashSet<>();
    List<String> refused = List.of("BUFFERS", "COSTS", "FORMAT");
    String feature = "EXPLAIN with options other than ANALYZE and VERBOSE";
    refused.forEach(option -> clauses.refuse(feature, "(", option));
    boolean bracketed = tokens.at("(", "ANALYZE") || tokens.at("(", "VERBOSE");
    if (bracketed) {
      tokens.expect("(");
    }
    for (boolean more = true; more; ) {
      refused.forEach(option -> clauses.refuse(feature, option));
      String option = tokens.word();
      more =
          (tokens.accept("ANALYZE") || tokens.accept("VERBOSE"))
              && options.add(option)
              && (!bracketed || tokens.accept(","));
    }
    if (bracketed) {
      tokens.expect(")");
    }
    return options;
  }

  private SqlStatement explain() {
    Set<String> options = explainOptions();
    tokens.accept("PLAN", "FOR");
    Token first = tokens.peek(1);
    SqlStatement statement = statement();
    if (statement instanceof SqlStatement.LockingQuery) {
      throw TenonException.unsupported("EXPLAIN of a query with FOR UPDATE or FOR SHARE");
    } else if (statement instanceof SqlStatement.Query
        || statement instanceof SqlStatement.Change
        || statement instanceof SqlStatement.CreateTableAs) {
      return new SqlStatement.Explain(
          options.contains("ANALYZE"), options.contains("VERBOSE"), statement);
    }
    throw tokens.error(
        first, "; EXPLAIN takes a query, INSERT, UPDATE, DELETE, MERGE or CREATE TABLE AS");
  }

  private SqlStatement statement() {
    Optional<SqlStatement> harmless = PassedOverParser.statement(tokens);
    if (harmless.isPresent()) {
      return harmless.get();
    }
    String verb = tokens.word();
    if (QUERY_STARTS.contains(verb)) {
      return new TransactionParser(tokens).afterQuery(tokens.query());
    }
    if (UNSUPPORTED_VERBS.contains(verb)) {
      throw TenonException.unsupported(verb);
    }
    Token first = tokens.take();
    return switch (verb) {
      case "INSERT" -> new ChangeParser(tokens, clauses).insert();
      case "UPDATE" -> new ChangeParser(tokens, clauses).update();
      case "DELETE" -> new ChangeParser(tokens, clauses).delete();
      case "MERGE" -> new ChangeParser(tokens, clauses).merge();
      case "COMMENT" -> definitions.comment();
      case "TRUNCATE" -> definitions.truncate();
      case "BEGIN", "START", "COMMIT", "END", "ROLLBACK", "ABORT", "SAVEPOINT", "RELEASE" ->
          new TransactionParser(tokens).after(verb);
      case "LOCK" -> new TransactionParser(tokens).lockTables();
      case "VACUUM", "ANALYZE" -> upkeep(verb);
      case "CHECKPOINT" -> new SqlStatement.Checkpoint();
      case "BACKUP" -> {
        tokens.expect("TO");
        yield new SqlStatement.Backup(tokens.string("a file name"));
      }
      case "CHECK" -> {
        tokens.expect("DATABASE");
        yield new SqlStatement.CheckDatabase();
      }
      case "CREATE" -> definitions.create();
      case "DROP" -> definitions.drop();
      case "ALTER" -> definitions.alter();
      case "COPY" -> new CopyParser(tokens, clauses).copy();
      case "SET" -> set();
      case "RESET" -> new SqlStatement.Reset(settingOrAll());
      case "SHOW" ->
          tokens.accept("TABLES") ? parse(TABLE_NAMES) : new SqlStatement.Show(settingOrAll());
      case "DESCRIBE", "DESC" -> overview(Overview.DESCRIBE);
      case "SUMMARIZE" -> overview(Overview.SUMMARIZE);
      default -> {
        String hint = VERBS.contains(verb) ? "" : Suggestions.didYouMean(verb, VERBS);
        throw tokens.error(first, hint.isEmpty() ? "; expected a statement, such as SELECT" : hint);
      }
    };
  }

  /** Reads a query, or the one table, file or function whose rows it would give. */
  private SqlStatement overview(Overview kind) {
    if (tokens.atStatementEnd()) {
      throw tokens.expected("a table, a file's name in single quotes, or a query");
    } else if (QUERY_STARTS.contains(tokens.word()) && !tokens.at("TABLE")) {
      return new SqlStatement.Query(kind.of(tokens.query()));
    }
    tokens.accept("TABLE");
    SqlNode table = tokens.tableReference();
    return new SqlStatement.Query(
        kind.of(
            Queries.select(List.of(SqlIdentifier.star(table.getParserPosition())), table, null)));
  }

  private SqlStatement upkeep(String verb) {
    tokens.accept("FULL");
    tokens.accept("ANALYZE");
    if (!tokens.atEnd() && !tokens.at(";")) {
      tokens.qualifiedName();
    }
    return verb.equals("VACUUM") ? new SqlStatement.Vacuum() : new SqlStatement.Analyze();
  }

  private SqlStatement set() {
    if (tokens.at("TRANSACTION")) {
      return new TransactionParser(tokens).after("SET");
    } else if (tokens.accept(
        "SESSION", "CHARACTERISTICS", "AS", "TRANSACTION", "ISOLATION", "LEVEL")) {
      return new SqlStatement.Set(
          Settings.ISOLATION.name(), new TransactionParser(tokens).level().label());
    }
    if (tokens.accept("LOCAL")) {
      if (set() instanceof SqlStatement.Set change) {
        return new SqlStatement.SetLocal(change);
      }
      throw new TenonException(
          SqlState.NOT_SUPPORTED, "SET LOCAL takes only a setting of Tenon's and a value");
    }
    tokens.accept("SESSION");
    if (tokens.accept("SCHEMA")) {
      return searchPath();
    }
    boolean zone = tokens.at("TIME", "ZONE");
    String name = setting();
    if (!zone && !tokens.accept("=") && !tokens.accept("TO")) {
      throw tokens.expected("\"=\" or TO");
    }
    if (tokens.accept("DEFAULT") || (zone && tokens.accept("LOCAL"))) {
      return new SqlStatement.Reset(name);
    }
    if (name.equals(Settings.SEARCH_PATH.name())) {
      return searchPath();
    }
    String value = clauses.value();
    if (!tokens.atEnd() && !tokens.at(";")) {
      throw tokens.error(tokens.peek(1), "; put the value in single quotes, as in '64MB'");
    }
    return PassedOverParser.setting(name, value).orElse(new SqlStatement.Set(name, value));
  }

  /** Each item is a name, or a string that holds one name or a whole list. */
  private SqlStatement searchPath() {
    StringJoiner path = new StringJoiner(", ");
    do {
      String item = clauses.value();
      path.add(
          item.isEmpty() || item.contains(",") || item.contains("\"") ? item : SqlText.name(item));
    } while (tokens.accept(","));
    return new SqlStatement.Set(Settings.SEARCH_PATH.name(), path.toString());
  }

  private @Nullable String settingOrAll() {
    return tokens.accept("ALL") ? null : setting();
  }

  private String setting() {
    return tokens.accept("TIME", "ZONE") || tokens.accept("TIMEZONE")
        ? Settings.TIME_ZONE.name()
        : clauses.dottedName("a setting's name");
  }
}
