package dev.tenon.sql.parser;

import com.google.common.base.Ascii;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.parser.grammar.Token;
import dev.tenon.storage.catalog.ForeignKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.calcite.sql.SqlBasicTypeNameSpec;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.jspecify.annotations.Nullable;

/** Reads columns and constraints, and the actions of ALTER TABLE. */
final class ElementParser {
  private static final Set<String> CONSTRAINT_WORDS =
      Set.of("CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN");
  private static final Map<String, DataType> SERIAL_TYPES =
      Map.of(
          "SMALLSERIAL",
          DataType.SMALLINT,
          "SERIAL",
          DataType.INTEGER,
          "BIGSERIAL",
          DataType.BIGINT);
  private static final TableElement.Identity FROM_ONE =
      new TableElement.Identity(false, 1, 1, null);

  private final TokenCursor tokens;
  private final Clauses clauses;

  ElementParser(TokenCursor tokens, Clauses clauses) {
    this.tokens = tokens;
    this.clauses = clauses;
  }

  /** A constraint, or a column and then its own constraints. */
  List<TableElement> element() {
    if (!CONSTRAINT_WORDS.contains(tokens.word())) {
      return column();
    }
    return namedConstraint(tokens.accept("CONSTRAINT") ? tokens.name() : null);
  }

  private List<TableElement> namedConstraint(@Nullable String name) {
    clauses.refuse("an exclusion constraint", "EXCLUDE");
    TableElement constraint =
        tokens.accept("FOREIGN", "KEY")
            ? reference(name, columnNames())
            : constraint(name, this::columnNames);
    if (constraint == null) {
      throw tokens.expected("PRIMARY KEY, UNIQUE, CHECK or FOREIGN KEY");
    }
    // The rows that exist are checked all the same.
    tokens.accept("NOT", "VALID");
    return List.of(constraint);
  }

  private List<String> columnNames() {
    List<String> names = clauses.optionalColumnNames();
    if (names.isEmpty()) {
      throw tokens.expected("columns in parentheses");
    }
    return names;
  }

  private List<TableElement> column() {
    String column = tokens.name();
    DataType serial = SERIAL_TYPES.get(tokens.word());
    SqlDataTypeSpec type = serial == null ? tokens.type() : integerType(serial);
    TableElement.Identity identity = serial == null ? null : FROM_ONE;
    boolean notNull = false;
    String defaultText = null;
    String generatedText = null;
    List<TableElement> elements = new ArrayList<>();
    while (true) {
      String name = tokens.accept("CONSTRAINT") ? tokens.name() : null;
      clauses.refuse("COLLATE on a column", "COLLATE");
      if (tokens.accept("NOT", "NULL")) {
        notNull = true;
      } else if (tokens.accept("DEFAULT")) {
        defaultText = tokens.expressionText();
      } else if (tokens.accept("GENERATED")) {
        boolean always = always();
        tokens.expect("AS");
        if (always && tokens.at("(")) {
          generatedText = generation();
        } else {
          identity = identity(always);
        }
      } else if (tokens.accept("AS")) {
        generatedText = generation();
      } else if (tokens.accept("AUTO_INCREMENT") || tokens.accept("AUTOINCREMENT")) {
        identity = FROM_ONE;
      } else if (!tokens.accept("NULL")) {
        TableElement constraint =
            tokens.at("REFERENCES")
                ? reference(name, List.of(column))
                : constraint(name, () -> List.of(column));
        if (constraint == null) {
          break;
        }
        elements.add(constraint);
      }
    }
    elements.add(
        0,
        new TableElement.ColumnDefinition(
            column, type, notNull || identity != null, defaultText, identity, generatedText));
    return elements;
  }

  private SqlDataTypeSpec integerType(DataType type) {
    Token word = tokens.take();
    SqlParserPos at = new SqlParserPos(word.beginLine, word.beginColumn);
    return new SqlDataTypeSpec(
        new SqlBasicTypeNameSpec(SqlTypeName.valueOf(type.kind().name()), at), at);
  }

