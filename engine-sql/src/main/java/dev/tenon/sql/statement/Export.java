package dev.tenon.sql.statement;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Lists;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.pipeline.Feedback;
import dev.tenon.sql.csv.CsvOptions;
import dev.tenon.sql.csv.CsvWriter;
import dev.tenon.sql.csv.file.Replacement;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.storage.catalog.Catalog;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** COPY TO. */
public final class Export {
  private static final int FLUSH_CHARACTERS = 1 << 16;

  private final CsvWriter writer;
  private final Replacement file;
  private final LongAdder rows = new LongAdder();
  private volatile boolean hasEmptyRow;

  private Export(CsvWriter writer, Replacement file) {
    this.writer = writer;
    this.file = file;
  }

  /** Writes the file once for each list of arguments, and returns the rows that each run wrote. */
  public static List<Long> run(
      StatementContext context,
      Catalog catalog,
      SqlStatement.CopyTo statement,
      List<List<@Nullable Object>> runs) {
    Path path = context.files().resolve("COPY", statement.path());
    CsvOptions options = new CsvOptions(CsvOptions.Use.COPY_TO, statement.options());
    Source source = new Source(context, catalog, statement);
    List<Long> counts = new ArrayList<>();
    for (List<@Nullable Object> arguments : runs) {
      CompiledQuery query = source.queryFor(arguments);
      CsvWriter writer = new CsvWriter(options);
      try (Replacement file = new Replacement(path)) {
        Export export = new Export(writer, file);
        if (CsvWriter.wantsHeader(options)) {
          StringBuilder header = new StringBuilder();
          writer.appendHeader(header, Lists.transform(query.columns(), Column::name));
          export.flush(header);
        }
        // A plain scan is cheap beside the writing, and people expect a table's rows in their
        // order.
        boolean plain =
            query.plan().root().descendants().noneMatch(node -> node.operator().holdsRows());
        (plain ? RowChange.inOrder(context) : context).run(query, arguments, export::write);
        context.worker().checkCancelled();
        file.commit();
        counts.add(export.rows.sum());
        Feedback feedback = context.files().feedback();
        writer.formulaWarning("the option SPREADSHEET_SAFE").ifPresent(feedback::warn);
        if (export.hasEmptyRow && statement.options().isEmpty()) {
          feedback.warn(
              path
                  + " has a row of NULLs alone; to read that back, give HEADER true or EMPTY_ROWS 'keep'");
        }
      }
    }
    return counts;
  }

  private void write(Worker worker, Batch batch) {
    Vector[] vectors = new Vector[batch.types().size()];
    Arrays.setAll(vectors, batch::column);
    StringBuilder text = new StringBuilder();
    for (int row = 0; row < batch.size(); row++) {
      boolean empty = vectors.length > 1;
      for (int column = 0; column < vectors.length; column++) {
        String value = ValueFormatter.format(vectors[column], row);
        empty &= value == null;
        writer.append(
            text,
            value,
            vectors[column].type().isCharacter() || vectors[column].type().equals(DataType.JSON),
            column == vectors.length - 1);
      }
      if (empty) {
        hasEmptyRow = true;
      }
      if (text.length() >= FLUSH_CHARACTERS) {
        flush(text);
      }
    }
    flush(text);
    rows.add(batch.size());
  }

  private void flush(StringBuilder text) {
    file.write(text.toString().getBytes(UTF_8));
    text.setLength(0);
  }
}
