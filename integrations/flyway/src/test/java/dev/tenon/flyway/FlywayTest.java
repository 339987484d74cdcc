package dev.tenon.flyway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Flyway is given a URL and scripts, and nothing else. */
class FlywayTest {
  @TempDir Path scripts;
  private final String url = "jdbc:tenon:mem:" + UUID.randomUUID();
  private Connection connection;

  @BeforeEach
  void writeScripts() throws Exception {
    connection = DriverManager.getConnection(url);
    Files.writeString(
        scripts.resolve("V1__make.sql"),
        """
        CREATE SEQUENCE ticket;
        CREATE TABLE item (id BIGINT DEFAULT nextval('ticket') PRIMARY KEY, name TEXT); -- it's; a comment
        INSERT INTO item (name) VALUES ('a;b'), ($$it's;$$), ($q$$$;$q$), (E'\\';\\\\'), ($$$$);
        UPDATE item SET name = CASE WHEN name = '' THEN 'empty' ELSE name END;
        """);
    Files.writeString(scripts.resolve("V2__tidy.sql"), "VACUUM;");
    Files.writeString(
        scripts.resolve("R__view.sql"),
        "CREATE OR REPLACE VIEW names AS SELECT id, name FROM item;");
  }

  @AfterEach
  void close() throws SQLException {
    connection.close();
  }

  @Test
  void migratesValidatesAndCleans() throws Exception {
    Flyway flyway = flyway().load();
    assertThat(flyway.migrate().migrationsExecuted).isEqualTo(3);
    assertThat(column("SELECT name FROM names ORDER BY id"))
        .containsExactly("a;b", "it's;", "$$;", "';\\", "empty");
    assertThat(flyway.migrate().migrationsExecuted).isZero();
    assertThat(flyway.validateWithResult().validationSuccessful).isTrue();

    Files.writeString(scripts.resolve("V2__tidy.sql"), "CHECKPOINT;");
    assertThatThrownBy(flyway().load()::validate).hasMessageContaining("checksum mismatch");
    flyway().load().repair();
    flyway().load().validate();

    flyway.clean();
    assertThat(column("SELECT step FROM sys.definitions")).isEmpty();
    assertThat(flyway().load().migrate().migrationsExecuted).isEqualTo(3);
  }

  @Test
  void aFailedMigrationLeavesNothing() throws Exception {
    Files.writeString(
        scripts.resolve("V3__fail.sql"), "CREATE TABLE half (n INTEGER); SELECT 1 / 0;");
    assertThatThrownBy(flyway().load()::migrate).hasMessageContaining("division by zero");
    assertThat(column("SELECT table_name FROM information_schema.tables"))
        .doesNotContain("half")
        .contains("item");
    assertThat(column("SELECT version FROM flyway_schema_history ORDER BY 1"))
        .containsExactly("1", "2");
  }

  @Test
  void managesItsOwnSchemas() throws Exception {
    Flyway flyway = flyway().schemas("Shop", "spare").load();
    flyway.migrate();
    assertThat(column("SELECT count(*) FROM \"Shop\".names")).containsExactly("5");
    flyway.clean();
    assertThat(column("SELECT schema_name FROM information_schema.schemata"))
        .doesNotContain("Shop", "spare");
  }

  @Test
  void takesABaseline() throws Exception {
    connection.createStatement().execute("CREATE TABLE item (id BIGINT, name TEXT)");
    assertThatThrownBy(flyway().load()::migrate).hasMessageContaining("non-empty schema");
    assertThat(flyway().baselineOnMigrate(true).load().migrate().migrationsExecuted).isEqualTo(2);
  }

  @Test
  void twoAtOnceApplyEachScriptOnce() {
    CompletableFuture<Integer> other =
        CompletableFuture.supplyAsync(() -> flyway().load().migrate().migrationsExecuted);
    assertThat(flyway().load().migrate().migrationsExecuted + other.join()).isEqualTo(3);
  }

  private FluentConfiguration flyway() {
    return Flyway.configure()
        .dataSource(url, null, null)
        .locations("filesystem:" + scripts)
        .cleanDisabled(false);
  }

  private List<String> column(String query) throws SQLException {
    List<String> values = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(query)) {
      while (rows.next()) {
        values.add(rows.getString(1));
      }
    }
    return values;
  }
}
