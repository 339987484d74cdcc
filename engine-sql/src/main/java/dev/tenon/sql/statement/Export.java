package dev.tenon.sql.statement;

import dev.tenon.core.type.Column;
import dev.tenon.sql.format.FileFormat;
import dev.tenon.sql.format.file.Replacement;
import dev.tenon.sql.format.file.RowWriter;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.storage.catalog.Catalog;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** COPY TO. */
public final class Export {
  private Export() {}

  /** Writes the file once for each list of arguments, and returns the rows that each run wrote. */
  public static List<Long> run(
      StatementContext context,
      Catalog catalog,
      SqlStatement.CopyTo statement,
      List<List<@Nullable Object>> runs) {
    Path path = context.files().resolve("COPY", statement.path());
    BiFunction<Replacement, List<Column>, RowWriter> writers =
        FileFormat.of(statement.path(), statement.options())
            .writer(statement.path(), statement.options(), context.files());
    Source source = new Source(context, catalog, statement);
    List<Long> counts = new ArrayList<>();
    for (List<@Nullable Object> arguments : runs) {
      CompiledQuery query = source.queryFor(arguments);
      try (Replacement file = new Replacement(path)) {
        RowWriter writer = writers.apply(file, query.columns());
        LongAdder rows = new LongAdder();
        // A plain scan is cheap beside the writing, and people expect a table's rows in their
        // order.
        boolean plain = query.plan().root().rowHolders().isEmpty();
        (plain ? RowChange.inOrder(context) : context)
            .run(
                query,
                arguments,
                (worker, batch) -> {
                  writer.add(worker, batch);
                  rows.add(batch.size());
                });
        writer.finish(context.files().feedback());
        context.worker().checkCancelled();
        file.commit();
        counts.add(rows.sum());
      }
    }
    return counts;
  }
}
