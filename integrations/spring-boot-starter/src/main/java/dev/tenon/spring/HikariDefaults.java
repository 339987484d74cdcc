package dev.tenon.spring;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.SQLExceptionOverride;
import java.sql.SQLException;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** Suits each of the application's HikariCP pools to Tenon, unless it has started already. */
final class HikariDefaults implements BeanPostProcessor {
  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    Object target =
        bean instanceof DelegatingDataSource wrapper ? wrapper.getTargetDataSource() : bean;
    if (target instanceof HikariDataSource pool
        && Urls.isTenon(pool.getJdbcUrl())
        && !pool.isRunning()) {
      if (pool.getExceptionOverride() == null && pool.getExceptionOverrideClassName() == null) {
        pool.setExceptionOverride(new KeepConnections());
      }
      if (!pool.getDataSourceProperties().containsKey("isolation")) {
        pool.setJdbcUrl(Urls.readCommitted(pool.getJdbcUrl()));
      }
    }
    return bean;
  }

  /** HikariCP takes unsupported SQL and timeouts for a broken connection. Only class 08 is that. */
  private static final class KeepConnections implements SQLExceptionOverride {
    @java.lang.Override
    public SQLExceptionOverride.Override adjudicate(SQLException error) {
      return String.valueOf(error.getSQLState()).startsWith("08")
          ? SQLExceptionOverride.Override.CONTINUE_EVICT
          : SQLExceptionOverride.Override.DO_NOT_EVICT;
    }
  }
}
