package dev.tenon.benchmarks.tpch;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Locale;

/** The generated files and loaded databases of one scale. One run holds it at a time. */
final class DataCache implements Closeable {
  private static final String IN_USE_STATE = "55006";

  private final Workload workload;
  private final double scale;
  private final Path directory;
  private final Progress progress;
  private final FileChannel lock;

  DataCache(Path root, double scale, Progress progress) throws IOException {
    this(new TpcH(), root, scale, progress);
  }

  DataCache(Workload workload, Path root, double scale, Progress progress) throws IOException {
    this.workload = workload;
    this.scale = scale;
    this.progress = progress;
    directory = Files.createDirectories(root.toAbsolutePath().resolve("scale-" + scaleText(scale)));
    lock =
        FileChannel.open(
            directory.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    if (lock.tryLock() == null) {
      progress.step("Waiting for another run that is using " + directory);
      lock.lock();
    }
  }

  static String scaleText(double scale) {
    return BigDecimal.valueOf(scale).stripTrailingZeros().toPlainString();
  }

  static Path defaultRoot(Workload workload) {
    String cache = System.getenv("XDG_CACHE_HOME");
    Path base =
        cache != null && Path.of(cache).isAbsolute()
            ? Path.of(cache)
            : Path.of(System.getProperty("user.home"), ".cache");
    return base.resolve("tenon").resolve(workload.name());
  }

  /** Returns the directory of the engine's database, loading it unless a whole one is there. */
  Path database(Engine engine, boolean reload) throws IOException, SQLException {
    Path home = directory.resolve(engine.directory());
    Path receipt = home.resolve("loaded");
    if (!reload && Files.exists(receipt)) {
      try {
        if (Files.readString(receipt).equals(contents(engine, home))) {
          progress.step("Reusing the " + engine.name() + " database in " + home);
          return home;
        }
        progress.step("The stored " + engine.name() + " database has changed");
      } catch (SQLException e) {
        if (IN_USE_STATE.equals(e.getSQLState())) {
          throw e;
        }
        progress.step("The stored " + engine.name() + " database does not open: " + e.getMessage());
      }
    }
    Files.deleteIfExists(receipt);
    if (Files.exists(home)) {
      MoreFiles.deleteRecursively(home, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    load(engine, Files.createDirectory(home));
    // Written last, so a load that was cut short is never taken for a whole one.
    Files.writeString(receipt, contents(engine, home));
    return home;
  }

  /** Writes the files that are missing. */
  void generate() throws IOException {
    for (Table table : workload.tables()) {
      if (!Files.exists(file(table))) {
        progress.step("Generating " + file(table));
        generate(table);
      }
    }
  }

  /** Writes the file whole or not at all. */
  private void generate(Table table) throws IOException {
    Path partial = directory.resolve(table.sqlName() + ".tbl.partial");
    try {
      try (OutputStream out = Files.newOutputStream(partial)) {
        workload.write(table, scale, out, progress);
      }
      Files.move(partial, file(table), StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  private void load(Engine engine, Path home) throws IOException, SQLException {
    generate();
    progress.step("Loading " + engine.name());
    long start = System.nanoTime();
    try (Connection connection = engine.connect(home)) {
      for (Table table : workload.tables()) {
        progress.detail("  " + table.sqlName());
        engine.load(connection, table, file(table));
      }
    }
    progress.step(
        String.format(
            Locale.ROOT, "Loaded %s in %.1f s", engine.name(), (System.nanoTime() - start) / 1e9));
  }

  Path file(Table table) {
    return directory.resolve(table.sqlName() + ".tbl");
  }

  /** Describes each table's definition and its present number of rows. */
  private String contents(Engine engine, Path home) throws SQLException {
    StringBuilder text = new StringBuilder();
    try (Connection connection = engine.connect(home);
        Statement statement = connection.createStatement()) {
      for (Table table : workload.tables()) {
        Object rows =
            Answer.fetch(statement, "SELECT count(*) FROM " + table.sqlName()).rows().get(0).get(0);
        text.append(table.createSql(false)).append(": ").append(rows).append(" rows\n");
      }
    }
    return text.toString();
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
