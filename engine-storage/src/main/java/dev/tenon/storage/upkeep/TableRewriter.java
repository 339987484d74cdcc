package dev.tenon.storage.upkeep;

import static com.google.common.base.Preconditions.checkState;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Vector;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.AddedColumn;
import dev.tenon.storage.page.PageFormat;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import java.util.function.UnaryOperator;

/** Writes a table's live rows afresh, in their order. Indexes follow them without being sorted. */
public final class TableRewriter {
  private TableRewriter() {}

  /**
   * Gives a table one more column without rewriting a page, unless it is empty or the value long.
   *
   * @param wider the new definition, without rows
   * @param value its first is what every row has in the new column
   */
  public static boolean tryWiden(
      Worker worker, WriteTransaction transaction, Table wider, Vector value) {
    if (transaction.table(wider.name()).rows() == 0
        || value.textBytes(1) > AddedColumn.MAX_VALUE_BYTES
        || wider.columns().size() > PageFormat.maxColumns(transaction.store().file().pageBytes())) {
      return false;
    }
    Upkeep.storeTail(worker, transaction, wider.name());
    Table old = transaction.table(wider.name());
    transaction.setTable(
        old.described(old.name(), wider.columns())
            .withRules(wider.rules())
            .withContents(old.contents().widened(value)));
    return true;
  }

  /** Puts a table's rows into an empty one that takes its place. A failure loses nothing. */
  public static void replace(
      Worker worker,
      WriteTransaction transaction,
      Table table,
      Table empty,
      UnaryOperator<Batch> reshape) {
    transaction.dropTable(table);
    copy(worker, transaction.store(), table, transaction, empty, reshape);
  }

  /**
   * Creates a table with the rows of one that may be in another database.
   *
   * @param empty the new table, each of whose indexes has a namesake with the same keys in the old
   * @param reshape turns old rows into as many new ones
   */
  public static void copy(
      Worker worker,
      Store source,
      Table table,
      WriteTransaction transaction,
      Table empty,
      UnaryOperator<Batch> reshape) {
    transaction.createTable(empty);
    checkState(
        new TableCopy(source, table, empty.name(), reshape)
            .advance(worker, transaction, Long.MAX_VALUE));
  }
}
