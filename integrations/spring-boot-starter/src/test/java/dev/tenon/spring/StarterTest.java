package dev.tenon.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.data.jdbc.autoconfigure.DataJdbcRepositoriesAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceInitializationAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.annotation.Id;
import org.springframework.data.jdbc.core.JdbcAggregateTemplate;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Applications with JDBC alone, which have neither Hibernate nor a migration tool. */
class StarterTest {
  @Configuration(proxyBeanMethods = false)
  @ImportAutoConfiguration({
    DataSourceAutoConfiguration.class,
    DataSourceInitializationAutoConfiguration.class,
    JdbcTemplateAutoConfiguration.class,
    DataSourceTransactionManagerAutoConfiguration.class,
    DataJdbcRepositoriesAutoConfiguration.class
  })
  @AutoConfigurationPackage
  static class Application {}

  record Visit(@Id Integer id) {}

  @Test
  void withNoUrlAllConnectionsShareMemoryAndScriptsRun() throws SQLException {
    String url;
    try (ConfigurableApplicationContext context = start()) {
      HikariDataSource pool = context.getBean(HikariDataSource.class);
      url = pool.getJdbcUrl();
      pool.getHikariPoolMXBean().softEvictConnections();
      assertThat(new JdbcTemplate(pool).queryForObject("SELECT count(*) FROM visit", Integer.class))
          .isEqualTo(1);
      assertThat(context.getBean(JdbcAggregateTemplate.class).findAll(Visit.class))
          .containsExactly(new Visit(1));
      assertThat(level(pool)).isEqualTo(Connection.TRANSACTION_READ_COMMITTED);
    }
    assertThat(tables(new DriverManagerDataSource(url)))
        .as("tables once the context has closed")
        .isZero();
  }

  @Test
  void aFileIsLeftAloneAndKeepsTheLevelThatItsUrlNames(@TempDir Path directory)
      throws SQLException {
    try (ConfigurableApplicationContext context =
        start(
            "spring.datasource.url=jdbc:tenon:"
                + directory.resolve("db")
                + "?isolation=serializable")) {
      assertThat(tables(context.getBean(DataSource.class))).isZero();
      assertThat(level(context.getBean(DataSource.class)))
          .isEqualTo(Connection.TRANSACTION_SERIALIZABLE);
    }
  }

  @Test
  void aRefusedStatementKeepsItsTransaction() throws SQLException {
    try (ConfigurableApplicationContext context =
            start("spring.datasource.url=jdbc:tenon:mem:refusal");
        Connection connection = context.getBean(DataSource.class).getConnection()) {
      connection.setAutoCommit(false);
      connection.createStatement().execute("INSERT INTO visit VALUES (2)");
      assertThatThrownBy(
              () -> connection.createStatement().execute("SELECT * EXCLUDE (id) FROM visit"))
          .isInstanceOf(SQLFeatureNotSupportedException.class);
      connection.commit();
      assertThat(
              new JdbcTemplate(context.getBean(DataSource.class))
                  .queryForObject("SELECT count(*) FROM visit", Integer.class))
          .isEqualTo(2);
    }
  }

  private static ConfigurableApplicationContext start(String... properties) {
    return new SpringApplicationBuilder(Application.class)
        .properties(properties)
        .properties("spring.main.banner-mode=off", "logging.level.root=warn")
        .run();
  }

  private static int level(DataSource source) throws SQLException {
    try (Connection connection = source.getConnection()) {
      return connection.getTransactionIsolation();
    }
  }

  private static int tables(DataSource source) {
    return new JdbcTemplate(source)
        .queryForObject("SELECT count(*) FROM information_schema.tables", Integer.class);
  }
}
