package dev.tenon.benchmarks.tpch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.sql.typing.Limits;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Optional;

/** TPC-H at one scale, for other benchmarks. It is generated and loaded when first needed. */
public final class TpchData implements Closeable {
  private static final String FILE = "tpch.tenon";

  private final double scale;
  private final DataCache cache;

  public TpchData(double scale) throws IOException {
    this(defaultDirectory(), scale);
  }

  public TpchData(Path directory, double scale) throws IOException {
    this.scale = scale;
    this.cache =
        new DataCache(
            directory,
            scale,
            new Progress(new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true), false));
  }

  public Connection tenon() throws SQLException, IOException {
    return open(new Tenon(null, null, null, false));
  }

  public static Path defaultDirectory() {
    return DataCache.defaultRoot(new TpcH());
  }

  /** The file that {@link #tenon} opens. */
  public Path tenonFile() throws SQLException, IOException {
    return cache.database(new Tenon(null, null, null, false), false).resolve(FILE);
  }

  /** A database with pages of this size. One worker loads it, so it is the same on any machine. */
  public Path tenonFile(String pageSize) throws SQLException, IOException {
    return cache.database(new Paged(pageSize), false).resolve(FILE);
  }

  public Connection duckDb() throws SQLException, IOException {
    return open(new DuckDb());
  }

  private Connection open(Engine engine) throws SQLException, IOException {
    return engine.connect(cache.database(engine, false));
  }

  /** Creates the tables in a database of Tenon's or DuckDB's, and copies their files in. */
  public void loadInto(Connection connection) throws SQLException, IOException {
    cache.generate();
    for (Table table : TpcH.TABLES) {
      new DuckDb().load(connection, table, cache.file(table));
    }
  }

  public List<String> tables() {
    return TpcH.TABLES.stream().map(Table::sqlName).toList();
  }

  /** The statement that creates a table, without keys. */
  public String createSql(String table) {
    return TpcH.TABLES.get(tables().indexOf(table)).createSql(false);
  }

  /**
   * Runs one of the {@link #queries}, counted from 0, in two engines, and describes any difference.
   */
  public Optional<String> difference(int index, Connection own, Connection peer)
      throws SQLException {
    Query query = Query.all(new Parameters(scale, null)).get(index);
    try (Statement first = own.createStatement();
        Statement second = peer.createStatement()) {
      return new AnswerCheck(query, AnswerCheck.SIX_PLACES)
          .difference(Answer.fetch(first, query.sql()), Answer.fetch(second, query.unlimitedSql()));
    }
  }

  /** The 22 queries, with the validation parameters. */
  public List<String> queries() {
    return Query.all(new Parameters(scale, null)).stream().map(Query::sql).toList();
  }

  @Override
  public void close() throws IOException {
    cache.close();
  }

  private record Paged(String pageSize) implements Engine {
    @Override
    public String name() {
      return "Tenon";
    }

    @Override
    public String directory() {
      return "tenon-" + pageSize;
    }

    @Override
    public Connection connect(Path directory) throws SQLException {
      return DriverManager.getConnection(
          "jdbc:tenon:" + directory.resolve(FILE) + "?threads=1&page_size=" + pageSize);
    }

    @Override
    public Connection connect(Path directory, Limits limits) throws SQLException {
      return connect(directory);
    }
  }
}
