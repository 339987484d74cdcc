package dev.tenon.spring;

import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.BeanWrapperImpl;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.jdbc.EmbeddedDatabaseConnection;
import org.springframework.boot.jdbc.SchemaManagement;
import org.springframework.boot.jdbc.SchemaManagementProvider;
import org.springframework.boot.jdbc.autoconfigure.DataSourceProperties;
import org.springframework.boot.sql.autoconfigure.init.SqlInitializationProperties;
import org.springframework.boot.sql.init.DatabaseInitializationMode;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** Fills in the settings that Spring Boot derives for the databases it knows, such as H2. */
final class Defaults implements BeanPostProcessor {
  /** These come from modules that an application may lack, so they are known by name. */
  private static final String HIBERNATE =
      "org.springframework.boot.hibernate.autoconfigure.HibernateProperties";

  private static final String DATA_JDBC =
      "org.springframework.boot.data.jdbc.autoconfigure.DataJdbcProperties";
  private static final Set<String> MIGRATIONS =
      Set.of(
          "org.springframework.boot.flyway.autoconfigure.FlywayProperties",
          "org.springframework.boot.liquibase.autoconfigure.LiquibaseProperties");

  private final ApplicationContext context;
  private final Urls urls;

  Defaults(ApplicationContext context, Urls urls) {
    this.context = context;
    this.urls = urls;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    String type = bean.getClass().getName();
    if (bean instanceof DataSourceProperties properties) {
      complete(properties);
    } else if (MIGRATIONS.contains(type)) {
      setDriver(bean);
    } else if (bean instanceof SqlInitializationProperties scripts) {
      if (scripts.getMode() == DatabaseInitializationMode.EMBEDDED
          && sourceAt(Urls.MEMORY) != null) {
        scripts.setMode(DatabaseInitializationMode.ALWAYS);
      }
    } else if (type.equals(HIBERNATE)) {
      createTables(new BeanWrapperImpl(bean));
    } else if (type.equals(DATA_JDBC)
        && !isSet("spring.data.jdbc.dialect")
        && sourceAt(Urls.PREFIX) != null) {
      new BeanWrapperImpl(bean).setPropertyValue("dialect", "POSTGRESQL");
    }
    return bean;
  }

  private void complete(DataSourceProperties properties) {
    String url = properties.getUrl();
    if (url == null
        && Objects.requireNonNullElse(properties.getDriverClassName(), Urls.DRIVER)
            .equals(Urls.DRIVER)
        && properties.getEmbeddedDatabaseConnection() == EmbeddedDatabaseConnection.NONE
        && !isSet("spring.datasource.hikari.jdbc-url")) {
      url = Urls.MEMORY;
    }
    if (url != null && Urls.isTenon(url)) {
      String shared = urls.shared(url);
      properties.setUrl(
          isSet("spring.datasource.hikari.data-source-properties.isolation")
              ? shared
              : Urls.readCommitted(shared));
      setDriver(properties);
    }
  }

  private static void setDriver(Object properties) {
    BeanWrapper settings = new BeanWrapperImpl(properties);
    if (Urls.isTenon(settings.getPropertyValue("url"))
        && settings.getPropertyValue("driverClassName") == null) {
      settings.setPropertyValue("driverClassName", Urls.DRIVER);
    }
  }

  /** Hibernate makes the tables of a database in memory, unless something else does. */
  private void createTables(BeanWrapper hibernate) {
    DataSource source = sourceAt(Urls.MEMORY);
    if (source != null
        && hibernate.getPropertyValue("ddlAuto") == null
        && !isSet("spring.jpa.properties.jakarta.persistence.schema-generation.database.action")
        && context.getBeanProvider(SchemaManagementProvider.class).stream()
            .noneMatch(tool -> tool.getSchemaManagement(source) == SchemaManagement.MANAGED)) {
      hibernate.setPropertyValue("ddlAuto", "create-drop");
    }
  }

  /** The application's data source, if its URL starts so. */
  private @Nullable DataSource sourceAt(String prefix) {
    DataSource source = context.getBeanProvider(DataSource.class).getIfUnique();
    DataSource pool = source;
    while (pool instanceof DelegatingDataSource wrapper) {
      pool = wrapper.getTargetDataSource();
    }
    if (pool == null) {
      return null;
    }
    BeanWrapper settings = new BeanWrapperImpl(pool);
    boolean found =
        Stream.of("jdbcUrl", "url")
            .filter(settings::isReadableProperty)
            .anyMatch(
                name ->
                    settings.getPropertyValue(name) instanceof String url
                        && url.startsWith(prefix));
    return found ? source : null;
  }

  private boolean isSet(String property) {
    return Binder.get(context.getEnvironment()).bind(property, String.class).isBound();
  }
}
