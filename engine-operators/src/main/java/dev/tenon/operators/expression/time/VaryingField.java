package dev.tenon.operators.expression.time;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Ordering;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Call;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Kernel;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.RowList;
import dev.tenon.operators.expression.cast.Casts;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * EXTRACT or DATE_TRUNC by a field that is named only as the statement runs. Each run of rows that
 * name one field goes to that field's own kernel.
 *
 * @param operands the field's name, and then what the kernels take
 * @param kernel builds a field's expression over the operands, as columns
 */
public record VaryingField(
    DataType type,
    List<Expression> operands,
    BiFunction<DateField, List<Expression>, Expression> kernel)
    implements Expression {
  @Override
  public Evaluator evaluator(Parameters parameters) {
    List<DataType> types = operands.stream().map(Expression::type).toList();
    List<Expression> columns =
        IntStream.range(0, types.size())
            .<Expression>mapToObj(i -> new ColumnReference(i, types.get(i)))
            .toList();
    Map<DateField, Evaluator> byField = new EnumMap<>(DateField.class);
    ComposedBatch values = new ComposedBatch(types);
    RowList run = new RowList();
    Kernel runs =
        (inputs, count, result) -> {
          for (int i = 0; i < inputs.length; i++) {
            values.set(i, inputs[i]);
          }
          values.setSize(count);
          int[] rows = run.reserve(count);
          for (int row = 0; row < count; ) {
            int size = 0;
            for (;
                row < count
                    && (size == 0
                        || result.isNull(row)
                        || Ordering.compare(inputs[0], rows[0], inputs[0], row) == 0);
                row++) {
              rows[size] = row;
              size += result.isNull(row) ? 0 : 1;
            }
            if (size > 0) {
              DateField field =
                  DateField.named(Text.decode(inputs[0].bytes(), inputs[0].values()[rows[0]]));
              Vector computed =
                  byField
                      .computeIfAbsent(
                          field,
                          unused ->
                              Casts.cast(kernel.apply(field, columns), type).evaluator(parameters))
                      .evaluate(run.view(values, rows, size));
              for (int i = 0; i < size; i++) {
                result.set(rows[i], computed, i);
              }
            }
          }
        };
    return new Call(type, operands, false, runs).evaluator(parameters);
  }
}
