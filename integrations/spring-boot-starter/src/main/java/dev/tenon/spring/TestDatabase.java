package dev.tenon.spring;

import dev.tenon.jdbc.TenonDriver;
import javax.sql.DataSource;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.datasource.SimpleDriverDataSource;

/**
 * Gives a test slice such as {@code @DataJpaTest} a fresh database in memory. Spring Boot swaps the
 * data source for an embedded one there, and knows only H2, HSQLDB and Derby.
 */
final class TestDatabase implements BeanFactoryPostProcessor {
  private static final String EMBEDDED =
      "TestDatabaseAutoConfiguration$EmbeddedDataSourceFactoryBean";

  private final Environment environment;
  private final Urls urls;

  TestDatabase(Environment environment, Urls urls) {
    this.environment = environment;
    this.urls = urls;
  }

  @Override
  public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
    if (!environment
        .getProperty("spring.test.database.connection", "none")
        .equalsIgnoreCase("none")) {
      return;
    }
    BeanDefinitionRegistry registry = (BeanDefinitionRegistry) beans;
    for (String name : beans.getBeanDefinitionNames()) {
      BeanDefinition embedded = beans.getBeanDefinition(name);
      if (String.valueOf(embedded.getBeanClassName()).endsWith(EMBEDDED)) {
        RootBeanDefinition fresh =
            new RootBeanDefinition(
                DataSource.class,
                () ->
                    new SimpleDriverDataSource(
                        new TenonDriver(), Urls.readCommitted(urls.shared(Urls.MEMORY))));
        fresh.setPrimary(embedded.isPrimary());
        registry.removeBeanDefinition(name);
        registry.registerBeanDefinition(name, fresh);
      }
    }
  }
}
