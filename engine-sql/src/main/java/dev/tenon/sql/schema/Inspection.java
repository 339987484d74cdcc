package dev.tenon.sql.schema;

import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.write.ForeignKeys;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.btree.Entries;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.catalog.Deletions;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.index.IndexReader;
import dev.tenon.storage.store.Snapshot;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** CHECK DATABASE: verifies pages, indexes and constraints, and lists what is wrong. */
public final class Inspection {
  public static final List<Column> COLUMNS =
      List.of(new Column("problem", DataType.VARCHAR, false));

  /** A file that is cut short has a problem for every page. */
  private static final int MAX_PROBLEMS = 100;

  private final WriteScope scope;
  private final Set<String> problems = new LinkedHashSet<>();
  private final RangeSet<Integer> owned = TreeRangeSet.create();

  private Inspection(WriteScope scope) {
    this.scope = scope;
  }

  /** A row for each problem. */
  public static RowBuffer of(StatementContext context) {
    try (Snapshot snapshot = context.transactions().read(context)) {
      Inspection inspection = new Inspection(context.scope(snapshot::catalog, TableRules::new));
      inspection.attempt(context.store()::checkOwnPages);
      snapshot.catalog().tables().values().forEach(inspection::inspect);
      return RowBuffer.of(
          Column.types(COLUMNS), inspection.problems.stream().map(List::of).toList());
    }
  }

  private void attempt(Runnable check) {
    scope.worker().checkCancelled();
    try {
      check.run();
    } catch (TenonException problem) {
      scope.worker().checkCancelled();
      report(String.valueOf(problem.getMessage()));
    }
  }

  private void report(String problem) {
    if (problems.size() < MAX_PROBLEMS) {
      problems.add(problem);
    }
  }

  private void inspect(Table table) {
    int known = problems.size();
    RangeSet<Integer> rest = table.metadataPages();
    for (Index index : table.indexes()) {
      checkPages(index.label(table), index.pages());
      rest.removeAll(index.pages());
    }
    checkPages(table.label(), rest);
    checkPages(table.label(), table.contents().data());
    if (problems.size() == known && known < MAX_PROBLEMS) {
      attempt(() -> checkRows(table));
      table.indexes().forEach(index -> attempt(() -> checkIndex(table, index)));
      table
          .rules()
          .foreignKeys()
          .forEach(key -> attempt(() -> ForeignKeys.checkParents(scope, table, key, 0)));
    }
  }

  private void checkPages(String owner, RangeSet<Integer> pages) {
    for (Range<Integer> range : pages.asRanges()) {
      if (owned.intersects(range)) {
        report(
            "pages from "
                + range.lowerEndpoint()
                + " of "
                + owner
                + " belong to something else too");
      }
      owned.add(range);
      IntStream.range(range.lowerEndpoint(), range.upperEndpoint())
          .forEach(page -> attempt(() -> scope.store().file().check(owner, page)));
    }
  }

  private void checkRows(Table table) {
    TableRules rules = new TableRules(table);
    long[] count = {0};
    scope
        .readAll(table)
        .forEachLive(
            scope.worker(),
            0,
            rows -> {
              IntStream.range(0, table.columns().size()).forEach(rows::column);
              rules.check(rows, scope.parameters());
              count[0] += rows.size();
            });
    if (count[0] != table.rows()) {
      report(table.label() + " has " + count[0] + " rows, and should have " + table.rows());
    }
  }

  /**
   * The entries must be in order, and the same set as the rows' keys: both are summed as hashes.
   */
  private void checkIndex(Table table, Index index) {
    Worker worker = scope.worker();
    IndexReader reader = scope.search(table, index);
    KeyBytes keys = index.keysOfColumns();
    long[] balance = {0};
    scope
        .readKeys(table, index.columns())
        .forEachLive(
            worker,
            0,
            rows -> {
              for (int row = 0; row < rows.size(); row++) {
                long id = rows.column(index.columns().size()).values()[row];
                byte[] key = keys.of(rows, row);
                balance[0] += hash(key, id);
                if (index.isUnique()
                    && !keys.hasNull(rows, row)
                    && (reader.find(worker, key) != id
                        || reader.findOther(worker, key, id) != IndexReader.ABSENT)) {
                  report(index.label(table) + " does not give each key its one row");
                }
              }
            });
    Deletions.Cursor deleted = table.deleted(scope.store().file());
    Entries entries = reader.allEntries(worker);
    for (byte[] previous = {}; entries.next(worker); ) {
      byte[] key = entries.copyKey();
      if (Arrays.compareUnsigned(previous, key) > 0) {
        report(index.label(table) + " is out of order");
      }
      balance[0] -= deleted.contains(entries.value()) ? 0 : hash(key, entries.value());
      previous = key;
    }
    if (balance[0] != 0) {
      report(index.label(table) + " does not match the table's rows");
    }
  }

  private static long hash(byte[] key, long rowId) {
    return com.google.common.hash.Hashing.murmur3_128()
        .newHasher()
        .putBytes(key)
        .putLong(rowId)
        .hash()
        .asLong();
  }
}
