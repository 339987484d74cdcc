package dev.tenon.sql.parser.syntax;

import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.jspecify.annotations.Nullable;

/** The queries that tell of another query's columns. Each is a call whose operand is that query. */
public enum Overview {
  DESCRIBE,
  SUMMARIZE;

  public SqlNode of(SqlNode query) {
    return new SqlSpecialOperator(name(), SqlKind.DESCRIBE_TABLE)
        .createCall(query.getParserPosition(), query);
  }

  /** Null if a statement is any other query. */
  public static @Nullable Overview askedBy(SqlNode statement) {
    return statement.getKind() == SqlKind.DESCRIBE_TABLE
        ? valueOf(((SqlCall) statement).getOperator().getName())
        : null;
  }
}
