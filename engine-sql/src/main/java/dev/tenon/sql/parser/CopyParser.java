package dev.tenon.sql.parser;

import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.parser.SqlParserPos;

/** Reads what follows the word COPY. */
final class CopyParser {
  private final TokenCursor tokens;
  private final Clauses clauses;

  CopyParser(TokenCursor tokens, Clauses clauses) {
    this.tokens = tokens;
    this.clauses = clauses;
  }

  SqlStatement copy() {
    if (tokens.accept("(")) {
      SqlNode query = tokens.query();
      tokens.expect(")");
      tokens.expect("TO");
      return new SqlStatement.CopyTo(query, path(), options());
    }
    SqlIdentifier table = tokens.qualifiedName();
    List<String> columns = clauses.optionalColumnNames();
    if (tokens.accept("TO")) {
      return new SqlStatement.CopyTo(select(table, columns), path(), options());
    } else if (!tokens.accept("FROM")) {
      throw tokens.expected("FROM or TO");
    }
    return new SqlStatement.CopyFrom(table, columns, path(), options());
  }

  private String path() {
    clauses.refuse("COPY FROM STDIN, outside a script that the shell reads,", "STDIN");
    for (String stream : List.of("STDOUT", "PROGRAM")) {
      clauses.refuse("COPY with " + stream, stream);
    }
    return tokens.string("a file name");
  }

  private Map<String, String> options() {
    tokens.accept("WITH");
    Map<String, String> options = tokens.at("(") ? clauses.options() : Map.of();
    if (!tokens.atEnd() && !tokens.at(";")) {
      throw tokens.expected("options in parentheses, as in (FORMAT csv, HEADER true)");
    }
    return options;
  }

  private static SqlNode select(SqlIdentifier table, List<String> columns) {
    SqlParserPos at = table.getParserPosition();
    SqlNodeList list = new SqlNodeList(at);
    columns.forEach(column -> list.add(new SqlIdentifier(column, at)));
    if (columns.isEmpty()) {
      list.add(SqlIdentifier.star(at));
    }
    return Queries.select(list, table, null);
  }
}
