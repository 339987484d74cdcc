package dev.tenon.hibernate;

import org.hibernate.dialect.Dialect;
import org.hibernate.engine.jdbc.dialect.spi.DialectResolutionInfo;
import org.hibernate.engine.jdbc.dialect.spi.DialectResolver;
import org.jspecify.annotations.Nullable;

/** Tells Hibernate which dialect a connection to Tenon speaks. Internal. */
public final class TenonDialectResolver implements DialectResolver {
  private static final long serialVersionUID = 1;

  @Override
  public @Nullable Dialect resolveDialect(DialectResolutionInfo info) {
    return "Tenon".equals(info.getDatabaseName()) ? new TenonDialect(info) : null;
  }
}
