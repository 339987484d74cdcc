package dev.tenon.storage.upkeep;

import static com.google.common.base.Preconditions.checkState;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.page.PageFormat;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import java.util.function.UnaryOperator;

/** Writes a table's live rows afresh, in their order. Indexes follow them without being sorted. */
public final class TableRewriter {
  private TableRewriter() {}

  /**
   * Gives a table one more column, NULL in every row, if that needs no page to be rewritten. It
   * does for PAX pages, which are read by the size of their header.
   *
   * @param wider the new definition, without rows
   */
  public static boolean tryWiden(Worker worker, WriteTransaction transaction, Table wider) {
    if (wider.layout() != Layout.ROW
        || transaction.table(wider.name()).rows() == 0
        || wider.columns().size() > PageFormat.maxColumns(transaction.store().file().pageBytes())) {
      return false;
    }
    Upkeep.storeTail(worker, transaction, wider.name());
    Table old = transaction.table(wider.name());
    transaction.setTable(
        old.described(old.name(), wider.columns())
            .withRules(wider.rules())
            .withContents(old.contents().widened()));
    transaction.setCatalog(transaction.catalog().withProperty(Catalog.NARROW_PAGES, "on"));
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
