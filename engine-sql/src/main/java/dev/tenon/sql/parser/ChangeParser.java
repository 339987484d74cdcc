package dev.tenon.sql.parser;

import com.google.common.collect.Iterables;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.SqlStatement.When;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** Reads what follows INSERT, UPDATE, DELETE and MERGE. */
final class ChangeParser {
  private final TokenCursor tokens;
  private final Clauses clauses;

  ChangeParser(TokenCursor tokens, Clauses clauses) {
    this.tokens = tokens;
    this.clauses = clauses;
  }

  SqlStatement insert() {
    clauses.refuse("INSERT OR REPLACE or IGNORE (use ON CONFLICT)", "OR");
    tokens.expect("INTO");
    SqlIdentifier table = tokens.qualifiedName();
    String alias = tokens.accept("AS") ? tokens.name() : Iterables.getLast(table.names);
    List<String> columns = clauses.optionalColumnNames();
    boolean overriding = tokens.accept("OVERRIDING", "SYSTEM", "VALUE");
    SqlParserPos at = table.getParserPosition();
    SqlNode source =
        tokens.accept("DEFAULT", "VALUES")
            ? SqlStdOperatorTable.VALUES.createCall(at, SqlStdOperatorTable.ROW.createCall(at))
            : tokens.query();
    return new SqlStatement.Insert(
        table,
        alias,
        columns,
        overriding,
        source,
        tokens.accept("ON", "CONFLICT") ? conflict() : null,
        returning());
  }

  private SqlStatement.OnConflict conflict() {
    String constraint = tokens.accept("ON", "CONSTRAINT") ? tokens.name() : null;
    IndexKeys keys = tokens.at("(") ? IndexKeys.read(tokens, clauses) : null;
    tokens.expect("DO");
    if (tokens.accept("NOTHING")) {
      return new SqlStatement.OnConflict(constraint, keys, List.of(), null);
    } else if (!tokens.accept("UPDATE")) {
      throw tokens.expected("NOTHING or UPDATE");
    }
    return new SqlStatement.OnConflict(constraint, keys, plainAssignments("DO UPDATE"), where());
  }

  private List<SqlStatement.SetClause> plainAssignments(String clause) {
    List<SqlStatement.RowSubquery> subqueries = new ArrayList<>();
    List<SqlStatement.SetClause> assignments = assignments(subqueries);
    if (!subqueries.isEmpty()) {
      throw TenonException.unsupported("a subquery for several columns in " + clause);
    }
    return assignments;
  }

  SqlStatement merge() {
    tokens.expect("INTO");
    SqlIdentifier table = clauses.table();
    for (String start : List.of("KEY", "(", "VALUES")) {
      clauses.refuse("MERGE without USING (write INSERT ... ON CONFLICT)", start);
    }
    String alias = alias(table);
    tokens.expect("USING");
    SqlNode source = tokens.tableReference();
    tokens.expect("ON");
    SqlNode on = tokens.expression();
    List<When> whens = new ArrayList<>();
    do {
      whens.add(when());
    } while (tokens.at("WHEN"));
    return new SqlStatement.Merge(table, alias, source, on, List.copyOf(whens), returning());
  }

  private When when() {
    tokens.expect("WHEN");
    When.Rows rows = tokens.accept("NOT") ? When.Rows.ONLY_IN_SOURCE : When.Rows.MATCHED;
    tokens.expect("MATCHED");
    if (rows != When.Rows.MATCHED
        && !tokens.accept("BY", "TARGET")
        && tokens.accept("BY", "SOURCE")) {
      rows = When.Rows.ONLY_IN_TARGET;
    }
    SqlNode condition = tokens.accept("AND") ? tokens.expression() : null;
    tokens.expect("THEN");
    if (tokens.accept("DO", "NOTHING")) {
      return new When(rows, condition, When.Effect.NOTHING, List.of(), false);
    } else if (rows == When.Rows.ONLY_IN_SOURCE) {
      tokens.expect("INSERT");
      List<String> columns = clauses.optionalColumnNames();
      boolean overriding = tokens.accept("OVERRIDING", "SYSTEM", "VALUE");
      return new When(
          rows,
          condition,
          When.Effect.INSERT,
          tokens.accept("DEFAULT", "VALUES") ? List.of() : insertedValues(columns),
          overriding);
    } else if (tokens.accept("DELETE")) {
      return new When(rows, condition, When.Effect.DELETE, List.of(), false);
    } else if (!tokens.accept("UPDATE")) {
      throw tokens.expected("UPDATE, DELETE or DO NOTHING");
    }
    return new When(rows, condition, When.Effect.UPDATE, plainAssignments("MERGE"), false);
  }

