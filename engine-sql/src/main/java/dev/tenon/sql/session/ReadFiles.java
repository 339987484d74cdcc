package dev.tenon.sql.session;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.scan.TableSource;
import dev.tenon.sql.binder.relation.TableFunction;
import dev.tenon.sql.format.FileFormat;
import dev.tenon.sql.format.FileSet;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.format.file.Rejects;
import dev.tenon.sql.statement.Arguments;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The table functions {@code read_csv}, {@code read_json} and {@code read_parquet}. */
record ReadFiles(FileFormat format, FileAccess access) implements TableFunction {
  @Override
  public TableSource call(Arguments arguments) {
    if (arguments.positional().size() != 1
        || !(arguments.positional().get(0).value() instanceof String name)) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          format.function()
              + " takes a file's name and then named options, as in "
              + format.function()
              + "('sales/*', filename = true)");
    }
    return new FileSet(
        format,
        name,
        Maps.transformValues(arguments.named(), value -> String.valueOf(value.value())),
        access);
  }

  /** The table of the records that were set aside. */
  static SystemTable rejected(Rejects rejects) {
    return new SystemTable(
        List.of(
            new Column("file_path", DataType.VARCHAR, false),
            new Column("line", DataType.BIGINT, false),
            new Column("column_name", DataType.VARCHAR, true),
            new Column("csv_line", DataType.VARCHAR, false),
            new Column("error_message", DataType.VARCHAR, false)),
        () ->
            Lists.transform(
                rejects.all(),
                one ->
                    Arrays.<@Nullable Object>asList(
                        one.file().toString(),
                        one.line(),
                        one.column(),
                        one.text(),
                        one.reason())));
  }
}
