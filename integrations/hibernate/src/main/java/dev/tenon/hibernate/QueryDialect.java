package dev.tenon.hibernate;

import jakarta.persistence.TemporalType;
import org.hibernate.ScrollMode;
import org.hibernate.boot.model.FunctionContributions;
import org.hibernate.dialect.FunctionalDependencyAnalysisSupport;
import org.hibernate.dialect.FunctionalDependencyAnalysisSupportImpl;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.dialect.SelectItemReferenceStrategy;
import org.hibernate.dialect.pagination.LimitHandler;
import org.hibernate.dialect.pagination.OffsetFetchLimitHandler;
import org.hibernate.engine.jdbc.dialect.spi.DialectResolutionInfo;
import org.hibernate.query.common.FetchClauseType;
import org.hibernate.query.common.TemporalUnit;
import org.hibernate.query.sqm.IntervalType;
import org.hibernate.sql.ast.spi.SqlAppender;

/** The part of the dialect that says which functions and clauses a query may use. */
abstract class QueryDialect extends TypedDialect {
  QueryDialect() {}

  QueryDialect(DialectResolutionInfo info) {
    super(info);
  }

  // Functions

  @Override
  public void initializeFunctionRegistry(FunctionContributions contributions) {
    super.initializeFunctionRegistry(contributions);
    HqlFunctions.register(contributions);
  }

  @Override
  public String extractPattern(TemporalUnit unit) {
    return HqlFunctions.extract(unit);
  }

  @Override
  @SuppressWarnings({"deprecation", "removal"})
  public String timestampaddPattern(TemporalUnit unit, TemporalType type, IntervalType interval) {
    return HqlFunctions.add(unit, type == TemporalType.DATE);
  }

  @Override
  @SuppressWarnings("deprecation")
  public String timestampdiffPattern(TemporalUnit unit, TemporalType from, TemporalType to) {
    return HqlFunctions.difference(unit, from == TemporalType.TIME);
  }

  @Override
  public long getFractionalSecondPrecisionInNanos() {
    return 1000;
  }

  /** Tenon's to_char takes PostgreSQL's patterns. */
  @Override
  public void appendDatetimeFormat(SqlAppender sql, String format) {
    new PostgreSQLDialect().appendDatetimeFormat(sql, format);
  }

  @Override
  public String currentTime() {
    return "localtime";
  }

  @Override
  public String currentTimestamp() {
    return "localtimestamp";
  }

  @Override
  public String currentTimestampWithTimeZone() {
    return "current_timestamp";
  }

  @Override
  public String getCurrentTimestampSelectString() {
    return "select localtimestamp";
  }

  @Override
  public boolean isCurrentTimestampSelectStringCallable() {
    return false;
  }

  // Queries

  @Override
  public ScrollMode defaultScrollMode() {
    return ScrollMode.FORWARD_ONLY;
  }

  @Override
  public LimitHandler getLimitHandler() {
    return OffsetFetchLimitHandler.INSTANCE;
  }

  @Override
  public boolean supportsFetchClause(FetchClauseType type) {
    return type == FetchClauseType.ROWS_ONLY || type == FetchClauseType.ROWS_WITH_TIES;
  }

  @Override
  public FunctionalDependencyAnalysisSupport getFunctionalDependencyAnalysisSupport() {
    return FunctionalDependencyAnalysisSupportImpl.TABLE_REFERENCE;
  }

  @Override
  public SelectItemReferenceStrategy getGroupBySelectItemReferenceStrategy() {
    return SelectItemReferenceStrategy.POSITION;
  }

  @Override
  public String getCaseInsensitiveLike() {
    return "ilike";
  }

  @Override
  public boolean supportsCaseInsensitiveLike() {
    return true;
  }

  @Override
  public boolean supportsIsTrue() {
    return true;
  }

  @Override
  public boolean supportsDistinctFromPredicate() {
    return true;
  }

  @Override
  public boolean supportsWindowFunctions() {
    return true;
  }

  @Override
  public boolean supportsPartitionBy() {
    return true;
  }

  @Override
  public boolean supportsFilterClause() {
    return true;
  }

  @Override
  public boolean supportsLateral() {
    return true;
  }

  @Override
  public boolean supportsRecursiveCTE() {
    return true;
  }

  @Override
  public boolean supportsValuesList() {
    return true;
  }

  @Override
  public boolean supportsTupleCounts() {
    return true;
  }

  @Override
  public boolean supportsOffsetInSubquery() {
    return true;
  }

  @Override
  public boolean supportsCurrentTimestampSelection() {
    return true;
  }
}