  private List<SqlStatement.SetClause> insertedValues(List<String> columns) {
    tokens.expect("VALUES");
    tokens.expect("(");
    List<SqlStatement.SetClause> values = new ArrayList<>();
    do {
      values.add(new SqlStatement.SetClause(Iterables.get(columns, values.size(), ""), value()));
    } while (tokens.accept(","));
    clauses.closeList();
    if (!columns.isEmpty() && columns.size() != values.size()) {
      throw tokens.error(
          tokens.peek(0),
          "; INSERT names " + columns.size() + " columns, and gives " + values.size() + " values");
    }
    return List.copyOf(values);
  }

  SqlStatement update() {
    SqlIdentifier table = clauses.table();
    String alias = alias(table);
    List<SqlStatement.RowSubquery> subqueries = new ArrayList<>();
    List<SqlStatement.SetClause> assignments = assignments(subqueries);
    return new SqlStatement.Modify(
        table,
        alias,
        assignments,
        List.copyOf(subqueries),
        tokens.accept("FROM") ? tokens.from() : null,
        where(),
        returning());
  }

  SqlStatement delete() {
    tokens.expect("FROM");
    SqlIdentifier table = clauses.table();
    String alias = alias(table);
    return new SqlStatement.Modify(
        table,
        alias,
        List.of(),
        List.of(),
        tokens.accept("USING") ? tokens.from() : null,
        where(),
        returning());
  }

  private String alias(SqlIdentifier table) {
    boolean absent =
        tokens.atEnd() || Set.of(";", "SET", "USING", "WHERE", "RETURNING").contains(tokens.word());
    return tokens.accept("AS") || !absent ? tokens.name() : Iterables.getLast(table.names);
  }

  /** Reads SET, and adds to a list the subqueries that give several columns at once. */
  private List<SqlStatement.SetClause> assignments(List<SqlStatement.RowSubquery> subqueries) {
    tokens.expect("SET");
    List<SqlStatement.SetClause> assignments = new ArrayList<>();
    do {
      if (tokens.at("(")) {
        List<String> columns = clauses.optionalColumnNames();
        tokens.expect("=");
        List<@Nullable SqlNode> values = row(columns.size(), subqueries);
        for (int at = 0; at < columns.size(); at++) {
          assignments.add(new SqlStatement.SetClause(columns.get(at), values.get(at)));
        }
      } else {
        // Some tools put the table's name before the column's.
        String column = Iterables.getLast(tokens.qualifiedName().names);
        tokens.expect("=");
        assignments.add(new SqlStatement.SetClause(column, value()));
      }
    } while (tokens.accept(","));
    return List.copyOf(assignments);
  }

  private @Nullable SqlNode value() {
    return tokens.accept("DEFAULT") ? null : tokens.expression();
  }

  private List<@Nullable SqlNode> row(int width, List<SqlStatement.RowSubquery> subqueries) {
    boolean explicit = tokens.accept("ROW");
    tokens.expect("(");
    List<@Nullable SqlNode> values = new ArrayList<>();
    if (!explicit && Set.of("SELECT", "WITH", "VALUES", "TABLE").contains(tokens.word())) {
      // No unquoted name can be one of these.
      String alias = "subquery " + (subqueries.size() + 1) + " of SET";
      List<String> names = IntStream.rangeClosed(1, width).mapToObj(at -> "value " + at).toList();
      subqueries.add(new SqlStatement.RowSubquery(alias, names, tokens.query()));
      names.forEach(name -> values.add(Queries.column(alias, name)));
    } else {
      do {
        values.add(value());
      } while (tokens.accept(","));
    }
    clauses.closeList();
    if (values.size() != width) {
      throw tokens.error(
          tokens.peek(0),
          "; SET names " + width + " columns, and gives " + values.size() + " values");
    }
    return values;
  }

  private @Nullable SqlNode where() {
    return tokens.accept("WHERE") ? tokens.expression() : null;
  }

  private List<SqlNode> returning() {
    List<SqlNode> items = new ArrayList<>();
    for (boolean more = tokens.accept("RETURNING"); more; more = tokens.accept(",")) {
      items.add(tokens.selectItem());
    }
    return List.copyOf(items);
  }
}
