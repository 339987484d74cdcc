package dev.tenon.sql.format.csv;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.jdbc.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files that are not quite a table, and the options that read them anyway. */
class UntidyFilesTest {
  @TempDir Path directory;
  private Sql sql;

  private record Read(List<String> rows, String types, String warnings) {}

  @BeforeEach
  void open() throws SQLException {
    sql = Sql.open("mem:?memory_limit=4MB&threads=2");
  }

  @AfterEach
  void close() throws SQLException {
    sql.close();
  }

  private String file(String content) throws IOException {
    return "'" + Files.write(directory.resolve("in.csv"), content.getBytes(ISO_8859_1)) + "'";
  }

  private String query(String content, String options) throws IOException {
    return "SELECT * FROM read_csv(" + file(content) + options + ")";
  }

  private Read run(String text) throws SQLException {
    try (Statement statement = sql.connection().createStatement()) {
      List<String> types = new ArrayList<>();
      List<String> rows = List.of();
      if (statement.execute(text)) {
        ResultSetMetaData columns = statement.getResultSet().getMetaData();
        for (int column = 1; column <= columns.getColumnCount(); column++) {
          types.add(columns.getColumnLabel(column) + " " + columns.getColumnTypeName(column));
        }
        rows = Sql.rows(statement.getResultSet());
      }
      StringBuilder warnings = new StringBuilder();
      for (SQLWarning one = statement.getWarnings(); one != null; one = one.getNextWarning()) {
        warnings.append(one.getMessage()).append('\n');
      }
      return new Read(rows, String.join(", ", types), warnings.toString());
    }
  }

  private Read read(String content, String options) throws Exception {
    return run(query(content, options));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
      "day";"amount"/"22.02.2018";"-12,50" => day DATE, amount DECIMAL => 2018-02-22|-12.50
      "name, full"\tage/Ann\t3/Bob\t4 => name,_full VARCHAR, age BIGINT => Ann|3/Bob|4
      "";"a";"b"/"1";1,5;2 => column1 BIGINT, a DECIMAL, b BIGINT => 1|1.5|2
      region,2021,2022/north,10.5,11.25 => region VARCHAR, 2021 DECIMAL, 2022 DECIMAL => north|10.5|11.25
      Sales/region,2022,2021/north,10,11/south,7,8 => region VARCHAR, 2022 BIGINT, 2021 BIGINT => north|10|11/south|7|8
      site,2021-01-01,2021-02-01/a,1,2 => site VARCHAR, 2021-01-01 BIGINT, 2021-02-01 BIGINT => a|1|2
      Ann,1984,2020/Bo,1990,2021 => column1 VARCHAR, column2 BIGINT, column3 BIGINT => Ann|1984|2020/Bo|1990|2021
      `# made by "tool/# v2, beta/a,b/1,2` => a BIGINT, b BIGINT => 1|2
      `# made by tool/1;2/3;4` => column1 BIGINT, column2 BIGINT => 1|2/3|4
      `#,name/1,x` => # BIGINT, name VARCHAR => 1|x
      `#id,name/a,x/b,y` => #id VARCHAR, name VARCHAR => a|x/b|y
      at,seen/09:03,06:50 PM/7:08,12:08 am => at TIME, seen TIME => 09:03:00|18:50:00/07:08:00|00:08:00
      id,name/1,café/2,x\u0081y => id BIGINT, name VARCHAR => 1|café/2|x\u0081y
      """)
  void exportsAreReadWithoutOptions(String content, String types, String rows) throws Exception {
    Read read = read(content.replace('/', '\n'), "");
    assertThat(read.types).isEqualTo(types);
    assertThat(String.join("/", read.rows)).isEqualTo(rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
      NA|3.5|4 => 'NA' on line 2 => nullstr = ['NA', '']
      n/a|n/a|n/a|4 => 'n/a' on line 2 => nullstr
      pcs|3|12 => 'pcs' on line 2 => ignore_errors
      1/31/24|2/15/24 => '1/31/24' on line 2 => date_order
      $1.50|$1,200.00 => '$1.50' on line 2 => types = {'v': 'DECIMAL(18,2)'}
      3.00|(12.50) => '(12.50)' on line 3 => types
      12%|7.5% => '12%' on line 2 => replace(v, '%', '')
      12 kg|7.5 kg => '12 kg' on line 2 => unit
          1|2021-01-31 => '2021-01-31' on line 3 => another type
      13/01/2021|01/13/2021 => '01/13/2021' on line 3 => another way
      2021-02-28|2021-02-30 => '2021-02-30' on line 3 => types
      12|007|1234 => '007' on line 3 => code
      1|123456789012345678901234567890123456789 => on line 3 => digits
      10:15|25:10 => '25:10' on line 3 => types
      """)
  void aColumnThatNearlyHadATypeSaysWhyItIsText(String values, String cause, String advice)
      throws Exception {
    Read read = read("id;v\n1;" + values.replace("|", "\n1;"), "");
    assertThat(read.types).isEqualTo("id BIGINT, v VARCHAR");
    assertThat(read.warnings).contains("column v is VARCHAR", cause, advice);
  }

  @Test
  void plainTextAndCodesRaiseNoWarning() throws Exception {
    assertThat(read("id,title,zip\n1,1984,01234\n2,Emma,99501\n3,Kim,10115\n", "").warnings)
        .isEmpty();
  }

