package dev.tenon.sql.write;

import com.google.common.primitives.Ints;
import dev.tenon.core.schedule.Worker;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.index.IndexReader;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.table.RowReader;
import dev.tenon.storage.transaction.IdentityCounters;
import dev.tenon.storage.transaction.ReadSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What one statement's writes work with.
 *
 * @param catalog gives the tables as they are at each moment
 * @param resources lends work an execution, for its memory and spills
 */
public record WriteScope(
    Store store,
    IoCounters io,
    Supplier<Catalog> catalog,
    Worker worker,
    Parameters parameters,
    Function<Table, TableRules> rules,
    Consumer<Consumer<Execution>> resources,
    ReadSet reads,
    IdentityCounters counters) {

  Table table(String name) {
    return catalog.get().table(name);
  }

  public RowReader readAll(Table table) {
    return RowReader.ofAll(store, table, false, io);
  }

  /** A reader of some columns, and then the row's id. */
  public RowReader readKeys(Table table, List<Integer> columns) {
    return new RowReader(
        store,
        table,
        Ints.concat(Ints.toArray(columns), new int[] {PageBatch.ROW_ID}),
        io,
        store.file().fitsCache(table.contents().pages()));
  }

  public IndexReader search(Table table, Index index) {
    return new IndexReader(store, table, index, io, true);
  }

  /** The same for another worker of the statement. */
  public WriteScope on(Worker other) {
    return new WriteScope(store, io, catalog, other, parameters, rules, resources, reads, counters);
  }
}
