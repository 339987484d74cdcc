package dev.tenon.shell.editor;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;

/** The words of SQL that are worth completing and highlighting. */
final class Keywords {
  static final ImmutableSet<String> ALL =
      ImmutableSet.copyOf(
          Splitter.on(CharMatcher.whitespace())
              .omitEmptyStrings()
              .split(
                  """
                  ADD ALL ALTER ANALYZE AND ANY AS ASC AVG BEGIN BETWEEN BIGINT BOOLEAN BY CASCADE CASE
                  CAST CHAR CHECK COALESCE COLUMN COMMIT CONFLICT CONSTRAINT COPY COUNT CREATE CROSS
                  CURRENT_DATE CURRENT_TIMESTAMP DATE DECIMAL DEFAULT DELETE DELIMITER DESC DESCRIBE DEVICE
                  DISTINCT DOUBLE DROP ELSE END EXCEPT EXISTS EXPLAIN EXTRACT FALSE FETCH FILTER FIRST
                  FOREIGN FORMAT FROM FULL GENERATED GROUP HAVING HEADER IDENTITY IF ILIKE IN INDEX INNER
                  INSERT INTEGER INTERSECT INTERVAL INTO IS JOIN KEY LAST LATERAL LEFT LIKE LIMIT MAX MIN
                  NATURAL NOT NULL NULLIF NULLS OFFSET ON OR ORDER OUTER OVER PARTITION PRIMARY REAL
                  RECURSIVE REFERENCES RELEASE RENAME REPLACE RESET RETURNING RIGHT ROLLBACK ROWS
                  SAVEPOINT SELECT SET SHOW SMALLINT SUBSTRING SUM SUMMARIZE TABLE TABLES THEN
                  TIME TIMESTAMP TO TRUE
                  TRUNCATE UNION UNIQUE UPDATE USING VALUES VARCHAR VIEW WHEN WHERE WINDOW WITH
                  """));

  private Keywords() {}
}
