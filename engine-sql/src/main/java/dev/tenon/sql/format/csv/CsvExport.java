package dev.tenon.sql.format.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Lists;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.pipeline.Feedback;
import dev.tenon.sql.format.file.Replacement;
import dev.tenon.sql.format.file.RowWriter;
import java.util.Arrays;
import java.util.List;

/** Writes a query's rows to a CSV file. */
public final class CsvExport implements RowWriter {
  private static final int FLUSH_CHARACTERS = 1 << 16;

  private final Replacement file;
  private final CsvOptions options;
  private final CsvWriter writer;
  private volatile boolean hasEmptyRow;

  public CsvExport(Replacement file, List<Column> columns, CsvOptions options) {
    this.file = file;
    this.options = options;
    this.writer = new CsvWriter(options);
    if (CsvWriter.wantsHeader(options)) {
      StringBuilder header = new StringBuilder();
      writer.appendHeader(header, Lists.transform(columns, Column::name));
      flush(header);
    }
  }

  @Override
  public void add(Worker worker, Batch batch) {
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
  }

  private void flush(StringBuilder text) {
    file.write(text.toString().getBytes(UTF_8));
    text.setLength(0);
  }

  @Override
  public void finish(Feedback feedback) {
    writer.formulaWarning("the option SPREADSHEET_SAFE").ifPresent(feedback::warn);
    if (hasEmptyRow && options.given().isEmpty()) {
      feedback.warn(
          file.name()
              + " has a row of NULLs alone; to read that back, give HEADER true or EMPTY_ROWS 'keep'");
    }
  }
}
