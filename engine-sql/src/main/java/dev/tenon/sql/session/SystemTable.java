package dev.tenon.sql.session;

import dev.tenon.core.type.Column;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Values;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.scan.BatchSource;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A table whose rows are made, as the Java objects of {@link Values}, when it is read. */
record SystemTable(
    List<Column> columns, Supplier<List<? extends List<? extends @Nullable Object>>> values)
    implements BatchSource {
  @Override
  public double estimatedRows() {
    return 1;
  }

  @Override
  public boolean isCacheable() {
    return false;
  }

  @Override
  public RowBuffer rows(Parameters parameters) {
    return RowBuffer.of(Column.types(columns), values.get());
  }
}
