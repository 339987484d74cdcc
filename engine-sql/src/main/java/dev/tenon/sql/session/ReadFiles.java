package dev.tenon.sql.session;

import com.google.common.collect.Maps;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.operators.scan.TableSource;
import dev.tenon.sql.binder.TableFunction;
import dev.tenon.sql.format.FileFormat;
import dev.tenon.sql.format.FileSet;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.statement.Arguments;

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
}
