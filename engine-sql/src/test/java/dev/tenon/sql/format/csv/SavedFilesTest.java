package dev.tenon.sql.format.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.collect.Lists;
import dev.tenon.jdbc.Sql;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** One table, saved in the ways that people save it. */
class SavedFilesTest {
  private static final String PLAIN =
      """
      id,full_name,amount,sold_on,zip
      1,Zoë,1234.50,2021-03-24,01234
      2,"Bo, Jr",-7.25,2021-04-03,99501
      3,,1000000.00,,00042
      """;
  private static final List<String> ROWS =
      List.of(
          "1|Zoë|1234.50|2021-03-24|01234",
          "2|Bo, Jr|-7.25|2021-04-03|99501",
          "3|null|1000000.00|null|00042");

  @TempDir Path directory;
  private Sql sql;

  @BeforeEach
  void open() throws SQLException {
    sql = Sql.open("mem:?memory_limit=4MB&threads=2");
  }

  @AfterEach
  void close() throws SQLException {
    sql.close();
  }

  private static String delimited(String delimiter) {
    return PLAIN.replace(",", delimiter).replace("Bo" + delimiter, "Bo,");
  }

  private static String dated(String first, String second) {
    return PLAIN.replace("2021-03-24", first).replace("2021-04-03", second);
  }

  private static String amounts(String file, String first, String second, String third) {
    return file.replace("1234.50", first).replace("-7.25", second).replace("1000000.00", third);
  }

