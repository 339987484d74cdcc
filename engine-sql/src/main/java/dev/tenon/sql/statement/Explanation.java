package dev.tenon.sql.statement;

import dev.tenon.core.memory.ByteSize;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.PlanPrinter;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.statement.meter.Figures;
import dev.tenon.storage.store.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** EXPLAIN and EXPLAIN ANALYZE. The second really runs its statement, changes included. */
public final class Explanation {
  public static final List<Column> COLUMNS = List.of(new Column("plan", DataType.VARCHAR, false));

  private final StatementContext context;
  private final boolean verbose;
  private final List<String> lines = new ArrayList<>();

  private Explanation(StatementContext context, boolean verbose) {
    this.verbose = verbose;
    this.context = context;
  }

  /** The plan, a row to a line. */
  public static RowBuffer of(
      StatementContext context, SqlStatement.Explain explain, List<@Nullable Object> arguments) {
    Explanation explanation = new Explanation(context, explain.verbose());
    explanation.explain(explain.statement(), explain.analyze(), arguments);
    return RowBuffer.of(Column.types(COLUMNS), explanation.lines.stream().map(List::of).toList());
  }

  private void explain(SqlStatement statement, boolean analyze, List<@Nullable Object> arguments) {
    if (analyze && !(statement instanceof SqlStatement.Query)) {
      Changes.Runner runner =
          new Changes.Runner() {
            @Override
            public void run(
                StatementContext current,
                CompiledQuery query,
                List<@Nullable Object> values,
                Sink sink) {
              measure(current, query, values, sink);
            }

            @Override
            public boolean isProfiled() {
              return true;
            }
          };
      if (statement instanceof SqlStatement.Change change) {
        try (Returned returned = new Returned(context.budget())) {
          Changes.changeRows(
              context,
              version -> RowChange.of(context, version.catalog(), change),
              List.of(arguments),
              runner,
              returned);
        }
      } else {
        Changes.apply(context, statement, List.of(arguments), runner);
      }
    } else {
      try (Snapshot snapshot = context.transactions().read(context)) {
        Source source = new Source(context, snapshot.catalog(), statement);
        if (analyze) {
          measure(
              context, source.queryFor(arguments), arguments, (worker, batch) -> readAll(batch));
        } else {
          CompiledQuery query =
              arguments.isEmpty() ? source.query(Map.of()) : source.queryFor(arguments);
          query.plan().warnings().forEach(context.meter().feedback()::warn);
          print(query, null);
        }
      }
    }
    if (analyze) {
      Figures figures = context.meter().figures();
      lines.add(totals(figures));
      if (figures.modelled() != null) {
        lines.addAll(figures.modelled().lines());
      }
    }
  }

  /** Columns are computed only when they are asked for, and their cost belongs in the figures. */
  private static void readAll(Batch batch) {
    for (int column = 0; column < batch.types().size(); column++) {
      batch.column(column);
    }
  }

  private void measure(
      StatementContext current, CompiledQuery query, List<@Nullable Object> arguments, Sink sink) {
    print(query, current.run(query, arguments, true, sink));
  }

  private void print(CompiledQuery query, @Nullable Execution execution) {
    lines.addAll(PlanPrinter.print(query.plan().root(), execution, verbose));
    query.plan().warnings().forEach(warning -> lines.add("Warning: " + warning));
  }

  private static String totals(Figures figures) {
    return String.format(
        Locale.ROOT,
        "Total time: %,.1f ms, peak memory: %s, pages read: %,d, re-read: %,d, written: %,d, spilled: %s",
        figures.elapsedMillis(),
        ByteSize.format(figures.peakMemoryBytes()),
        figures.pagesRead(),
        figures.pagesReread(),
        figures.pagesWritten(),
        ByteSize.format(figures.bytesSpilled()));
  }
}
