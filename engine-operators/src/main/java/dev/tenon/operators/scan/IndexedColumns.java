package dev.tenon.operators.scan;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.storage.btree.KeyValues;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.table.RowReader;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a scan's columns are read for the entries of an index.
 *
 * @param columns the table's columns in use, of which the first are passed on
 * @param condition what an entry's row must still meet
 * @param ofKeys null unless the index holds all that is read. Then, for each of its columns, the
 *     scan's column that it is, or -1.
 */
@SuppressWarnings("ArrayRecordComponent")
record IndexedColumns(
    int[] columns,
    List<DataType> types,
    List<DataType> outputTypes,
    RowFilter.Test condition,
    int @Nullable [] ofKeys) {

  /** Takes the index whose entries may stand in for rows, if there is one. */
  static IndexedColumns of(ScanOperator scan, List<Expression> conditions, @Nullable Index index) {
    BitSet read = new BitSet();
    read.set(0, scan.outputs());
    conditions.forEach(condition -> read.or(condition.columns()));
    int[] columns = Ints.toArray(scan.columns().subList(0, read.length()));
    List<DataType> types = List.copyOf(scan.table().types(columns));
    boolean covers =
        index != null
            && read.stream()
                .allMatch(
                    column ->
                        columns[column] == PageBatch.ROW_ID
                            || (index.columns().contains(columns[column])
                                && KeyValues.canRead(types.get(column))))
            && index.columns().stream()
                .allMatch(column -> column >= 0 && column < scan.table().columns().size());
    return new IndexedColumns(
        columns,
        types,
        List.copyOf(types.subList(0, scan.outputs())),
        RowFilter.Test.of(conditions),
        covers
            ? requireNonNull(index).columns().stream()
                .mapToInt(column -> Ints.indexOf(columns, column))
                .map(column -> column >= 0 && read.get(column) ? column : -1)
                .toArray()
            : null);
  }

  RowReader reader(OperatorRun run, Table table) {
    Execution execution = run.execution();
    return new RowReader(
        execution.store(), table, columns, types, run.io(), execution.cachesPages());
  }

  RowFilter filter(OperatorRun run) {
    return new RowFilter(types, outputTypes, condition, run.parameters());
  }
}
