package dev.tenon.sql.session;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A statement to run.
 *
 * @param runs the values of the {@code ?} markers, as the Java objects of {@link Values}; a batch
 *     has several lists of them, and is one transaction
 */
public record Request(String sql, List<List<@Nullable Object>> runs, Expectation expectation) {

  /** What the caller can take. A statement of the other kind is refused before it runs. */
  public enum Expectation {
    ROWS,
    COUNT,
    EITHER;

    void check(boolean givesRows) {
      if (this == ROWS && !givesRows) {
        throw new TenonException(
            SqlState.INVALID_STATEMENT,
            "the statement gives no rows; run it with execute or executeUpdate");
      } else if (this == COUNT && givesRows) {
        throw new TenonException(
            SqlState.INVALID_STATEMENT,
            "the statement gives rows; run it with execute or executeQuery");
      }
    }
  }
}
