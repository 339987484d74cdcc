package dev.tenon.benchmarks.tpch;

import com.google.common.util.concurrent.Futures;
import io.trino.tpch.CustomerGenerator;
import io.trino.tpch.Distributions;
import io.trino.tpch.LineItemGenerator;
import io.trino.tpch.NationGenerator;
import io.trino.tpch.OrderGenerator;
import io.trino.tpch.PartGenerator;
import io.trino.tpch.PartSupplierGenerator;
import io.trino.tpch.RegionGenerator;
import io.trino.tpch.SupplierGenerator;
import io.trino.tpch.TextPool;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ref.WeakReference;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Writes a table of TPC-H as lines of fields between bars, generating chunks of it on every core.
 */
final class Generator {
  /** Keeps a chunk of lineitem, the largest table, near 4 MB. */
  private static final int CHUNKS_PER_SCALE = 200;

  /** The specification fixes the size of the text that comments are cut from. */
  private static final int TEXT_BYTES = 300 << 20;

  /** The library's own pool would stay on the heap for good, and crowd out the queries. */
  private static WeakReference<@Nullable TextPool> lastPool = new WeakReference<>(null);

  private Generator() {}

  private static synchronized TextPool textPool() {
    TextPool pool = lastPool.get();
    if (pool == null) {
      pool = new TextPool(TEXT_BYTES, Distributions.getDefaultDistributions());
      lastPool = new WeakReference<>(pool);
    }
    return pool;
  }

  static void write(Table table, double scale, OutputStream out, Progress progress)
      throws IOException {
    TextPool pool = textPool();
    boolean fixedSize = List.of("region", "nation").contains(table.sqlName());
    int chunks = fixedSize ? 1 : (int) Math.ceil(scale * CHUNKS_PER_SCALE);
    int window = 2 * Runtime.getRuntime().availableProcessors();

    Deque<Future<byte[]>> pending = new ArrayDeque<>();
    ExecutorService workers = Executors.newFixedThreadPool(window / 2);
    try {

      for (int written = 0; written < chunks; written++) {
        while (pending.size() < window && written + pending.size() < chunks) {
          int chunk = written + pending.size() + 1;
          pending.add(workers.submit(() -> chunk(table, pool, scale, chunk, chunks)));
        }
        out.write(Futures.getUnchecked(pending.remove()));
        progress.detail("  " + 100L * written / chunks + "%");
      }
    } finally {
      workers.shutdownNow();
    }
  }

  private static byte[] chunk(Table table, TextPool pool, double scale, int chunk, int chunks) {
    Distributions words = Distributions.getDefaultDistributions();
    return switch (table.sqlName()) {
      case "region" -> lines(TpchTable.REGION, new RegionGenerator(words, pool));
      case "nation" -> lines(TpchTable.NATION, new NationGenerator(words, pool));
      case "supplier" ->
          lines(TpchTable.SUPPLIER, new SupplierGenerator(scale, chunk, chunks, words, pool));
      case "customer" ->
          lines(TpchTable.CUSTOMER, new CustomerGenerator(scale, chunk, chunks, words, pool));
      case "part" -> lines(TpchTable.PART, new PartGenerator(scale, chunk, chunks, words, pool));
      case "partsupp" ->
          lines(TpchTable.PART_SUPPLIER, new PartSupplierGenerator(scale, chunk, chunks, pool));
      case "orders" ->
          lines(TpchTable.ORDERS, new OrderGenerator(scale, chunk, chunks, words, pool));
      default ->
          lines(TpchTable.LINE_ITEM, new LineItemGenerator(scale, chunk, chunks, words, pool));
    };
  }

  private static <E extends TpchEntity> byte[] lines(TpchTable<E> table, Iterable<E> rows) {
    StringBuilder text = new StringBuilder();
    for (E row : rows) {
      for (TpchColumn<E> column : table.getColumns()) {
        switch (column.getType().getBase()) {
          case IDENTIFIER -> text.append(column.getIdentifier(row));
          case INTEGER -> text.append(column.getInteger(row));
          case DATE -> text.append(LocalDate.ofEpochDay(column.getDate(row)));
          case DOUBLE ->
              text.append(BigDecimal.valueOf(Math.round(column.getDouble(row) * 100), 2));
          case VARCHAR -> text.append(column.getString(row));
        }
        text.append('|');
      }
      text.setCharAt(text.length() - 1, '\n');
    }
    return text.toString().getBytes(StandardCharsets.UTF_8);
  }
}
