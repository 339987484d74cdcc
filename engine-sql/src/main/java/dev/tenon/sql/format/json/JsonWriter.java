package dev.tenon.sql.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.text.Json;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.expression.json.JsonVectors;
import dev.tenon.operators.pipeline.Feedback;
import dev.tenon.sql.format.file.ColumnNames;
import dev.tenon.sql.format.file.Replacement;
import dev.tenon.sql.format.file.RowWriter;
import java.util.List;

/** Writes an object to a line, bare or as the elements of one array. */
public final class JsonWriter implements RowWriter {
  private static final int FLUSH_CHARACTERS = 1 << 16;

  private final Replacement file;
  private final List<String> keys;
  private final boolean array;
  private boolean started;

  public JsonWriter(Replacement file, List<Column> columns, boolean array) {
    this.file = file;
    this.keys =
        ColumnNames.distinct(columns.stream().map(Column::name).toList()).stream()
            .map(Json::quote)
            .toList();
    this.array = array;
  }

  @Override
  public void add(Worker worker, Batch rows) {
    StringBuilder text = new StringBuilder();
    for (int row = 0; row < rows.size(); row++) {
      text.append(array ? ",\n" : "");
      for (int column = 0; column < keys.size(); column++) {
        String value = JsonVectors.format(rows.column(column), row);
        // In JSON a line break can only be white space.
        boolean isJson = rows.types().get(column).equals(DataType.JSON);
        text.append(column == 0 ? '{' : ',').append(keys.get(column)).append(':');
        text.append(isJson ? value.replace('\n', ' ').replace('\r', ' ') : value);
      }
      text.append(array ? "}" : "}\n");
      if (text.length() >= FLUSH_CHARACTERS || row == rows.size() - 1) {
        write(text.toString().getBytes(UTF_8));
        text.setLength(0);
      }
    }
  }

  private synchronized void write(byte[] objects) {
    if (array && !started) {
      objects[0] = '[';
    }
    started = true;
    file.write(objects);
  }

  @Override
  public synchronized void finish(Feedback feedback) {
    if (array) {
      file.write((started ? "\n]\n" : "[]\n").getBytes(UTF_8));
    }
  }
}
