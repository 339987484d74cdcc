package dev.tenon.spring;

import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;

/**
 * Hooks the starter into a context. It is no auto-configuration, since a test slice loads only
 * those that it lists.
 */
public final class TenonInitializer
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {
  @Override
  public void initialize(ConfigurableApplicationContext context) {
    ConfigurableListableBeanFactory beans = context.getBeanFactory();
    Urls urls = new Urls(beans);
    beans.addBeanPostProcessor(new Defaults(context, urls));
    if (ClassUtils.isPresent("com.zaxxer.hikari.HikariDataSource", context.getClassLoader())) {
      beans.addBeanPostProcessor(new HikariDefaults());
    }
    context.addBeanFactoryPostProcessor(new TestDatabase(context.getEnvironment(), urls));
  }
}
