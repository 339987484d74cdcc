package dev.tenon.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.sql.parser.SqlText;
import dev.tenon.sql.parser.grammar.QueryGrammarConstants;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MetaDataTest {
  /** The reserved words of Tenon's that are also SQL:2003's. */
  private static final String STANDARD_WORDS =
      """
      ALL ALTER AND ANY ARRAY AS ASYMMETRIC AUTHORIZATION BETWEEN BIGINT BINARY BOOLEAN BOTH BY CASE
      CAST CHAR CHARACTER_LENGTH CHAR_LENGTH CHECK COALESCE COLLATE COLUMN CONSTRAINT CONVERT
      COVAR_POP COVAR_SAMP CREATE CROSS CUBE CURRENT CURRENT_DATE CURRENT_DEFAULT_TRANSFORM_GROUP
      CURRENT_PATH CURRENT_ROLE CURRENT_TIME CURRENT_TIMESTAMP CURRENT_TRANSFORM_GROUP_FOR_TYPE
      CURRENT_USER DECIMAL DEFAULT DISTINCT DOUBLE ELSE END ESCAPE EVERY EXCEPT EXISTS EXTRACT FALSE
      FETCH FILTER FLOAT FOR FOREIGN FROM FULL GRANT GROUP GROUPING HAVING IN INNER INT INTEGER
      INTERSECT INTERVAL INTO IS JOIN LATERAL LEADING LEFT LIKE LOCAL LOCALTIME LOCALTIMESTAMP
      NATURAL NOT NULL NULLIF NUMERIC OCTET_LENGTH OF ON ONLY OR ORDER OUTER OVER OVERLAPS OVERLAY
      PARTITION PERCENTILE_CONT PERCENTILE_DISC PRIMARY RANGE REAL RECURSIVE REFERENCES REGR_COUNT
      REGR_SXX REGR_SYY RIGHT ROLLUP ROW ROWS SELECT SESSION_USER SET SIMILAR SMALLINT SOME
      SPECIFICTYPE SQLEXCEPTION SQLWARNING STDDEV_POP STDDEV_SAMP SUBMULTISET SYMMETRIC SYSTEM_USER
      TABLE TABLESAMPLE THEN TIMEZONE_HOUR TIMEZONE_MINUTE TO TRAILING TRUE UESCAPE UNION UNIQUE
      UNKNOWN UNNEST USING VALUES VARCHAR VARYING VAR_POP VAR_SAMP WHEN WHERE WINDOW WITH WITHIN
      WITHOUT""";

  @Test
  void everyWordThatNeedsQuotesIsStandardOrListed() throws SQLException {
    List<String> standard = List.of(STANDARD_WORDS.split("\\s+"));
    List<String> others =
        Stream.of(QueryGrammarConstants.tokenImage)
            .filter(token -> token.matches("\"[A-Z][A-Z_0-9]*\""))
            .map(token -> token.replace("\"", ""))
            .filter(word -> SqlText.name(word.toLowerCase(Locale.ROOT)).startsWith("\""))
            .filter(word -> !standard.contains(word))
            .toList();
    try (Sql sql = Sql.open("mem:")) {
      assertThat(sql.connection().getMetaData().getSQLKeywords().split(","))
          .containsAll(others)
          .contains("QUALIFY")
          .doesNotContainAnyElementsOf(standard);
    }
  }

  /** The counts are those of {@link DatabaseMetaData}'s documentation. */
  @Test
  void everyListingHasAllOfItsColumns() throws Exception {
    Map<String, Integer> expected = new HashMap<>();
    String counts =
        """
        Attributes=21 BestRowIdentifier=8 Catalogs=1 ClientInfoProperties=4 ColumnPrivileges=8
        Columns=24 CrossReference=14 ExportedKeys=14 FunctionColumns=17 Functions=6 ImportedKeys=14
        IndexInfo=13 PrimaryKeys=6 ProcedureColumns=20 Procedures=9 PseudoColumns=12 Schemas=2
        SuperTables=4 SuperTypes=6 TablePrivileges=7 TableTypes=1 Tables=10 TypeInfo=18 UDTs=7
        VersionColumns=8""";
    for (String pair : counts.split("\\s+")) {
      expected.put("get" + pair.split("=")[0], Integer.valueOf(pair.split("=")[1]));
    }
    Map<String, Integer> found = new HashMap<>();
    try (Sql sql = Sql.open("mem:")) {
      for (Method method : DatabaseMetaData.class.getMethods()) {
        if (method.getReturnType() == ResultSet.class) {
          Object[] defaults =
              Stream.of(method.getParameterTypes())
                  .map(type -> Array.get(Array.newInstance(type, 1), 0))
                  .toArray();
          ResultSet listing = (ResultSet) method.invoke(sql.connection().getMetaData(), defaults);
          found.put(method.getName(), listing.getMetaData().getColumnCount());
        }
      }
    }
    assertThat(found).isEqualTo(expected);
  }

  private static String identities(ResultSetMetaData columns) throws SQLException {
    StringBuilder marks = new StringBuilder();
    for (int position = 1; position <= columns.getColumnCount(); position++) {
      marks.append(columns.isAutoIncrement(position) ? 'Y' : 'n');
    }
    return marks.toString();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          nY    | SELECT * FROM a
          Ynn   | SELECT id AS n, n AS id, id + 0 FROM public.a ORDER BY 1
          nnnY  | SELECT * FROM b JOIN a ON a.id = b.id
          Ynn   | SELECT * FROM a JOIN b USING (id)
          nY    | SELECT b.id, a.id FROM a NATURAL FULL JOIN b
          Yn    | SELECT y, x FROM (SELECT * FROM a) AS s (x, y)
          nn    | WITH a AS (SELECT * FROM b) SELECT * FROM a
          Y     | WITH w (k) AS (SELECT id FROM a) SELECT w.* FROM w
          Y     | SELECT * FROM v
          n     | SELECT id FROM a UNION SELECT id FROM b
          nYn   | SELECT * FROM a, generate_series(1, 2) AS g (i)
          Yn    | INSERT INTO a (n) VALUES (1) RETURNING id, n
          """)
  void identityColumnsAreAutoIncrement(String expected, String query) throws SQLException {
    try (Sql sql = Sql.open("mem:")) {
      sql.run(
          "CREATE TABLE a (n INTEGER, id SERIAL)",
          "CREATE TABLE b (id INTEGER, m INTEGER)",
          "CREATE VIEW v (k) AS SELECT id FROM a");
      assertThat(identities(sql.connection().prepareStatement(query).getMetaData()))
          .isEqualTo(expected);
      assertThat(identities(sql.connection().createStatement().executeQuery(query).getMetaData()))
          .isEqualTo(expected);
    }
  }

  @Test
  void generatedKeysOutlastTheSearchForMoreResults() throws SQLException {
    try (Sql sql = Sql.open("mem:");
        Statement statement = sql.connection().createStatement()) {
      sql.run("CREATE TABLE a (n INTEGER, id SERIAL)");
      statement.execute("INSERT INTO a (n) VALUES (7), (8)", Statement.RETURN_GENERATED_KEYS);
      assertThat(statement.getMoreResults()).isFalse();
      assertThat(statement.getUpdateCount()).isEqualTo(-1);
      assertThat(identities(statement.getGeneratedKeys().getMetaData())).isEqualTo("Y");
      assertThat(Sql.rows(statement.getGeneratedKeys())).containsExactly("1", "2");
      statement.execute("DELETE FROM a");
      assertThat(Sql.rows(statement.getGeneratedKeys())).isEmpty();
    }
  }
}
