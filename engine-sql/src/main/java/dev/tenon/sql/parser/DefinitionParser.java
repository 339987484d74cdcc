package dev.tenon.sql.parser;

import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.grammar.Token;
import dev.tenon.storage.btree.KeyOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;

/** Reads what follows CREATE, DROP and ALTER. */
final class DefinitionParser {
  private static final Set<String> UNSUPPORTED_OBJECTS =
      Set.of(
          "DATABASE",
          "DOMAIN",
          "EXTENSION",
          "FUNCTION",
          "PROCEDURE",
          "ROLE",
          "SCHEMA",
          "TRIGGER",
          "TYPE",
          "USER");
  private static final Set<String> UNSUPPORTED_QUALIFIERS =
      Set.of("GLOBAL", "LOCAL", "MATERIALIZED", "RECURSIVE", "TEMP", "TEMPORARY", "UNLOGGED");

  private final TokenCursor tokens;
  private final Clauses clauses;

  DefinitionParser(TokenCursor tokens, Clauses clauses) {
    this.tokens = tokens;
    this.clauses = clauses;
  }

  SqlStatement create() {
    boolean orReplace = tokens.accept("OR", "REPLACE");
    if (tokens.accept("VIEW")) {
      return createView(orReplace);
    }
    if (orReplace) {
      clauses.refuse("CREATE OR REPLACE TABLE", "TABLE");
      throw unknownObject("CREATE", "VIEW");
    }
    if (tokens.accept("TABLE")) {
      return createTable();
    }
    if (tokens.accept("DEVICE")) {
      return new SqlStatement.CreateDevice(tokens.name(), clauses.optionalWith());
    }
    if (tokens.accept("SEQUENCE")) {
      return new SequenceParser(tokens, clauses).define(true);
    }
    boolean unique = tokens.accept("UNIQUE");
    if (tokens.accept("INDEX")) {
      return createIndex(unique);
    }
    throw unknownObject("CREATE", unique ? "INDEX" : "TABLE, INDEX, VIEW, SEQUENCE or DEVICE");
  }

  private SqlStatement createIndex(boolean unique) {
    boolean ifNotExists = tokens.accept("IF", "NOT", "EXISTS");
    String name = tokens.at("ON") ? null : tokens.name();
    tokens.expect("ON");
    SqlIdentifier table = tokens.qualifiedName();
    tokens.accept("USING", "BTREE");
    tokens.expect("(");
    List<String> columns = new ArrayList<>();
    List<KeyOrder> orders = new ArrayList<>();
    do {
      clauses.refuse("an index on an expression", "(");
      columns.add(tokens.name());
      clauses.refuse("an index on an expression", "(");
      boolean descending = !tokens.accept("ASC") && tokens.accept("DESC");
      boolean nullsFirst =
          tokens.accept("NULLS", "FIRST") || (!tokens.accept("NULLS", "LAST") && descending);
      orders.add(KeyOrder.of(descending, nullsFirst));
    } while (tokens.accept(","));
    clauses.closeList();
    clauses.refuse("a partial index", "WHERE");
    return new SqlStatement.CreateIndex(
        name, unique, ifNotExists, table, List.copyOf(columns), List.copyOf(orders));
  }

  SqlStatement drop() {
    String kind = tokens.word();
    if (!tokens.accept("TABLE")
        && !tokens.accept("INDEX")
        && !tokens.accept("VIEW")
        && !tokens.accept("SEQUENCE")
        && !tokens.accept("DEVICE")) {
      throw unknownObject("DROP", "TABLE, INDEX, VIEW, SEQUENCE or DEVICE");
    }
    boolean ifExists = tokens.accept("IF", "EXISTS");
    SqlStatement statement =
        switch (kind) {
          case "TABLE" ->
              new SqlStatement.DropTable(
                  tokens.qualifiedName(), ifExists, tokens.accept("CASCADE"));
          case "SEQUENCE" ->
              new SqlStatement.DropSequence(
                  tokens.qualifiedName(), ifExists, tokens.accept("CASCADE"));
          case "INDEX" -> new SqlStatement.DropIndex(tokens.qualifiedName(), ifExists);
          case "VIEW" -> new SqlStatement.DropView(tokens.qualifiedName(), ifExists);
          default -> new SqlStatement.DropDevice(tokens.name(), ifExists);
        };
    clauses.refuse("DROP " + kind + " of several names at once", ",");
    clauses.refuse("DROP " + kind + " ... CASCADE", "CASCADE");
    tokens.accept("RESTRICT");
    return statement;
  }