  /** A virtual column is stored too, which only its cost could show. */
  private String generation() {
    tokens.expect("(");
    String text = tokens.expressionText();
    tokens.expect(")");
    if (!tokens.accept("STORED")) {
      tokens.accept("VIRTUAL");
    }
    return text;
  }

  private boolean always() {
    boolean always = tokens.accept("ALWAYS");
    if (!always && !tokens.accept("BY", "DEFAULT")) {
      throw tokens.expected("ALWAYS or BY DEFAULT");
    }
    return always;
  }

  private TableElement.Identity identity(boolean always) {
    tokens.expect("IDENTITY");
    long start = 1;
    long step = 1;
    SqlIdentifier sequence = null;
    for (boolean open = tokens.accept("("); open && !tokens.accept(")"); ) {
      for (String bound : List.of("MINVALUE", "MAXVALUE", "CYCLE")) {
        clauses.refuse("an identity with " + bound + " (use a sequence)", bound);
      }
      if (tokens.accept("START", "WITH") || tokens.accept("START")) {
        start = clauses.integer();
      } else if (tokens.accept("INCREMENT", "BY") || tokens.accept("INCREMENT")) {
        step = clauses.integer();
      } else if (tokens.accept("SEQUENCE", "NAME")) {
        sequence = tokens.qualifiedName();
      } else if (tokens.accept("CACHE")) {
        clauses.integer();
      } else if (!tokens.accept(",")
          && !tokens.accept("NO", "MINVALUE")
          && !tokens.accept("NO", "MAXVALUE")
          && !tokens.accept("NO", "CYCLE")) {
        throw tokens.expected("START WITH or INCREMENT BY");
      }
    }
    return new TableElement.Identity(always, start, step, sequence);
  }

  private @Nullable TableElement constraint(@Nullable String name, Supplier<List<String>> columns) {
    boolean primary = tokens.accept("PRIMARY", "KEY");
    if (primary || tokens.accept("UNIQUE")) {
      clauses.refuse("UNIQUE NULLS NOT DISTINCT", "NULLS");
      return immediate(new TableElement.Key(name, primary, columns.get()));
    } else if (!tokens.accept("CHECK")) {
      return null;
    }
    tokens.expect("(");
    String condition = tokens.expressionText();
    tokens.expect(")");
    return new TableElement.Check(name, condition);
  }

  private TableElement reference(@Nullable String name, List<String> columns) {
    tokens.expect("REFERENCES");
    SqlIdentifier parent = tokens.qualifiedName();
    List<String> parentColumns = clauses.optionalColumnNames();
    tokens.accept("MATCH", "SIMPLE");
    clauses.refuse("MATCH FULL or PARTIAL", "MATCH");
    ForeignKey.Action onDelete = ForeignKey.Action.NO_ACTION;
    ForeignKey.Action onUpdate = ForeignKey.Action.NO_ACTION;
    while (tokens.accept("ON")) {
      if (tokens.accept("DELETE")) {
        onDelete = action();
      } else {
        tokens.expect("UPDATE");
        onUpdate = action();
      }
    }
    return immediate(
        new TableElement.Reference(name, columns, parent, parentColumns, onDelete, onUpdate));
  }

  private TableElement immediate(TableElement constraint) {
    clauses.refuse("a deferred constraint", "DEFERRABLE");
    clauses.refuse("a deferred constraint", "INITIALLY", "DEFERRED");
    tokens.accept("NOT", "DEFERRABLE");
    tokens.accept("INITIALLY", "IMMEDIATE");
    return constraint;
  }

  private ForeignKey.Action action() {
    for (ForeignKey.Action action : ForeignKey.Action.values()) {
      if (tokens.accept(action.name().split("_", -1))) {
        return action;
      }
    }
    throw tokens.expected("NO ACTION, RESTRICT, CASCADE, SET NULL or SET DEFAULT");
  }

