package dev.tenon.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import com.google.common.base.Ascii;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.binder.Binder;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.expression.Sample;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * What Jazzer calls. Whatever the input, each must succeed or fail with one of the engine's own
 * errors.
 */
public final class FuzzTargets {
  private FuzzTargets() {}

  private static void refusesPlainly(byte[] input, Consumer<String> attempt) {
    String text = new String(input, UTF_8);
    try {
      attempt.accept(text);
    } catch (TenonException refusal) {
      String message = refusal.getMessage();
      if (refusal.state() == SqlState.INTERNAL_ERROR
          || (message.contains("org.apache") && !Ascii.toLowerCase(text).contains("apache"))) {
        throw refusal;
      }
    }
  }

  /** Parses text as a statement, and binds it if it is a query. Nothing is run. */
  public static final class Statements {
    private static final Relation TABLE =
        Sample.table(
            "t",
            List.of(
                new Column("n", DataType.INTEGER, true), new Column("s", DataType.VARCHAR, true)));

    private Statements() {}

    /** Loads and instruments the grammar before the clock starts. */
    public static void fuzzerInitialize() {
      fuzzerTestOneInput("SELECT n FROM t".getBytes(UTF_8));
    }

    public static void fuzzerTestOneInput(byte[] input) {
      Relations relations =
          new Relations() {
            @Override
            public Relation find(String schema, String name) {
              return name.equals("t") ? TABLE : null;
            }

            @Override
            public List<String> names(String schema) {
              return List.of("t");
            }
          };
      refusesPlainly(
          input,
          text -> {
            if (StatementParser.parse(text) instanceof SqlStatement.Query query) {
              new Binder(relations).bindQuery(query.query());
            }
          });
    }
  }

  /** Parses text as a URL. Nothing is opened. */
  public static final class Urls {
    private Urls() {}

    public static void fuzzerTestOneInput(byte[] input) {
      refusesPlainly(
          input, text -> ConnectionUrl.parse(ConnectionUrl.PREFIX + text, new Properties()));
    }
  }

  /** Reads its input as a Parquet file if it begins as one, and otherwise as JSON. */
  public static final class DataFiles {
    private DataFiles() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException, SQLException {
      Path file = Path.of(input.length > 0 && input[0] == 'P' ? "input.parquet" : "input.json");
      Files.write(file, input);
      try (Connection connection =
              DriverManager.getConnection("jdbc:tenon:mem:?memory_limit=64MB");
          Statement statement = connection.createStatement()) {
        statement.execute("CREATE TABLE t AS SELECT * FROM '" + file + "' LIMIT 10000");
        // Planning this draws a sample of every column.
        statement.execute("EXPLAIN SELECT DISTINCT * FROM '" + file + "'");
      } catch (SQLException refusal) {
        if (refusal.getSQLState().equals(SqlState.INTERNAL_ERROR.code())) {
          throw refusal;
        }
      }
    }
  }

  /** Stores values that the fuzzer chooses, reads them back, damages the file, and reads again. */
  public static final class Pages {
    private Pages() {}

    public static void fuzzerTestOneInput(FuzzedDataProvider input)
        throws IOException, SQLException {
      Path directory = Files.createTempDirectory(Path.of("."), "pages");
      try {
        Path file = directory.resolve("db");
        int place = input.consumeInt(0, Integer.MAX_VALUE);
        int flipped = input.consumeInt(1, 255);
        List<String> stored = store(file, input);
        assertThat(read(file)).isEqualTo(stored);
        byte[] bytes = Files.readAllBytes(file);
        bytes[place % bytes.length] ^= (byte) flipped;
        Files.write(file, bytes);
        try {
          assertThat(read(file)).isEqualTo(stored);
        } catch (SQLException noticed) {
          assertThat(noticed.getSQLState()).isNotEqualTo(SqlState.INTERNAL_ERROR.code());
        }
      } finally {
        MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
      }
    }

    private static List<String> store(Path file, FuzzedDataProvider input) throws SQLException {
      List<String> rows = new ArrayList<>();
      List<Object> values = new ArrayList<>();
      String layout = input.consumeBoolean() ? "pax" : "row";
      do {
        List<Object> row =
            Arrays.asList(
                input.consumeBoolean() ? null : input.consumeLong(),
                new UUID(input.consumeLong(), input.consumeByte()),
                input.consumeBytes(input.consumeInt(0, 300)));
        rows.add(Arrays.deepToString(row.toArray()));
        values.addAll(row);
      } while (input.remainingBytes() > 0);
      String markers =
          String.join(", ", Collections.nCopies(rows.size(), "(?::BIGINT, ?::UUID, ?::BYTEA)"));
      try (Connection connection =
              DriverManager.getConnection("jdbc:tenon:" + file + "?page_size=4KB");
          PreparedStatement create =
              connection.prepareStatement(
                  "CREATE TABLE t WITH (layout = '" + layout + "') AS VALUES " + markers)) {
        for (int i = 0; i < values.size(); i++) {
          create.setObject(i + 1, values.get(i));
        }
        create.execute();
      }
      return rows;
    }

    private static List<String> read(Path file) throws SQLException {
      List<String> rows = new ArrayList<>();
      try (Connection connection = DriverManager.getConnection("jdbc:tenon:" + file);
          Statement statement = connection.createStatement();
          ResultSet result = statement.executeQuery("SELECT * FROM t")) {
        while (result.next()) {
          rows.add(
              Arrays.deepToString(
                  new Object[] {result.getObject(1), result.getObject(2), result.getObject(3)}));
        }
      }
      return rows;
    }
  }
}
