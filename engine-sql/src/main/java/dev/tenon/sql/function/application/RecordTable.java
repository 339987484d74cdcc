package dev.tenon.sql.function.application;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Values;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.scan.TableSource;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;

/** A program's collection of records, as a table. */
public final class RecordTable implements TableSource {
  private final String what;
  private final Collection<? extends Record> rows;
  private final List<Column> columns = new ArrayList<>();
  private final List<JavaType> types = new ArrayList<>();
  private final List<Method> accessors = new ArrayList<>();

  public RecordTable(String name, Class<? extends Record> row, Collection<? extends Record> rows) {
    this.what = "reading table " + name;
    this.rows = requireNonNull(rows);
    for (RecordComponent component :
        row.isRecord() ? row.getRecordComponents() : new RecordComponent[0]) {
      Method accessor = component.getAccessor();
      if (!accessor.trySetAccessible()) {
        throw new TenonException(
            SqlState.NOT_PERMITTED,
            "the record " + row.getName() + " cannot be read; export or open its package");
      }
      JavaType type = JavaType.of(component.getType());
      accessors.add(accessor);
      types.add(type);
      String column =
          component
              .getName()
              .replaceAll("(?<=[\\p{Ll}\\d])(?=\\p{Lu})", "_")
              .toLowerCase(Locale.ROOT);
      columns.add(new Column(column, type.type(), !component.getType().isPrimitive()));
    }
    if (columns.isEmpty()
        || columns.stream().map(Column::name).distinct().count() < columns.size()) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION,
          "table " + name + " needs a record with components whose names differ");
    }
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  @Override
  public double estimatedRows() {
    return Math.max(1, JavaType.guard(what, rows::size));
  }

  @Override
  public boolean isCacheable() {
    // A plan that was made for a few rows should not be kept for many.
    return false;
  }

  @Override
  public void scan(OperatorRun run, List<Integer> wanted, List<Expression> conditions, Sink sink) {
    List<DataType> shown = wanted.stream().map(column -> columns.get(column).type()).toList();
    // One call takes the records, so that a synchronised collection is read under its lock.
    for (List<Object> part :
        Lists.partition(Arrays.asList(JavaType.guard(what, rows::toArray)), Batch.CAPACITY)) {
      RowBuffer batch = new RowBuffer(shown);
      batch.extend(part.size());
      JavaType.guard(
          what,
          () -> {
            for (int at = 0; at < wanted.size(); at++) {
              int column = wanted.get(at);
              for (int row = 0; row < part.size(); row++) {
                Values.set(
                    batch.column(at),
                    row,
                    types.get(column).toEngine(accessors.get(column).invoke(part.get(row))));
              }
            }
            return batch;
          });
      run.worker().checkCancelled();
      run.worker().awaitTurn();
      sink.accept(run.worker(), batch);
    }
  }
}
