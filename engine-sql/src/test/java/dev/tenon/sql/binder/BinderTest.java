package dev.tenon.sql.binder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Values;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.scan.BatchSource;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.expression.Sample;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.plan.logical.Node;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BinderTest {

  private final Sample sample =
      new Sample()
          .add(Sample.table("u", List.of(new Column("i", DataType.BIGINT, false))))
          .add(new Relation.View("v", "SELECT i, count(*) FROM t GROUP BY i", List.of("k")))
          .add(new Relation.View("circle", "SELECT * FROM circle", List.of()));

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '"',
      textBlock =
          """
      SELECT 1, 'a', NULL, 1.50 # ?column? INTEGER, ?column? VARCHAR, ?column? VARCHAR, ?column? DECIMAL(3,2)
      SELECT count(*), sum(i), sum(b), avg(j), avg(f) FROM t # count BIGINT, sum BIGINT, sum DECIMAL(38,0), avg DECIMAL(38,18), avg DOUBLE
      SELECT bool_or(p), bool_and(p), any_value(t), max(dt) FROM t # bool_or BOOLEAN, bool_and BOOLEAN, any_value VARCHAR(3), max DATE
      SELECT i + 1 AS k, sum(d) / 2 FROM t GROUP BY k HAVING min(e) > 0 ORDER BY max(f) # k INTEGER, ?column? DECIMAL(38,18)
      SELECT substr(s, 1, 2), count(DISTINCT i) FROM t GROUP BY 1 ORDER BY count # substr VARCHAR, count BIGINT
      SELECT CASE WHEN i IN (1, 2) THEN 'x' END FROM t GROUP BY CASE WHEN i IN (1, 2) THEN 'x' END # case VARCHAR
      SELECT year(dt), sum(i) FILTER (WHERE p) FROM t GROUP BY year(dt) ORDER BY year(dt) # year BIGINT, sum BIGINT
      SELECT upper(s), count(*) FROM t GROUP BY ROLLUP (upper(s)) # upper VARCHAR, count BIGINT
      SELECT * FROM u JOIN u x ON u.i = x.i # i BIGINT, i BIGINT
      SELECT i FROM t FULL JOIN u USING (i) # i BIGINT
      SELECT * FROM v # k INTEGER, count BIGINT
      SELECT DISTINCT i::text FROM public.t ORDER BY 1 LIMIT 3 # i VARCHAR
      SELECT i FROM t UNION SELECT d FROM t UNION SELECT NULL ORDER BY 1 # i DECIMAL(12,2)
      VALUES (1, 'a'), (2.5, NULL) # column1 DECIMAL(11,1), column2 VARCHAR
      SELECT a + 1, z FROM (VALUES (1, NULL), (1 + 1, NULL)) x (a, z) # ?column? INTEGER, z VARCHAR
      WITH w AS (SELECT max(i) FROM u) SELECT max, (SELECT min(d) FROM t WHERE t.i = w.max) FROM w # max BIGINT, min DECIMAL(12,2)
      SELECT i > ALL (SELECT i FROM u), EXISTS (SELECT 1 FROM u) FROM t WHERE NOT (d IN (SELECT i FROM u) OR p) # ?column? BOOLEAN, exists BOOLEAN
      SELECT u.i + 1, count(u.i) FROM t LEFT JOIN u ON t.i = u.i + 1 GROUP BY u.i + 1 # ?column? BIGINT, count BIGINT
      SELECT sum(u.i * 2) FROM t LEFT JOIN u ON t.i IS NOT DISTINCT FROM u.i WHERE NULL # sum DECIMAL(38,0)
      SELECT CURRENT_DATE, now() # current_date DATE, now TIMESTAMP WITH TIME ZONE
      """)
  void labelsAndTypesColumns(String sql, String expected) {
    BoundQuery query = sample.bind(sql);
    assertThat(
            query.columns().stream()
                .map(c -> c.name() + " " + c.type())
                .collect(Collectors.joining(", ")))
        .isEqualTo(expected);
    assertThat(query.query().outputs())
        .map(query.planColumns()::type)
        .isEqualTo(Column.types(query.columns()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '"',
      textBlock =
          """
      SELECT * FROM circel # UNDEFINED_TABLE # line 1, column 15: table circel does not exist; did you mean circle?
      SELECT dtt FROM t # UNDEFINED_COLUMN # line 1, column 8: column dtt does not exist; did you mean dt?
      SELECT u.s FROM u # UNDEFINED_COLUMN # column u.s does not exist
      SELECT x.i FROM u # UNDEFINED_TABLE # FROM has no table or alias x
      SELECT uper(s) FROM t # UNDEFINED_FUNCTION # function uper does not exist; did you mean upper?
      SELECT i FROM t, u # AMBIGUOUS_COLUMN # column i is ambiguous
      SELECT i, count(*) FROM t # GROUPING_ERROR # must be in GROUP BY
      SELECT i FROM t WHERE sum(i) > 1 # GROUPING_ERROR # illegal in WHERE
      SELECT i FROM t WHERE s = 1 # TYPE_MISMATCH # line 1, column 23: cannot compare VARCHAR with INTEGER
      SELECT i FROM t WHERE s IN (SELECT i FROM u) # TYPE_MISMATCH # cannot compare VARCHAR with BIGINT
      SELECT i FROM t WHERE i # TYPE_MISMATCH # must be a condition
      SELECT sum(s) FROM t # TYPE_MISMATCH # SUM cannot take (VARCHAR)
      SELECT upper(i) FROM t # TYPE_MISMATCH # UPPER cannot take (INTEGER)
      SELECT s FROM t UNION SELECT i FROM t # TYPE_MISMATCH # column 1
      SELECT CAST(dt AS INTEGER) FROM t # TYPE_MISMATCH # cannot cast DATE to INTEGER
      SELECT i = 'seven' FROM t # INVALID_TEXT # 'seven' is not an INTEGER
      SELECT DATE '2023-02-30' # DATETIME_OUT_OF_RANGE # no such day
      SELECT CAST(1 AS DECIMAL(50)) # INVALID_PARAMETER # is not a type
      SELECT CAST(1 AS integr) # UNDEFINED_OBJECT # did you mean INTEGER?
      SELECT TIME WITH TIME ZONE '10:00:00+01' # NOT_SUPPORTED # the type TIME
      SELECT array_agg(i) FROM t # NOT_SUPPORTED # the function array_agg
      SELECT * FROM UNNEST(1) # NOT_SUPPORTED # an array other than
      SELECT s[1] FROM t # NOT_SUPPORTED # a subscript
      SELECT * FROM circle # INVALID_STATEMENT # defined in terms of itself
      """)
  void refusesWithTheCause(String sql, SqlState state, String message) {
    assertThatThrownBy(() -> sample.bind(sql))
        .hasMessageContaining(message)
        .isInstanceOfSatisfying(TenonException.class, e -> assertThat(e.state()).isEqualTo(state));
  }

  @Test
  void parametersTakeTheirContextsTypes() {
    BoundQuery query =
        sample.bind(
            "SELECT ? FROM t WHERE ? AND t = ? AND dt IN (?) AND ? IN (SELECT i FROM u) ORDER BY i + ? LIMIT ?");
    assertThat(query.parameterTypes())
        .map(DataType::toString)
        .containsExactly("VARCHAR", "BOOLEAN", "VARCHAR", "DATE", "BIGINT", "INTEGER", "BIGINT");
  }

  @Test
  void viewsReportTheRelationsUnderThem() {
    assertThat(sample.bind("SELECT * FROM v").relationsUsed()).containsExactlyInAnyOrder("v", "t");
  }

  private BoundQuery insert(String source) {
    List<Column> targets =
        List.of(
            new Column("n", DataType.decimal(5, 1), false),
            new Column("c", DataType.varchar(2), true));
    SqlStatement.Insert insert =
        (SqlStatement.Insert) StatementParser.parse("INSERT INTO x " + source);
    BoundQuery query = new Binder(sample).bindInsert(targets, insert.source());
    assertThat(query.query().outputs())
        .map(query.planColumns()::type)
        .isEqualTo(Column.types(targets));
    return query;
  }

  @Test
  void insertConvertsEachValueToItsColumn() {
    Node values =
        insert("VALUES (1.25, 12), ('3', NULL)" + ", (-4, 'ab')".repeat(10_000)).query().node();
    while (!values.inputs().isEmpty()) {
      values = values.inputs().get(0);
    }
    Batch rows = ((BatchSource) ((Node.SourceScan) values).source()).rows(Parameters.NONE);
    assertThat(rows.size()).isEqualTo(10_002);
    assertThat(List.of(Values.get(rows.column(0), 0), Values.get(rows.column(1), 0)))
        .containsExactly(new BigDecimal("1.3"), "12");
    assertThat(insert("VALUES (?, ?), (1, upper('a'))").parameterTypes())
        .containsExactly(DataType.decimal(5, 1), DataType.varchar(2));
    assertThat(insert("SELECT ?, s FROM t ORDER BY i").parameterTypes())
        .containsExactly(DataType.decimal(5, 1));
    insert("SELECT NULL, NULL");
    assertThatThrownBy(() -> insert("VALUES (1, 'abc')"))
        .hasMessageContaining("too long for VARCHAR(2)");
    assertThatThrownBy(() -> insert("VALUES (1)")).hasMessageContaining("1 value for 2 columns");
    assertThatThrownBy(() -> insert("SELECT s, s FROM t"))
        .hasMessageContaining("column n is DECIMAL(5,1)");
  }
}
