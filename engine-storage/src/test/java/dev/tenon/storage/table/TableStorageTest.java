package dev.tenon.storage.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.schedule.ThreadScheduler;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Values;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.DatabaseVolume;
import dev.tenon.storage.device.FileDevice;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.file.CacheUse;
import dev.tenon.storage.file.PageAccess;
import dev.tenon.storage.file.PageList;
import dev.tenon.storage.file.PageStream;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.page.PageView;
import dev.tenon.storage.statistics.ColumnStatistics;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableStorageTest {
  private static final List<Column> COLUMNS =
      List.of(
          new Column("id", DataType.BIGINT, false),
          new Column("any", DataType.BIGINT, true),
          new Column("price", DataType.decimal(38, 2), true),
          new Column("ratio", DataType.DOUBLE, true),
          new Column("kind", DataType.VARCHAR, true),
          new Column("body", DataType.VARCHAR, true));
  private static final List<DataType> TYPES = Column.types(COLUMNS);

  @TempDir Path directory;

  private Store open(int pageBytes) {
    return Store.open(
        DatabaseVolume.open(directory.resolve("db"), false),
        new FileDevice(),
        new MemoryBudget(8 << 20),
        pageBytes,
        false);
  }

  private static void onWorker(Consumer<Worker> task) {
    new ThreadScheduler(Runnable::run).run(new Cancellation(), task);
  }

  private static void write(Store store, BiConsumer<Worker, WriteTransaction> change) {
    onWorker(
        worker -> {
          try (WriteTransaction transaction = store.beginWrite(worker, new IoCounters())) {
            change.accept(worker, transaction);
            transaction.commit(worker);
          }
        });
  }

  private static void append(
      Worker worker, WriteTransaction transaction, Layout layout, List<List<Object>> rows) {
    Table table = transaction.catalog().tables().get("t");
    TableLoader loader =
        new TableLoader(
            worker,
            transaction,
            table != null
                ? table
                : transaction.createTable("t", COLUMNS, layout, Table.MAIN_DEVICE));
    Lists.partition(rows, 700).forEach(some -> loader.add(worker, RowBuffer.of(TYPES, some)));
    loader.finish(worker);
  }

  private static List<List<Object>> rows(
      SplittableRandom random, long firstId, int count, boolean huge) {
    List<List<Object>> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      List<Object> row =
          Arrays.asList(
              firstId + i,
              random.nextLong() >> (firstId + i) / 50 % 64,
              BigDecimal.valueOf(random.nextInt(), 2)
                  .multiply(random.nextInt(500) == 0 ? BigDecimal.TEN.pow(25) : BigDecimal.ONE),
              random.nextDouble() - 0.5,
              List.of("", "tin", "größer").get(random.nextInt(3)),
              "é"
                      .repeat(
                          huge && random.nextInt(300) == 0
                              ? random.nextInt(90_000)
                              : random.nextInt(30))
                  + i);
      if (random.nextInt(40) == 0) {
        row.set(1 + random.nextInt(5), null);
      }
      rows.add(row);
    }
    return rows;
  }

  private static Table table(Store store) {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.catalog().tables().get("t");
    }
  }

  private static List<List<Object>> read(Store store, Table table, ValueRange... ranges) {
    List<List<Object>> rows = new ArrayList<>();
    PageList pages = new Directory(store.file(), table).pages(List.of(ranges));
    PageAccess access = store.access(table, new IoCounters());
    onWorker(
        worker -> {
          PageView view = new PageView(List.of(), store.file().blobReader(() -> worker, access));
          PageBatch batch = new PageBatch(view, TYPES, IntStream.range(0, TYPES.size()).toArray());
          new PageStream(store.file(), access, CacheUse.BYPASS, pages.numbers(), 5)
              .forEach(
                  worker,
                  PageStream.first(pages.size()),
                  (position, page) -> {
                    view.open(page);
                    batch.show(0, 0, view.rows());
                    assertThat(Values.get(batch.column(0), 0))
                        .isEqualTo(pages.firstRowId(position));
                    IntStream.range(0, view.rows())
                        .forEach(
                            row ->
                                rows.add(
                                    IntStream.range(0, TYPES.size())
                                        .mapToObj(column -> Values.get(batch.column(column), row))
                                        .toList()));
                  });
        });
    return rows;
  }

  @ParameterizedTest
  @CsvSource({"4096,ROW", "4096,PAX", "32768,ROW", "65536,PAX", "65536,ROW"})
  void rowsComeBackInOrderAfterManyAppendsAndReopening(int pageBytes, Layout layout) {
    SplittableRandom random = new SplittableRandom(pageBytes);
    List<List<Object>> all = new ArrayList<>();
    try (Store store = open(pageBytes)) {
      for (int count : new int[] {1, 0, 3, 5000, 1, 900, 2}) {
        List<List<Object>> more = rows(random, all.size(), count, true);
        write(store, (worker, transaction) -> append(worker, transaction, layout, more));
        all.addAll(more);
      }
    }
    try (Store store = open(8192)) {
      assertThat(read(store, table(store))).isEqualTo(all);
      ColumnStatistics ids = table(store).contents().statistics().get(0);
      assertThat(List.of(ids.min(), ids.max(), ids.ascending()))
          .isEqualTo(List.of(0L, all.size() - 1L, true));
      assertThat(ids.distinct()).isEqualTo(all.size());
      assertThat(table(store).contents().statistics().get(4).distinct()).isBetween(2.9, 3.1);
    }
  }

  @Test
  void pagesOutsideARangeAreSkipped() {
    try (Store store = open(4096)) {
      write(
          store,
          (worker, transaction) ->
              append(
                  worker, transaction, Layout.ROW, rows(new SplittableRandom(1), 0, 9000, false)));
      List<List<Object>> found = read(store, table(store), new ValueRange(0, 4000, 4010));
      assertThat(found).hasSizeLessThan(300).extracting(row -> row.get(0)).contains(4000L, 4010L);
    }
  }

  @Test
  void snapshotKeepsItsRowsWhilePagesAreDroppedAndThenTheyAreReused() throws IOException {
    List<List<Object>> first = rows(new SplittableRandom(1), 0, 3000, false);
    try (Store store = open(4096)) {
      write(store, (worker, transaction) -> append(worker, transaction, Layout.ROW, first));
      Runnable replace =
          () -> {
            write(store, (worker, transaction) -> transaction.dropTable(table(store)));
            write(
                store,
                (worker, transaction) ->
                    append(
                        worker,
                        transaction,
                        Layout.ROW,
                        rows(new SplittableRandom(2), 0, 3000, false)));
          };
      try (Snapshot old = store.snapshot()) {
        replace.run();
        assertThat(read(store, old.catalog().tables().get("t"))).isEqualTo(first);
      }
      long size = Files.size(directory.resolve("db"));
      IntStream.range(0, 5).forEach(round -> replace.run());
      assertThat(Files.size(directory.resolve("db"))).isLessThanOrEqualTo(size);
    }
  }

  @Test
  void failedWriteLeavesTheTableAndTheFileAsTheyWere() throws IOException {
    List<List<Object>> first = rows(new SplittableRandom(1), 0, 100, false);
    try (Store store = open(4096)) {
      write(store, (worker, transaction) -> append(worker, transaction, Layout.ROW, first));
      byte[] before = Files.readAllBytes(directory.resolve("db"));
      List<List<Object>> more = rows(new SplittableRandom(2), 100, 9000, false);
      more.get(8999).set(0, null);
      assertThatThrownBy(
              () ->
                  write(
                      store,
                      (worker, transaction) -> append(worker, transaction, Layout.ROW, more)))
          .hasMessageContaining("column id of table t is NOT NULL");
      assertThat(read(store, table(store))).isEqualTo(first);
      assertThat(directory.resolve("db")).hasBinaryContent(before);
    }
  }

  @Test
  void flippedBitIsReportedWithItsPageAndTable() throws IOException {
    Range<Integer> pages;
    try (Store store = open(4096)) {
      write(
          store,
          (worker, transaction) ->
              append(
                  worker, transaction, Layout.ROW, rows(new SplittableRandom(1), 0, 900, false)));
      pages = table(store).contents().data().span();
    }
    flip(pages.lowerEndpoint() * 4096L + 1234);
    try (Store store = open(4096)) {
      assertThatThrownBy(() -> read(store, table(store)))
          .hasMessageContaining("page " + pages.lowerEndpoint() + " of table t");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 20, 4096 + 20})
  void damageToOneCopyOfTheHeaderLosesNoCommit(int offset) throws IOException {
    try (Store store = open(4096)) {
      write(
          store,
          (worker, transaction) ->
              append(worker, transaction, Layout.ROW, rows(new SplittableRandom(1), 0, 5, false)));
      write(
          store,
          (worker, transaction) ->
              append(worker, transaction, Layout.ROW, rows(new SplittableRandom(1), 5, 5, false)));
    }
    flip(offset);
    try (Store store = open(4096)) {
      assertThat(read(store, table(store))).hasSize(10);
    }
  }

  private void flip(long offset) throws IOException {
    byte[] bytes = Files.readAllBytes(directory.resolve("db"));
    bytes[(int) offset] ^= 1;
    Files.write(directory.resolve("db"), bytes);
  }
}