  Alteration alteration() {
    if (tokens.accept("ADD", "CONSTRAINT", "IF", "NOT", "EXISTS")) {
      return new Alteration.Add(true, namedConstraint(tokens.name()));
    } else if (tokens.accept("ADD")) {
      tokens.accept("COLUMN");
      return new Alteration.Add(tokens.accept("IF", "NOT", "EXISTS"), element());
    } else if (tokens.accept("DROP", "PRIMARY", "KEY")) {
      return new Alteration.DropConstraint(false, null, clauses.cascade());
    } else if (tokens.accept("DROP")) {
      boolean constraint = tokens.accept("CONSTRAINT");
      tokens.accept("COLUMN");
      boolean ifExists = tokens.accept("IF", "EXISTS");
      return constraint
          ? new Alteration.DropConstraint(ifExists, tokens.name(), clauses.cascade())
          : new Alteration.DropColumn(ifExists, tokens.name(), clauses.cascade());
    } else if (tokens.accept("RENAME", "TO")) {
      return new Alteration.Rename(tokens.name());
    } else if (tokens.accept("RENAME", "CONSTRAINT")) {
      return new Alteration.RenameConstraint(
          tokens.accept("IF", "EXISTS"), tokens.name(), newName());
    } else if (tokens.accept("RENAME")) {
      return ofColumn(column -> new Alteration.RenameColumn(column, newName()));
    } else if (tokens.accept("ALTER")) {
      return ofColumn(this::columnAlteration);
    } else if (tokens.accept("SET", "SCHEMA")) {
      return new Alteration.SetSchema(tokens.name());
    } else if (tokens.accept("SET")) {
      return new Alteration.SetOptions(clauses.options());
    }
    for (String lacking :
        List.of("ATTACH", "DETACH", "DISABLE", "ENABLE", "FORCE", "INHERIT", "VALIDATE")) {
      clauses.refuse(
          "ALTER TABLE ... " + lacking + " " + Ascii.toUpperCase(tokens.peek(2).image), lacking);
    }
    throw tokens.expected("ADD, DROP, RENAME, ALTER or SET");
  }

  private String newName() {
    tokens.expect("TO");
    return tokens.name();
  }

  private Alteration ofColumn(Function<String, Alteration> action) {
    tokens.accept("COLUMN");
    boolean ifExists = tokens.accept("IF", "EXISTS");
    String column = tokens.name();
    return ifExists
        ? new Alteration.IfColumnExists(column, action.apply(column))
        : action.apply(column);
  }

  private Alteration columnAlteration(String column) {
    if (tokens.accept("RENAME")) {
      return new Alteration.RenameColumn(column, newName());
    } else if (tokens.accept("RESTART")) {
      boolean valued = tokens.accept("WITH") || !(tokens.atStatementEnd() || tokens.at(","));
      return new Alteration.Restart(column, valued ? Long.valueOf(clauses.integer()) : null);
    } else if (tokens.accept("ADD", "GENERATED")) {
      boolean always = always();
      tokens.expect("AS");
      return new Alteration.AddIdentity(column, identity(always));
    } else if (tokens.accept("SET", "GENERATED")) {
      return new Alteration.SetGenerated(column, always());
    } else if (tokens.accept("DROP", "IDENTITY")) {
      return new Alteration.DropIdentity(column, tokens.accept("IF", "EXISTS"));
    } else if (tokens.accept("SET", "DEFAULT")) {
      return new Alteration.SetDefault(column, tokens.expressionText());
    } else if (tokens.accept("DROP", "DEFAULT")) {
      return new Alteration.SetDefault(column, null);
    } else if (tokens.accept("TYPE") || tokens.accept("SET", "DATA", "TYPE")) {
      SqlDataTypeSpec type = tokens.type();
      clauses.refuse("COLLATE on a column", "COLLATE");
      return new Alteration.SetType(
          column, type, tokens.accept("USING") ? tokens.expressionText() : null);
    }
    boolean notNull = tokens.accept("SET", "NOT", "NULL");
    if (!notNull && !tokens.accept("DROP", "NOT", "NULL")) {
      throw TenonException.unsupported(
          "ALTER COLUMN, except for its TYPE, DEFAULT, NOT NULL or identity,");
    }
    return new Alteration.SetNotNull(column, notNull);
  }
}
