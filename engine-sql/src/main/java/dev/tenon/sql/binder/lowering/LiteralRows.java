package dev.tenon.sql.binder.lowering;

import dev.tenon.core.type.Column;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.scan.BatchSource;
import dev.tenon.sql.expression.ExpressionTranslator;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a VALUES whose cells read no column. Constants are made once, and others at each run.
 */
public final class LiteralRows implements BatchSource {
  private final List<Column> columns;
  private final int count;
  private final List<Expression> cells = new ArrayList<>();
  private final @Nullable Batch fixed;

  private LiteralRows(List<Column> columns, List<List<RexNode>> rows) {
    this.columns = columns;
    this.count = rows.size();
    for (List<RexNode> row : rows) {
      for (int column = 0; column < columns.size(); column++) {
        cells.add(
            Casts.cast(
                ExpressionTranslator.translate(row.get(column)), columns.get(column).type()));
      }
    }
    this.fixed =
        cells.stream().allMatch(Constant.class::isInstance) ? evaluate(Parameters.NONE) : null;
  }

  public static Query of(Columns columns, List<RelDataType> types, List<List<RexNode>> rows) {
    List<Integer> outputs = SetOperations.newColumns(columns, types);
    List<Column> described =
        outputs.stream()
            .map(column -> new Column(columns.name(column), columns.type(column), true))
            .toList();
    return new Query(
        new Node.SourceScan(new LiteralRows(described, rows), "values", outputs, List.of()),
        outputs);
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  @Override
  public double estimatedRows() {
    return count;
  }

  @Override
  public boolean isCacheable() {
    return true;
  }

  @Override
  public Batch rows(Parameters parameters) {
    return fixed != null ? fixed : evaluate(parameters);
  }

  private Batch evaluate(Parameters parameters) {
    RowBuffer rows = new RowBuffer(Column.types(columns));
    rows.extend(count);
    for (int i = 0; i < cells.size(); i++) {
      rows.column(i % columns.size())
          .set(i / columns.size(), cells.get(i).evaluateAlone(parameters), 0);
    }
    return rows;
  }
}
