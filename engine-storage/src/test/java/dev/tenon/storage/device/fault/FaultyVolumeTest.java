package dev.tenon.storage.device.fault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.schedule.VirtualScheduler;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.device.MemoryVolume;
import dev.tenon.storage.device.Volume;
import dev.tenon.storage.device.preset.Presets;
import dev.tenon.storage.file.CacheUse;
import dev.tenon.storage.file.PageList;
import dev.tenon.storage.file.PageStream;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.page.PageView;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.table.Directory;
import dev.tenon.storage.table.TableLoader;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FaultyVolumeTest {
  private static final List<Column> COLUMNS = List.of(new Column("id", DataType.BIGINT, false));
  private static final int ROWS = 5000;

  private static Store open(Volume volume) {
    return Store.open(
        volume,
        Presets.create("main", Map.of("preset", "nvme")),
        new MemoryBudget(8 << 20),
        4096,
        false);
  }

  private static void onWorker(Consumer<Worker> task) {
    new VirtualScheduler(Runnable::run, 1e9).run(new Cancellation(), task);
  }

  /** Commits the next {@link #ROWS} numbers. */
  private static void append(Store store) {
    onWorker(
        worker -> {
          try (WriteTransaction transaction = store.beginWrite(worker, new IoCounters())) {
            Table old = transaction.catalog().tables().get("t");
            Table table =
                old != null
                    ? old
                    : transaction.createTable("t", COLUMNS, Layout.ROW, Table.MAIN_DEVICE);
            TableLoader loader = new TableLoader(worker, transaction, table);
            for (long id = table.rows(); id < table.rows() + ROWS; id++) {
              loader.add(worker, RowBuffer.of(table.types(), List.of(List.of(id))));
            }
            loader.finish(worker);
            transaction.commit(worker);
          }
        });
  }

  /** Opens the volume, checks that its table counts up from 0, and returns how far. */
  private static long rowsIn(Volume volume) {
    Store store = open(volume);
    Table table = store.snapshot().catalog().tables().get("t");
    PageList pages = new Directory(store.file(), table).pages(List.of());
    PageView view = new PageView(List.of(), store.file().metadataBlobReader("t"));
    PageBatch batch = new PageBatch(view, table.types(), new int[] {0});
    long[] next = {0};
    PageStream.Visitor check =
        (position, page) -> {
          view.open(page);
          batch.show(0, 0, view.rows());
          for (int row = 0; row < view.rows(); row++) {
            assertThat(batch.column(0).values()[row]).isEqualTo(next[0]++);
          }
        };
    PageStream stream =
        new PageStream(
            store.file(),
            store.access(table, new IoCounters()),
            CacheUse.BYPASS,
            pages.numbers(),
            4);
    onWorker(worker -> stream.forEach(worker, PageStream.first(pages.size()), check));
    return next[0];
  }

  private static long operationsOfSecondCommit() {
    FaultyVolume volume = new FaultyVolume(new MemoryVolume(), 0);
    Store store = open(volume);
    append(store);
    long before = volume.operations();
    append(store);
    return volume.operations() - before;
  }

  @ParameterizedTest
  @EnumSource(names = {"FAIL", "TEAR"})
  void aFailedWriteOrSyncAndAPowerCutLeaveAWholeCommit(Fault fault) {
    long operations = operationsOfSecondCommit();
    for (int seed = 0; seed < 4 * operations; seed++) {
      long skipped = seed % operations;
      FaultyVolume volume = new FaultyVolume(new MemoryVolume(), seed);
      Store store = open(volume);
      append(store);
      volume.inject(fault, skipped);
      assertThatThrownBy(() -> append(store)).hasMessageContaining("injected fault");
      volume.cutPower();
      // A checkpoint ends with a write and a sync of each copy of the header.
      List<Long> allowed =
          skipped < operations - 4 ? List.of((long) ROWS) : List.of((long) ROWS, 2L * ROWS);
      assertThat(rowsIn(volume)).isIn(allowed);
    }
  }

  @Test
  void writingGoesOnAfterAFailedPageWrite() {
    FaultyVolume volume = new FaultyVolume(new MemoryVolume(), 1);
    Store store = open(volume);
    append(store);
    volume.inject(Fault.TEAR, 0);
    assertThatThrownBy(() -> append(store)).hasMessageContaining("injected fault");
    append(store);
    assertThat(rowsIn(volume)).isEqualTo(2 * ROWS);
  }

  @ParameterizedTest
  @EnumSource(names = {"CORRUPT", "DROP"})
  void aPageThatWasSilentlySpoiledIsReportedAndNotRead(Fault fault) {
    FaultyVolume volume = new FaultyVolume(new MemoryVolume(), 1);
    Store store = open(volume);
    volume.inject(fault, 0);
    append(store);
    assertThatThrownBy(() -> rowsIn(volume))
        .hasMessageContaining("of table t")
        .hasMessageContaining("damaged");
  }

  @ParameterizedTest
  @EnumSource(names = {"CORRUPT", "DROP"})
  void oneSpoiledHeaderCopyLosesNoCommit(Fault fault) {
    for (int fromEnd : new int[] {1, 3}) {
      FaultyVolume volume = new FaultyVolume(new MemoryVolume(), fromEnd);
      Store store = open(volume);
      append(store);
      volume.inject(fault, operationsOfSecondCommit() - fromEnd);
      append(store);
      assertThat(rowsIn(volume)).isEqualTo(2 * ROWS);
    }
  }
}
