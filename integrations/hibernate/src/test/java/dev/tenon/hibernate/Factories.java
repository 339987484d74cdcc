package dev.tenon.hibernate;

import java.util.UUID;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;

/** Starts Hibernate as an application would: with a URL, and no word of a dialect. */
final class Factories {
  private Factories() {}

  static String freshUrl() {
    return "jdbc:tenon:mem:" + UUID.randomUUID() + "?isolation=read committed";
  }

  static SessionFactory open(String url, String schemaAction, Class<?>... entities) {
    Configuration configuration = new Configuration();
    for (Class<?> entity : entities) {
      configuration.addAnnotatedClass(entity);
    }
    return configuration
        .setProperty("jakarta.persistence.jdbc.url", url)
        .setProperty("hibernate.hbm2ddl.auto", schemaAction)
        .setProperty("hibernate.hbm2ddl.halt_on_error", "true")
        .setProperty("hibernate.query.hql.json_functions_enabled", "true")
        .buildSessionFactory();
  }
}
