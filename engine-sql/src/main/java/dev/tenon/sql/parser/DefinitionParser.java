package dev.tenon.sql.parser;

import com.google.common.base.Strings;
import com.google.common.collect.Iterables;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.SqlStatement.ObjectKind;
import dev.tenon.sql.parser.grammar.Token;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;

/** Reads what follows CREATE, DROP, ALTER, TRUNCATE and COMMENT. */
final class DefinitionParser {
  private static final Set<String> UNSUPPORTED_OBJECTS =
      Set.of(
          "AGGREGATE",
          "ALIAS",
          "CAST",
          "COLLATION",
          "DATABASE",
          "DOMAIN",
          "EXTENSION",
          "FUNCTION",
          "OPERATOR",
          "POLICY",
          "PROCEDURE",
          "PUBLICATION",
          "ROLE",
          "ROUTINE",
          "RULE",
          "SERVER",
          "STATISTICS",
          "SUBSCRIPTION",
          "TRIGGER",
          "TYPE",
          "USER");
  private static final Set<String> UNSUPPORTED_QUALIFIERS =
      Set.of(
          "CONSTRAINT",
          "EVENT",
          "FOREIGN",
          "GLOBAL",
          "LOCAL",
          "MATERIALIZED",
          "RECURSIVE",
          "TEMP",
          "TEMPORARY");
  private static final String KNOWN_OBJECTS = "TABLE, INDEX, VIEW, SEQUENCE, SCHEMA or DEVICE";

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
    if (tokens.accept("TABLE") || tokens.accept("UNLOGGED", "TABLE")) {
      return createTable(false);
    }
    for (String temporary : List.of("TEMP", "TEMPORARY")) {
      if (tokens.accept(temporary, "TABLE") || tokens.accept("LOCAL", temporary, "TABLE")) {
        return createTable(true);
      }
    }
    if (tokens.accept("SCHEMA")) {
      boolean ifNotExists = tokens.accept("IF", "NOT", "EXISTS");
      String name = tokens.name();
      if (tokens.accept("AUTHORIZATION")) {
        clauses.value();
      }
      return new SqlStatement.CreateSchema(name, ifNotExists);
    }
    if (tokens.accept("DEVICE")) {
      return new SqlStatement.CreateDevice(tokens.name(), clauses.optionalWith());
    }
    if (tokens.accept("SEQUENCE")) {
      return new SequenceParser(tokens, clauses)
          .define(true, tokens.accept("IF", "NOT", "EXISTS"), tokens.qualifiedName());
    }
    boolean unique = tokens.accept("UNIQUE");
    if (tokens.accept("INDEX")) {
      return createIndex(unique);
    }
    throw unknownObject("CREATE", unique ? "INDEX" : KNOWN_OBJECTS);
  }

  private SqlStatement createIndex(boolean unique) {
    if (!tokens.at("CONCURRENTLY", "ON")) {
      tokens.accept("CONCURRENTLY");
    }
    boolean ifNotExists = tokens.accept("IF", "NOT", "EXISTS");
    String name = tokens.at("ON") ? null : tokens.name();
    tokens.expect("ON");
    SqlIdentifier table = clauses.table();
    String method = tokens.accept("USING") ? tokens.name() : "btree";
    if (!unique && Set.of("brin", "gin", "gist", "spgist").contains(method)) {
      return PassedOverParser.skip(tokens, "an index USING " + method, "every index is a B+-tree");
    } else if (!Set.of("btree", "hash").contains(method)) {
      throw TenonException.unsupported("an index USING " + method);
    }
    return new SqlStatement.CreateIndex(
        name, unique, ifNotExists, table, IndexKeys.read(tokens, clauses));
  }

  private ObjectKind kind(String verb, String known) {
    for (ObjectKind kind : ObjectKind.values()) {
      if (tokens.accept(kind.name())) {
        return kind;
      }
    }
    throw unknownObject(verb, known);
  }

  SqlStatement drop() {
    if (tokens.accept("DEVICE")) {
      boolean ifExists = tokens.accept("IF", "EXISTS");
      String name = tokens.name();
      clauses.refuse("DROP DEVICE of several names at once", ",");
      clauses.refuse("DROP DEVICE ... CASCADE", "CASCADE");
      tokens.accept("RESTRICT");
      return new SqlStatement.DropDevice(name, ifExists);
    }
    ObjectKind kind = kind("DROP", KNOWN_OBJECTS);
    if (kind == ObjectKind.INDEX && !Set.of("", ";").contains(tokens.peek(2).image)) {
      tokens.accept("CONCURRENTLY");
    }
    boolean ifExists = tokens.accept("IF", "EXISTS");
    return new SqlStatement.Drop(kind, clauses.qualifiedNames(), ifExists, clauses.cascade());
  }

  SqlStatement truncate() {
    tokens.accept("TABLE");
    List<SqlIdentifier> tables = clauses.qualifiedNames();
    boolean restart =
        !tokens.accept("CONTINUE", "IDENTITY") && tokens.accept("RESTART", "IDENTITY");
    return new SqlStatement.Truncate(tables, restart, clauses.cascade());
  }

  SqlStatement comment() {
    tokens.expect("ON");
    if (tokens.at("DATABASE") || tokens.at("EXTENSION")) {
      return PassedOverParser.skip(
          tokens, "COMMENT ON " + tokens.word(), "there is nowhere to keep it");
    }
    ObjectKind kind = ObjectKind.TABLE;
    Subject.Kind partKind = null;
    String part = "";
    SqlIdentifier name;
    if (tokens.accept("COLUMN")) {
      SqlIdentifier column = tokens.qualifiedName();
      if (column.isSimple()) {
        throw tokens.error(tokens.peek(0), "; name the column as table.column");
      }
      partKind = Subject.Kind.COLUMN;
      part = Iterables.getLast(column.names);
      name = column.skipLast(1);
    } else if (tokens.accept("CONSTRAINT")) {
      partKind = Subject.Kind.CONSTRAINT;
      part = tokens.name();
      tokens.expect("ON");
      name = tokens.qualifiedName();
    } else {
      kind = kind("COMMENT ON", "TABLE, COLUMN, CONSTRAINT, INDEX, VIEW, SEQUENCE or SCHEMA");
      name = tokens.qualifiedName();
    }
    tokens.expect("IS");
    return new SqlStatement.Comment(
        kind,
        name,
        partKind,
        part,
        tokens.accept("NULL") ? null : Strings.emptyToNull(tokens.string("a comment")));
  }

  SqlStatement alter() {
    clauses.refuse("ALTER DEVICE", "DEVICE");
    ObjectKind kind = kind("ALTER", "TABLE, INDEX, VIEW or SEQUENCE");
    boolean ifExists = tokens.accept("IF", "EXISTS");
    SqlIdentifier name = clauses.table();
    Optional<SqlStatement> harmless = PassedOverParser.alteration(tokens);
    if (harmless.isPresent()) {
      return harmless.get();
    } else if (kind != ObjectKind.TABLE
        && kind != ObjectKind.SCHEMA
        && tokens.accept("RENAME", "TO")) {
      return new SqlStatement.Rename(kind, name, ifExists, tokens.name());
    } else if (kind == ObjectKind.SEQUENCE) {
      return new SequenceParser(tokens, clauses).define(false, ifExists, name);
    } else if (kind != ObjectKind.TABLE) {
      throw TenonException.unsupported(
          "ALTER " + kind + (kind == ObjectKind.SCHEMA ? "" : ", except to rename it,"));
    }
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

  private SqlStatement createTable(boolean temporary) {
    boolean ifNotExists = tokens.accept("IF", "NOT", "EXISTS");
    SqlIdentifier name = temporary ? temporaryName() : tokens.qualifiedName();
    clauses.refuse("a partitioned table", "PARTITION");
    if (tokens.at("AS") || tokens.at("WITH") || tokens.at("ON") || atNamesThenQuery()) {
      List<String> names = clauses.optionalColumnNames();
      Map<String, String> options = clauses.optionalWith();
      boolean drops = temporary && dropsOnCommit();
      tokens.expect("AS");
      return new SqlStatement.CreateTableAs(
          name, ifNotExists, names, options, tokens.query(), drops);
    }
    tokens.expect("(");
    clauses.refuse("CREATE TABLE ... LIKE", "LIKE");
    List<TableElement> elements = new ArrayList<>();
    do {
      elements.addAll(new ElementParser(tokens, clauses).element());
    } while (tokens.accept(","));
    clauses.closeList();
    clauses.refuse("a partitioned table", "PARTITION");
    clauses.refuse("a table that INHERITS", "INHERITS");
    return new SqlStatement.CreateTable(
        name,
        ifNotExists,
        List.copyOf(elements),
        clauses.optionalWith(),
        temporary && dropsOnCommit());
  }

  private SqlIdentifier temporaryName() {
    SqlIdentifier name = tokens.qualifiedName();
    if (!name.isSimple() && !name.names.get(0).equals(QualifiedName.TEMPORARY)) {
      throw tokens.error(tokens.peek(0), "; a temporary table cannot be given a schema");
    }
    return new SqlIdentifier(
        List.of(QualifiedName.TEMPORARY, Iterables.getLast(name.names)), name.getParserPosition());
  }

  private boolean dropsOnCommit() {
    clauses.refuse("ON COMMIT DELETE ROWS", "ON", "COMMIT", "DELETE");
    return !tokens.accept("ON", "COMMIT", "PRESERVE", "ROWS")
        && tokens.accept("ON", "COMMIT", "DROP");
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
        || (!feature.equals(verb) && Set.of("TABLE", "VIEW", "SEQUENCE").contains(tokens.word()))) {
      return TenonException.unsupported(
          feature + " " + tokens.take().image.toUpperCase(Locale.ROOT) + nameIfAny());
    }
    return tokens.expected(known);
  }

  /** The name of what is refused, after a space, so that a long script's error says which. */
  private String nameIfAny() {
    if (!tokens.accept("IF", "NOT", "EXISTS")) {
      tokens.accept("IF", "EXISTS");
    }
    try {
      return " " + String.join(".", tokens.qualifiedName().names);
    } catch (TenonException unnamed) {
      return "";
    }
  }
}
