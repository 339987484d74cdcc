package dev.tenon.spring;

import static java.util.Objects.requireNonNull;

import dev.tenon.jdbc.TenonDriver;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Locale;
import java.util.Properties;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;

/** Makes a URL fit for an application's pool. */
final class Urls {
  static final String DRIVER = TenonDriver.class.getName();
  static final String PREFIX = "jdbc:tenon:";
  static final String MEMORY = PREFIX + "mem:";

  private final ConfigurableListableBeanFactory beans;

  Urls(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
  }

  static boolean isTenon(@Nullable Object url) {
    return url instanceof String text && text.startsWith(PREFIX);
  }

  static boolean namesIsolation(String url) {
    return url.toLowerCase(Locale.ROOT).matches(".*[?&]\\s*isolation\\s*=.*");
  }

  /** Frameworks expect PostgreSQL's default level, at which a transaction needs no retry. */
  static String readCommitted(String url) {
    return namesIsolation(url)
        ? url
        : url + (url.contains("?") ? "&" : "?") + "isolation=read committed";
  }

  /** Names a database in memory that has no name, and keeps it for as long as the context lives. */
  String shared(String url) {
    if (!url.startsWith(MEMORY)) {
      return url;
    }
    String rest = url.substring(MEMORY.length());
    String named = rest.isEmpty() || rest.startsWith("?") ? MEMORY + UUID.randomUUID() + rest : url;
    try {
      Connection keeper = requireNonNull(new TenonDriver().connect(named, new Properties()));
      ((DefaultSingletonBeanRegistry) beans)
          .registerDisposableBean("tenon-" + UUID.randomUUID(), keeper::close);
    } catch (SQLException e) {
      throw new IllegalStateException("Cannot open " + named + ": " + e.getMessage(), e);
    }
    return named;
  }
}