  private static byte[] gzip(String... members) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (String member : members) {
      try (OutputStream out = new GZIPOutputStream(bytes)) {
        out.write(member.getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }

  static Stream<Arguments> forms() throws IOException {
    Map<String, Object> forms = new LinkedHashMap<>();
    forms.put("plain", PLAIN);
    forms.put("byte-order mark", "\uFEFF" + PLAIN);
    forms.put("UTF-16", ("\uFEFF" + delimited("\t")).getBytes("UTF-16LE"));
    forms.put("UTF-16, big-endian", PLAIN.getBytes("UTF-16"));
    forms.put("UTF-16 without a mark", PLAIN.getBytes("UTF-16LE"));
    forms.put("Windows-1252", PLAIN.getBytes("windows-1252"));
    forms.put("CRLF", PLAIN.replace("\n", "\r\n"));
    forms.put("CR", PLAIN.replace("\n", "\r"));
    forms.put("no last line end", PLAIN.strip());
    forms.put("semicolons", delimited(";"));
    forms.put("tabs", delimited("\t"));
    forms.put("bars", delimited("|"));
    forms.put("spaces after commas", delimited(", "));
    forms.put("closing delimiters", PLAIN.replace("\n", ",\n"));
    forms.put("Excel's hint", "sep=;\n" + delimited(";"));
    forms.put("title", "Sales, spring\n\n" + PLAIN);
    forms.put("title in a row of cells", "Amount,,,,\n" + PLAIN);
    forms.put("notes", "Exported by;Ana\nOn;2021-05-01\n" + delimited(";"));
    forms.put("empty rows", "\n" + PLAIN.replace("\n2", "\n\n  \n,,,,\n2") + ",,,,\n\n");
    forms.put(
        "header as words",
        PLAIN.replace("id,full_name,amount,sold_on", "ID , Full Name,AMOUNT,Sold On "));
    forms.put("thousands", amounts(PLAIN, "\"1,234.50\"", "-7.25", "\"1,000,000.00\""));
    forms.put("decimal commas", amounts(delimited(";"), "1234,50", "-7,25", "1000000,00"));
    forms.put("quoted decimal commas", amounts(PLAIN, "\"1234,50\"", "\"-7,25\"", "1000000"));
    forms.put("points for thousands", amounts(delimited(";"), "1.234,5", "-7,25", "1.000.000"));
    forms.put(
        "spaces for thousands", amounts(delimited(";"), "1\u00a0234,5", "\u22127,25", "1 000 000"));
    forms.put("day first", dated("24/03/2021", "03/04/2021"));
    forms.put("month first", dated("3/24/2021", "4/3/2021"));
    forms.put("dotted dates", dated("24.03.2021", "3.4.2021"));
    forms.put("year first", dated("2021/03/24", "2021/4/3"));
    forms.put("month names", dated("24-Mar-2021", "\"April 3rd, 2021\""));
    forms.put("gzip", gzip(PLAIN.substring(0, 50), PLAIN.substring(50)));
    return forms.entrySet().stream().map(form -> Arguments.of(form.getKey(), form.getValue()));
  }

  private String file(Object content) throws IOException {
    byte[] bytes = content instanceof String text ? text.getBytes(UTF_8) : (byte[]) content;
    return "'" + Files.write(directory.resolve("in.csv"), bytes) + "'";
  }

  private List<String> read(Object content, String options) throws Exception {
    return sql.rows("SELECT * FROM read_csv(" + file(content) + options + ")");
  }

  private List<String> copy(String columns, Object content, String options) throws Exception {
    sql.run(
        "DROP TABLE IF EXISTS t",
        "CREATE TABLE t (" + columns + ")",
        "COPY t FROM " + file(content) + options);
    return sql.rows("SELECT * FROM t");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("forms")
  void everyFormGivesTheSameRows(String form, Object content) throws Exception {
    assertThat(
            copy(
                "id INT, full_name VARCHAR, amount DECIMAL(12,2), sold_on DATE, zip VARCHAR",
                content,
                ""))
        .isEqualTo(ROWS);
    assertThat(
            sql.rows(
                "SELECT id, full_name, amount, sold_on, zip FROM read_csv(" + file(content) + ")"))
        .isEqualTo(ROWS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1;-2 | BIGINT
          007;1 | VARCHAR
          +4915112345678;+4915112345679 | VARCHAR
          555 123 456;555 123 457 | VARCHAR
          9223372036854775807;1 | BIGINT
          9223372036854775808;1 | DECIMAL
          123456789012345678901234567890123456789;1 | VARCHAR
          0.1;12345678901234567890.123456789 | DECIMAL
          1e+20;0.1;NaN | DOUBLE
          12E3;15 | VARCHAR
          1e+20;12345678901234567891 | VARCHAR
          true;false | BOOLEAN
          10:15:00;23:59:59.5 | TIME
          2021-02-28 10:00:00+02;2021-03-01 00:00:00 | VARCHAR
          2021-02-28;2021-02-30 | VARCHAR
          13/01/2021;01/13/2021 | VARCHAR
          03/04/21;05/06/21 | VARCHAR
          2021-02-28 10:00:00.25;2021-03-01 00:00:00 | TIMESTAMP
          2021-02-28 10:00:00.123456789;2021-03-01 00:00:00 | VARCHAR
          """)
  void inferredTypesKeepEveryValue(String values, String type) throws Exception {
    String from = " FROM read_csv(" + file("v\n" + values.replace(';', '\n')) + ")";
    sql.run("CREATE TABLE t AS SELECT *" + from);
    assertThat(sql.rows("SELECT data_type FROM information_schema.columns WHERE table_name = 't'"))
        .containsExactly(type);
    List<String> found = sql.rows("SELECT CAST(v AS VARCHAR)" + from);
    assertThat(Lists.transform(found, text -> text.replaceFirst("(?<=\\.\\d)0+$", "")))
        .containsExactly(values.split(";"));
  }

  @Test
  void aValueFarDownDecidesTheTypeAndTheReading() throws Exception {
    String many = "n;d;x;s\n" + "1;03/04/2021;1.234;a\n".repeat(15_000);
    byte[] content = (many + "0.5;03/25/2021;0,5;é\n").getBytes("windows-1252");
    String summary = "SELECT sum(n), max(d), sum(x), max(s) FROM ";
    assertThat(sql.rows(summary + "read_csv(" + file(content) + ")"))
        .containsExactly("15000.5|2021-03-25|18510000.5|é");
    copy("n DECIMAL(9,1), d DATE, x DECIMAL(9,1), s VARCHAR", content, "");
    assertThat(sql.rows(summary + "t")).containsExactly("15000.5|2021-03-25|18510000.5|é");
    sql.refuses(
        "SELECT * FROM read_csv(" + file(many + "1;2\n") + ")", "22P04", "line 15002, column x");
  }

  @Test
  void whatIsAmbiguousIsRefusedWithTheOptionThatSettlesIt() throws Exception {
    String dates = "id,d\n1,03/03/2021\n2,03/04/2021\n";
    sql.run("CREATE TABLE d (id INT, d DATE)", "CREATE TABLE n (id INT, x DECIMAL(9,3))");
    sql.refuses(
        "COPY d FROM " + file(dates),
        "22007",
        "line 3, column d: '03/04/2021'",
        "DATE_ORDER 'dmy'");
    sql.refuses(
        "SELECT * FROM read_csv(" + file(dates) + ")",
        "22007",
        "line 3, column d: '03/04/2021'",
        "date_order = 'mdy'");
    assertThat(read(dates, ", date_order = 'mdy'")).containsExactly("1|2021-03-03", "2|2021-03-04");
    assertThat(copy("id INT, d TIMESTAMP", "1,03/04/21 1:05 PM\n", " (DATE_ORDER 'dmy')"))
        .containsExactly("1|2021-04-03 13:05:00");
    sql.refuses("COPY d FROM " + file("1,03/04/21\n"), "22007", "DATE_ORDER");
    sql.refuses(
        "COPY d FROM " + file("1,13/04/2021\n2,04/13/2021\n"), "22007", "line 2", "day first");

    String numbers = "id;x\n1;1.234\n";
    sql.refuses("COPY n FROM " + file(numbers), "22P02", "'1.234'", "DECIMAL_SEPARATOR ','");
    sql.refuses(
        "SELECT * FROM read_csv(" + file("id\tx\n1\t1,234\n") + ")",
        "22P02",
        "'1,234'",
        "decimal_separator");
    assertThat(read(numbers, ", decimal_separator = ','")).containsExactly("1|1234");
    assertThat(read("id,x,y\n1,1.234,\"1,234\"\n", "")).containsExactly("1|1.234|1234");
    sql.refuses("COPY n FROM " + file("1.000,1\n"), "22P02", "'1.000' is not an INTEGER");
    sql.refuses(
        "SELECT * FROM read_csv(" + file("a,b;c\nd,e;f\n") + ")", "22P04", "delimiter = ';'");

    byte[] russian = "id,name\n1,Привет\n".getBytes("windows-1251");
    sql.refuses(
        "SELECT * FROM read_csv(" + file(russian) + ")",
        "22021",
        "line 2, column name",
        "ENCODING");
    assertThat(read(russian, ", encoding = 'windows-1251'")).containsExactly("1|Привет");
    sql.refuses("COPY n FROM " + file(Arrays.copyOf(gzip(PLAIN), 40)), "58030", "cut short");
    assertThat(sql.rows("SELECT * FROM d UNION ALL SELECT id, NULL FROM n")).isEmpty();
  }

  @Test
  void headersPairFieldsWithColumns() throws Exception {
    assertThat(copy("a INT, b INT", "B,A\n1,2\n", "")).containsExactly("2|1");
    assertThat(copy("a INT, b INT", "b,x,a\n1,2,3\n", "")).containsExactly("3|1");
    assertThat(copy("a INT, b INT", "b\n1\n", "")).containsExactly("null|1");
    assertThat(copy("a INT, b INT", "x,y\n1,2\n", " (HEADER true)")).containsExactly("1|2");
    assertThat(copy("a INT, b INT", "1|2|\n3|4|\n", "")).containsExactly("1|2", "3|4");
    sql.refuses("COPY t FROM " + file("x,a\n1,2\n"), "22P04", "lacks b", "'x'");
    sql.refuses(
        "COPY t FROM " + file("one,two\n1,2\n"), "22P02", "line 1, column a", "HEADER true");
    assertThat(read("1,x\n2,y\n", "")).containsExactly("1|x", "2|y");
    assertThat(read("a,b\nx,y\n\nu,v\n", "")).containsExactly("x|y", "u|v");
    assertThat(read("price\n12,5\n3,25\n", "")).containsExactly("12.50", "3.25");
    assertThat(sql.rows("SELECT column1, a, a_2 FROM read_csv(" + file(",a,A\nx,y,z\n") + ")"))
        .containsExactly("x|y|z");
  }

  @Test
  void aQuotedEmptyFieldIsNotNull() throws Exception {
    assertThat(read("a,b\n\"\",1\n,\"\"\n", "")).containsExactly("|1", "null|");
    assertThat(copy("a VARCHAR, b INT", "\"\",1\n,2\n", "")).containsExactly("|1", "null|2");
    sql.refuses("COPY t FROM " + file("x,\"\"\n"), "22P02", "column b", "FORCE_NULL");
  }

  @Test
  void aQuerySeesTheFileAsItIsNow() throws Exception {
    assertThat(read("a\n1\n", "")).containsExactly("1");
    assertThat(read("a\nx\n", "")).containsExactly("x");
  }

  @Test
  void anyBytesAreReadOrRefusedWithAReason() throws Exception {
    List<String> pieces =
        List.of(
            "a",
            "b",
            "1",
            "0",
            "234",
            ",",
            ",",
            ";",
            "\t",
            "|",
            ".",
            "-",
            "/",
            ":",
            "e",
            " ",
            "\"",
            "\n",
            "\n",
            "\r",
            "é",
            "\0",
            "2021",
            "03/04/2021",
            "sep=");
    Random random = new Random(Long.getLong("seed", 1));
    sql.run("CREATE TABLE t (a DECIMAL(9,2), b DATE)");
    for (int round = 0; round < Integer.getInteger("rounds", 100); round++) {
      String content =
          random
              .ints(random.nextInt(25), 0, pieces.size())
              .mapToObj(pieces::get)
              .collect(Collectors.joining());
      String file = file(content.getBytes(random.nextBoolean() ? "UTF-8" : "windows-1252"));
      for (String statement :
          List.of("COPY t FROM " + file, "SELECT * FROM read_csv(" + file + ")")) {
        if (catchThrowable(() -> sql.run(statement)) instanceof SQLException refusal) {
          assertThat(refusal.getSQLState()).as("%s: %s", content, refusal).startsWith("22");
          assertThat(refusal.getMessage())
              .as(content)
              .contains("in.csv, line ")
              .doesNotContainPattern("is not a (BIGINT|DECIMAL.(18|38)|DOUBLE)");
        }
      }
    }
  }
}
