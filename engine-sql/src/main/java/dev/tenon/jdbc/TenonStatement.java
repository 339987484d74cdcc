package dev.tenon.jdbc;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.jdbc.internal.ColumnsMetaData;
import dev.tenon.jdbc.internal.SqlErrors;
import dev.tenon.jdbc.internal.TenonResultSet;
import dev.tenon.jdbc.internal.Watched;
import dev.tenon.sql.session.Request;
import dev.tenon.sql.session.Request.Expectation;
import dev.tenon.sql.session.Result;
import dev.tenon.sql.session.Session;
import java.nio.file.Path;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Runs SQL text. It has one result at a time; running again closes the one before. */
class TenonStatement extends StatementOptions implements TenonResultSet.Owner, Watched {
  private final TenonConnection connection;
  private final List<String> batch = new ArrayList<>();
  private volatile @Nullable Result running;
  private volatile boolean closed;

  /** Whether {@link #cancel} has been called since the application's current call began. */
  private volatile boolean cancelled;

  private @Nullable TenonResultSet rows;
  private @Nullable TenonResultSet keys;
  private long count = -1;
  private boolean closeOnCompletion;
  private int warningsCleared;

  TenonStatement(TenonConnection connection) {
    this.connection = connection;
  }

  /**
   * Runs a statement until its first rows or its end. With {@code keyed}, its rows are generated
   * keys.
   */
  final Result run(
      String sql, List<List<@Nullable Object>> runs, Expectation expectation, boolean keyed)
      throws SQLException {
    checkOpen();
    discardResult();
    Session session = connection.session();
    Result result = new Result(Duration.ofSeconds(getQueryTimeout()));
    running = result;
    // A request that came before the line above found no result to pass itself on to.
    if (cancelled || closed) {
      result.cancel();
    }
    warningsCleared = 0;
    try {
      session.start(new Request(sql, runs, keyed ? Expectation.EITHER : expectation), result);
      result.await();
    } catch (TenonException failure) {
      throw SqlErrors.of(failure, result);
    }
    if (result.columns().isEmpty() || (keyed && expectation != Expectation.ROWS)) {
      count = result.counts().get(0);
      keys = keyed ? new TenonResultSet(this, result, describe(sql, result.columns()), 0) : null;
    } else {
      rows = new TenonResultSet(this, result, describe(sql, result.columns()), getLargeMaxRows());
    }
    return result;
  }

  final ColumnsMetaData describe(String sql, List<Column> columns) {
    return new ColumnsMetaData(
        columns,
        index -> {
          Session session = connection.session();
          return SqlErrors.call(
              () -> session.isIdentity(sql, Lists.transform(columns, Column::name), index));
        });
  }

  /** Begins one of the application's calls, to which no earlier cancellation applies. */
  final void beginCall() {
    cancelled = false;
  }

  /** Runs SQL that was passed to one of the methods of a plain statement. */
  void runText(String sql, Expectation expectation, KeyRequest wanted) throws SQLException {
    beginCall();
    translateAndRun(sql, expectation, wanted);
  }

  private void translateAndRun(String sql, Expectation expectation, KeyRequest wanted)
      throws SQLException {
    Session session = connection.session();
    SqlErrors.checkText(sql);
    String plain = processesEscapes() ? connection.nativeSQL(sql) : sql;
    Optional<String> returning = SqlErrors.call(() -> wanted.returning(session, plain));
    run(returning.orElse(plain), List.of(List.of()), expectation, returning.isPresent());
  }

  private void discardResult() {
    TenonResultSet open = keys;
    keys = null;
    if (open != null) {
      open.release();
    }
    passResult();
  }

  /** Moves past the rows or the count. The generated keys stay until the next run. */
  private void passResult() {
    TenonResultSet open = rows;
    rows = null;
    count = -1;
    if (open != null) {
      open.release();
    }
  }

  @Override
  public final void resultClosed() {
    if (closeOnCompletion) {
      close();
    }
  }

  @Override
  public final ResultSet executeQuery(String sql) throws SQLException {
    runText(sql, Expectation.ROWS, KeyRequest.NONE);
    return requireNonNull(rows);
  }

  @Override
  public final long executeLargeUpdate(String sql) throws SQLException {
    runText(sql, Expectation.COUNT, KeyRequest.NONE);
    return count;
  }

  @Override
  public final long executeLargeUpdate(String sql, int generatedKeys) throws SQLException {
    runText(sql, Expectation.COUNT, KeyRequest.of(generatedKeys));
    return count;
  }

  @Override
  public final long executeLargeUpdate(String sql, int[] columns) throws SQLException {
    runText(sql, Expectation.COUNT, KeyRequest.of(columns));
    return count;
  }

  @Override
  public final long executeLargeUpdate(String sql, String[] columns) throws SQLException {
    runText(sql, Expectation.COUNT, KeyRequest.of(columns));
    return count;
  }

  @Override
  public final int executeUpdate(String sql) throws SQLException {
    return Ints.saturatedCast(executeLargeUpdate(sql));
  }

  @Override
  public final int executeUpdate(String sql, int generatedKeys) throws SQLException {
    return Ints.saturatedCast(executeLargeUpdate(sql, generatedKeys));
  }

