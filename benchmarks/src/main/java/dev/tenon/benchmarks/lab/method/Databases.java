package dev.tenon.benchmarks.lab.method;

import dev.tenon.benchmarks.tpch.TpchData;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;

/** The experiments' data, made when first needed. TPC-H is kept; the rest is deleted at closing. */
public final class Databases implements Closeable {
  /** The page size of Alencar's engine, and of Riedel's PostgreSQL. */
  private static final String PAGE_SIZE = "8KB";

  private final Path tpchDirectory;
  private final Path scratch;
  private final Map<Double, TpchData> tpch = new HashMap<>();
  private final Map<String, Path> made = new HashMap<>();

  public Databases(Path tpchDirectory, Path scratch) {
    this.tpchDirectory = tpchDirectory;
    this.scratch = scratch;
  }

  public Path tpch(double scale) {
    return once("TPC-H " + scale, () -> data(scale).tenonFile(PAGE_SIZE));
  }

  public Path tpchWithUsualPages(double scale) {
    return once("usual TPC-H " + scale, () -> data(scale).tenonFile());
  }

  /** TPC-H's query with this number. */
  public String tpchQuery(double scale, int number) {
    return data(scale).queries().get(number - 1);
  }

  private TpchData data(double scale) {
    return tpch.computeIfAbsent(
        scale,
        absent -> {
          try {
            return new TpchData(tpchDirectory, scale);
          } catch (IOException e) {
            throw new LabFailure("opening " + tpchDirectory, e);
          }
        });
  }

  /** A database made by these statements. */
  public Path generated(String... statements) {
    String script = String.join(";", statements);
    return once(
        script,
        () -> {
          Path file =
              Files.createDirectories(scratch)
                  .resolve(Integer.toHexString(script.hashCode()) + ".tenon");
          Files.deleteIfExists(file);
          try (Connection connection =
                  DriverManager.getConnection("jdbc:tenon:" + file + "?threads=1");
              Statement statement = connection.createStatement()) {
            for (String sql : statements) {
              statement.execute(sql);
            }
          }
          return file;
        });
  }

  /**
   * A statement that makes a table of these columns over {@code id}, from 0, and a {@code pad} that
   * fills each row.
   */
  public static String table(String name, long rows, int rowBytes, String columns) {
    // Equal strings would share their bytes in a page, so each pad starts with a number of its own.
    int filler = rowBytes - 20;
    return "CREATE TABLE "
        + name
        + " AS SELECT "
        + columns
        + ", CAST(id + 1000000000 AS VARCHAR) || repeat('x', "
        + filler
        + ") AS pad FROM generate_series(CAST(0 AS BIGINT), "
        + (rows - 1)
        + ") AS g(id)";
  }

  /**
   * An expression that takes each number below {@code count} once in {@code count} rows, out of
   * order.
   */
  public static String scattered(long count) {
    return "id * 1000003 % " + count;
  }

  /** Joins such tables r and s, and needs their whole rows. */
  public static String join(String condition) {
    return "SELECT count(*), sum(r.id * s.id % 997), max(r.pad), min(s.pad) FROM r JOIN s ON "
        + condition;
  }

  private Path once(String key, Callable<Path> maker) {
    return made.computeIfAbsent(
        key,
        absent -> {
          try {
            return maker.call();
          } catch (Exception e) {
            throw new LabFailure("making the data", e);
          }
        });
  }

  @Override
  public void close() throws IOException {
    for (TpchData data : tpch.values()) {
      data.close();
    }
    for (Path file : made.values()) {
      if (file.startsWith(scratch)) {
        Files.deleteIfExists(file);
      }
    }
    // Left in place if it holds anything else.
    scratch.toFile().delete();
  }
}
