package dev.tenon.sql.statement;

import dev.tenon.core.type.DataType;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.storage.catalog.Catalog;
import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** The query within a statement, planned once for each set of stated parameter types. */
final class Source {
  private final StatementContext context;
  private final Variants<CompiledQuery> compiled;

  /** Takes a statement for which {@link #isIn} holds. */
  Source(StatementContext context, Catalog catalog, SqlStatement statement) {
    this.context = context;
    this.compiled =
        statement instanceof SqlStatement.Change change
            ? RowChange.of(context, catalog, change).rows
            : new Variants<>(
                (current, stated) -> current.compile(catalog, queryOf(statement), stated),
                CompiledQuery::parameterTypes);
  }

  /** Whether a statement has a query within it. */
  static boolean isIn(SqlStatement statement) {
    return statement instanceof SqlStatement.Query
        || statement instanceof SqlStatement.CopyTo
        || statement instanceof SqlStatement.Change
        || statement instanceof SqlStatement.CreateTableAs;
  }

  private static SqlNode queryOf(SqlStatement statement) {
    if (statement instanceof SqlStatement.CopyTo copy) {
      return copy.query();
    }
    return statement instanceof SqlStatement.CreateTableAs create
        ? create.query()
        : ((SqlStatement.Query) statement).query();
  }

  CompiledQuery queryFor(List<@Nullable Object> arguments) {
    return compiled.forArguments(context, arguments);
  }

  CompiledQuery query(Map<Integer, DataType> stated) {
    return compiled.get(context, stated);
  }

  ParameterTypes parameterTypes() {
    return compiled.parameterTypes(context);
  }
}