  @Override
  public final int executeUpdate(String sql, int[] columns) throws SQLException {
    return Ints.saturatedCast(executeLargeUpdate(sql, columns));
  }

  @Override
  public final int executeUpdate(String sql, String[] columns) throws SQLException {
    return Ints.saturatedCast(executeLargeUpdate(sql, columns));
  }

  @Override
  public final boolean execute(String sql) throws SQLException {
    runText(sql, Expectation.EITHER, KeyRequest.NONE);
    return rows != null;
  }

  @Override
  public final boolean execute(String sql, int generatedKeys) throws SQLException {
    runText(sql, Expectation.EITHER, KeyRequest.of(generatedKeys));
    return rows != null;
  }

  @Override
  public final boolean execute(String sql, int[] columns) throws SQLException {
    runText(sql, Expectation.EITHER, KeyRequest.of(columns));
    return rows != null;
  }

  @Override
  public final boolean execute(String sql, String[] columns) throws SQLException {
    runText(sql, Expectation.EITHER, KeyRequest.of(columns));
    return rows != null;
  }

  @Override
  public final ResultSet getGeneratedKeys() throws SQLException {
    checkOpen();
    return keys == null ? TenonResultSet.of(List.of(), List.of()) : keys;
  }

  @Override
  public final @Nullable ResultSet getResultSet() throws SQLException {
    checkOpen();
    return rows;
  }

  @Override
  public final long getLargeUpdateCount() throws SQLException {
    checkOpen();
    return count;
  }

  @Override
  public final int getUpdateCount() throws SQLException {
    return Ints.saturatedCast(getLargeUpdateCount());
  }

  @Override
  public final boolean getMoreResults() throws SQLException {
    checkOpen();
    passResult();
    return false;
  }

  @Override
  public final boolean getMoreResults(int current) throws SQLException {
    if (current == KEEP_CURRENT_RESULT) {
      throw SqlErrors.unsupported("keeping several results open");
    }
    return getMoreResults();
  }

  @Override
  public void addBatch(String sql) throws SQLException {
    checkOpen();
    batch.add(sql);
  }

  @Override
  public void clearBatch() throws SQLException {
    checkOpen();
    batch.clear();
  }

  /** Commits each statement in turn, and stops at the first that fails. */
  @Override
  public long[] executeLargeBatch() throws SQLException {
    beginCall();
    List<String> statements = new ArrayList<>(batch);
    clearBatch();
    List<Long> counts = new ArrayList<>();
    try {
      for (String sql : statements) {
        translateAndRun(sql, Expectation.COUNT, KeyRequest.NONE);
        counts.add(count);
      }
    } catch (SQLException failure) {
      throw batchFailure(failure, counts);
    }
    return Longs.toArray(counts);
  }

  static BatchUpdateException batchFailure(SQLException failure, List<Long> committed) {
    return new BatchUpdateException(
        failure.getMessage(), failure.getSQLState(), 0, Longs.toArray(committed), failure);
  }

  @Override
  public final int[] executeBatch() throws SQLException {
    return Arrays.stream(executeLargeBatch()).mapToInt(Ints::saturatedCast).toArray();
  }

  @Override
  public final void cancel() throws SQLException {
    checkOpen();
    cancelled = true;
    Result result = running;
    if (result != null) {
      result.cancel();
    }
  }

  @Override
  public final @Nullable SQLWarning getWarnings() throws SQLException {
    checkOpen();
    SQLWarning first = null;
    List<String> messages = warnings();
    for (String message : Lists.reverse(messages.subList(warningsCleared, messages.size()))) {
      SQLWarning warning = new SQLWarning(message, "01000");
      warning.setNextWarning(first);
      first = warning;
    }
    return first;
  }

  @Override
  public final void clearWarnings() throws SQLException {
    checkOpen();
    warningsCleared = warnings().size();
  }

  private List<String> warnings() {
    Result result = running;
    return result == null ? List.of() : result.feedback().warnings();
  }

  @Override
  public final boolean isInTransaction() throws SQLException {
    return connection.session().transactions().isOpen();
  }

  @Override
  public final boolean isDatabaseFile(Path file) throws SQLException {
    return connection.session().isDatabaseFile(file);
  }

  @Override
  public final OptionalDouble progress() {
    Result result = running;
    return result == null ? OptionalDouble.empty() : result.feedback().progress();
  }

  @Override
  public final Connection getConnection() throws SQLException {
    checkOpen();
    return connection;
  }

  @Override
  public final void closeOnCompletion() throws SQLException {
    checkOpen();
    closeOnCompletion = true;
  }

  @Override
  public final boolean isCloseOnCompletion() throws SQLException {
    checkOpen();
    return closeOnCompletion;
  }

  @Override
  final void checkOpen() throws SQLException {
    connection.checkOpen();
    if (closed) {
      throw SqlErrors.of(SqlState.INVALID_CURSOR_STATE, "the statement is closed");
    }
  }

  @Override
  public final boolean isClosed() {
    return closed || connection.isClosed();
  }

  @Override
  public final void close() {
    closed = true;
    Result result = running;
    if (result != null) {
      result.close();
    }
    discardResult();
  }
}