  SqlStatement truncate() {
    tokens.accept("TABLE");
    List<SqlIdentifier> tables = new ArrayList<>();
    do {
      tables.add(tokens.qualifiedName());
    } while (tokens.accept(","));
    boolean restart =
        !tokens.accept("CONTINUE", "IDENTITY") && tokens.accept("RESTART", "IDENTITY");
    clauses.refuse("TRUNCATE ... CASCADE", "CASCADE");
    return new SqlStatement.Truncate(List.copyOf(tables), restart);
  }

  SqlStatement alter() {
    for (String kind : List.of("VIEW", "INDEX", "DEVICE")) {
      clauses.refuse("ALTER " + kind, kind);
    }
    if (tokens.accept("SEQUENCE")) {
      return new SequenceParser(tokens, clauses).define(false);
    } else if (!tokens.accept("TABLE")) {
      throw unknownObject("ALTER", "TABLE or SEQUENCE");
    }
    boolean ifExists = tokens.accept("IF", "EXISTS");
    SqlIdentifier name = tokens.qualifiedName();
    List<Alteration> actions = new ArrayList<>();
    do {
      actions.add(new ElementParser(tokens, clauses).alteration());
    } while (tokens.accept(","));
    return new SqlStatement.AlterTable(name, ifExists, List.copyOf(actions));
  }

  private SqlStatement createView(boolean orReplace) {
    boolean ifNotExists = tokens.accept("IF", "NOT", "EXISTS");
    SqlIdentifier name = tokens.qualifiedName();
    List<String> columns = clauses.optionalColumnNames();
    tokens.expect("AS");
    Token first = tokens.peek(1);
    SqlNode query = tokens.query();
    return new SqlStatement.CreateView(
        name, orReplace, ifNotExists, columns, query, tokens.textFrom(first));
  }

  private SqlStatement createTable() {
    boolean ifNotExists = tokens.accept("IF", "NOT", "EXISTS");
    SqlIdentifier name = tokens.qualifiedName();
    if (tokens.at("AS") || tokens.at("WITH") || atNamesThenQuery()) {
      List<String> names = clauses.optionalColumnNames();
      Map<String, String> options = clauses.optionalWith();
      tokens.expect("AS");
      return new SqlStatement.CreateTableAs(name, ifNotExists, names, options, tokens.query());
    }
    tokens.expect("(");
    clauses.refuse("CREATE TABLE ... LIKE", "LIKE");
    List<TableElement> elements = new ArrayList<>();
    do {
      elements.addAll(new ElementParser(tokens, clauses).element());
    } while (tokens.accept(","));
    clauses.closeList();
    return new SqlStatement.CreateTable(
        name, ifNotExists, List.copyOf(elements), clauses.optionalWith());
  }

  /** Whether the parenthesis opens bare names, with no types. */
  private boolean atNamesThenQuery() {
    return tokens.at("(") && List.of(",", ")").contains(tokens.peek(3).image);
  }

  private TenonException unknownObject(String verb, String known) {
    String feature = verb;
    while (UNSUPPORTED_QUALIFIERS.contains(tokens.word())) {
      feature += " " + tokens.word();
      tokens.take();
    }
    if (UNSUPPORTED_OBJECTS.contains(tokens.word())
        || (!feature.equals(verb) && (tokens.at("TABLE") || tokens.at("VIEW")))) {
      return TenonException.unsupported(feature + " " + tokens.word());
    }
    return tokens.expected(known);
  }
}