  @Test
  void optionsGiveNamesTypesAndNulls() throws Exception {
    String prices = "item,Unit Price\npen,$1.50\nink,\"$1,200.00\"\ntax,($3)\n";
    List<String> rows = List.of("pen|1.50", "ink|1200.00", "tax|-3.00");
    assertThat(read(prices, ", types = {'Unit Price': 'DECIMAL(18,2)'}").rows).isEqualTo(rows);
    assertThat(read(prices, ", types = ['text', 'numeric(9,2)']").rows).isEqualTo(rows);
    assertThat(read(prices, ", columns => {'a': 'VARCHAR', 'b': 'DOUBLE'}").types)
        .isEqualTo("a VARCHAR, b DOUBLE");
    assertThat(read("1,2\n", ", names = ['a']").types).isEqualTo("a BIGINT, column2 BIGINT");
    assertThat(read("a,b\n1,NA\n2,\n3,7\n", ", nullstr = ['NA', '']").rows)
        .containsExactly("1|null", "2|null", "3|7");
    sql.run(
        "CREATE TABLE t (item VARCHAR, unit_price DECIMAL(9,2))", "COPY t FROM " + file(prices));
    assertThat(sql.rows("SELECT * FROM t")).isEqualTo(rows);
    sql.run("DELETE FROM t", "COPY t FROM " + file("tax,3.00-\n"));
    assertThat(sql.rows("SELECT * FROM t")).containsExactly("tax|-3.00");
    sql.refuses("COPY t FROM " + file(prices + "cup,R$2\n"), "22P02", "line 5", "is in R$");
    sql.refuses("COPY t FROM " + file("tax,12%\n"), "22P02", "hundredth");
    sql.refuses(query(prices, ", types = {'iten': 'TEXT'}"), "42703", "did you mean item");
    sql.refuses(query(prices, ", types = {'item': 'INT'}"), "22P02", "line 2, column item");
    sql.refuses(query(prices, ", columns = {'a': 'TEXT'}"), "22P04", "the file has 2");
    sql.refuses(query(prices, ", types = 'INT'"), "22023", "types = {");
  }

  @Test
  void shortRecordsArePaddedOnRequest() throws Exception {
    String content = "a,b,c\n1,2,3\n4,5\n6\n7,,\n";
    List<String> rows = List.of("1|2|3", "4|5|null", "6|null|null", "7|null|null");
    sql.refuses(query(content, ""), "22P04", "line 3", "null_padding = true");
    assertThat(read(content, ", null_padding = true").rows).isEqualTo(rows);
    assertThat(read("1,a\n2,b,c\n", ", null_padding = true").rows)
        .containsExactly("1|a|null", "2|b|c");
    sql.run("CREATE TABLE t (a INT, b INT, c INT)");
    sql.refuses("COPY t FROM " + file(content), "22P04", "NULL_PADDING true");
    sql.run("COPY t FROM " + file(content) + " (NULL_PADDING)");
    assertThat(sql.rows("SELECT * FROM t")).isEqualTo(rows);
  }

  @Test
  void badRecordsAreSetAsideWithTheirLines() throws Exception {
    List<String> bad = List.of("1,\"a\"\"\nb\",x", "junk", "1,a,2,3", "1,\"a\"b,2", ",,x");
    StringBuilder content = new StringBuilder("id,note,n\n");
    List<String> rejects = new ArrayList<>();
    Random random = new Random(1);
    long sum = 0;
    for (int line = 2; line < 40_000; line++) {
      if (random.nextInt(500) == 0) {
        String record = bad.get(random.nextInt(bad.size()));
        rejects.add(line + "|" + record);
        content.append(record).append('\n');
        line += record.contains("\n") ? 1 : 0;
      } else {
        content.append(line).append(",\"say \"\"hi\"\"\",1\n");
        sum += line;
      }
    }
    String file = file(content.toString());
    String totals = "SELECT sum(id), count(*) - count(id), min(note), max(note) FROM ";
    String expected = sum + "|0|say \"hi\"|say \"hi\"";
    Read read = run(totals + "read_csv(" + file + ", types = {'n': 'INT'}, store_rejects = true)");
    assertThat(read.rows).containsExactly(expected);
    assertThat(read.warnings)
        .contains(rejects.size() + " bad records were left out", "reject_errors");
    assertThat(sql.rows("SELECT line, csv_line FROM reject_errors")).isEqualTo(rejects);

    sql.run("CREATE TABLE t (id INT, note VARCHAR, n INT)");
    assertThat(run("COPY t FROM " + file + " (IGNORE_ERRORS)").warnings)
        .contains(
            rejects.size() + " bad records",
            "on lines " + rejects.get(0).replaceFirst("(?s)\\|.*", ", "));
    assertThat(sql.rows(totals + "t")).containsExactly(expected);
    sql.run("COPY t FROM " + file("1,a,2\n2,b,x\n3,\"c") + " (STORE_REJECTS)");
    assertThat(sql.rows("SELECT line, column_name FROM reject_errors"))
        .containsExactly("2|n", "3|note");
  }

  @Test
  void whatConcernsTheWholeFileIsNotSetAside() throws Exception {
    sql.run("CREATE TABLE t (id INT, d DATE)");
    sql.refuses("COPY t FROM " + file("1,03/04/2021\n") + " (IGNORE_ERRORS)", "22007", "ambiguous");
    sql.refuses(
        "COPY t FROM " + file("1,\n2,\"\n3,\n4,\n") + " (IGNORE_ERRORS)", "22P04", "never closed");
  }
}
