package dev.tenon.shell;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.tenon.core.error.SqlState;
import dev.tenon.jdbc.internal.Watched;
import dev.tenon.sql.parser.SqlText;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * {@code COPY table FROM stdin}, whose rows follow it in a script, up to a line of {@code \.}. They
 * are in PostgreSQL's text format, or in CSV if the statement has options. All load, or none.
 */
final class InlineCopy {
  private static final Pattern STATEMENT =
      Pattern.compile("(?is)COPY\\s+(.*?\\S)\\s*\\bFROM\\s+STDIN\\b\\s*(.*?)\\s*");
  private static final Pattern TEXT_FORMAT =
      Pattern.compile("(?i)((WITH\\s*)?\\(\\s*FORMAT\\s+'?text'?\\s*\\))?");
  private static final Pattern ESCAPE =
      Pattern.compile("(?s)(?:\\\\(?:[0-7]{1,3}|x\\p{XDigit}{1,2}))++|\\\\(.)");
  private static final int BATCH_CHARACTERS = 4 << 20;
  private static final int BATCH_ROWS = 100_000;

  private final Connection connection;
  private final ScriptRunner runner;
  private final InputStream input;
  private final String script;
  private int lines;

  InlineCopy(Connection connection, ScriptRunner runner, InputStream input, String script) {
    this.connection = connection;
    this.runner = runner;
    this.input = input;
    this.script = script;
  }

  static boolean is(String sql) {
    return STATEMENT.matcher(sql).matches();
  }

  /** How many lines of the script it has taken. */
  int lines() {
    return lines;
  }

  void run(String sql) throws SQLException, IOException {
    Matcher parts = STATEMENT.matcher(sql);
    checkArgument(parts.matches());
    if (TEXT_FORMAT.matcher(parts.group(2)).matches()) {
      loadText(parts.group(1));
    } else {
      loadCsv(parts.group(1), parts.group(2));
    }
  }

  /** The next line with its line break, or null after the last. */
  private @Nullable String next() throws SQLException, IOException {
    runner.checkCancelled();
    String line = ScriptRunner.readLine(input, script);
    if (line == null) {
      throw malformed(
          "the rows of COPY FROM stdin must follow it in a script, and end with a line of \\.");
    }
    lines++;
    return withoutBreak(line).equals("\\.") ? null : line;
  }

  private static String withoutBreak(String line) {
    return CharMatcher.anyOf("\r\n").trimTrailingFrom(line);
  }

  private static SQLException malformed(String reason) {
    return new SQLException(reason, SqlState.BAD_COPY_FORMAT.code());
  }

  private void loadCsv(String target, String options) throws SQLException, IOException {
    Path file = Files.createTempFile("tenon-stdin-", ".csv");
    try {
      try (Writer out = Files.newBufferedWriter(file)) {
        for (String line; (line = next()) != null; ) {
          out.write(line);
        }
      }
      runner.execute("COPY " + target + " FROM " + SqlText.string(file.toString()) + " " + options);
    } finally {
      Files.delete(file);
    }
  }

  private void loadText(String target) throws SQLException, IOException {
    boolean ownTransaction = !Watched.isInTransaction(connection);
    try (Statement control = connection.createStatement()) {
      control.execute(ownTransaction ? "BEGIN" : "SAVEPOINT \"copy from stdin\"");
      try {
        insertAll(target);
      } catch (SQLException | IOException failure) {
        control.execute(ownTransaction ? "ROLLBACK" : "ROLLBACK TO \"copy from stdin\"");
        throw failure;
      }
      control.execute(ownTransaction ? "COMMIT" : "RELEASE \"copy from stdin\"");
    }
  }

  private void insertAll(String target) throws SQLException, IOException {
    String line = next();
    if (line == null) {
      return;
    }
    int width = fields(line).size();
    try (PreparedStatement insert = prepare(target, width)) {
      int rows = 0;
      long characters = 0;
      while (line != null) {
        List<String> fields = fields(line);
        if (fields.size() != width) {
          throw malformed(
              "row " + lines + " of the COPY has " + fields.size() + " fields, and needs " + width);
        }
        for (int field = 0; field < width; field++) {
          insert.setString(field + 1, value(fields.get(field)));
        }
        insert.addBatch();
        characters += line.length();
        line = next();
        if (++rows == BATCH_ROWS || characters > BATCH_CHARACTERS || line == null) {
          insert.executeLargeBatch();
          runner.warn(insert.getWarnings());
          rows = 0;
          characters = 0;
        }
      }
    }
  }

  private static List<String> fields(String line) {
    return Splitter.on('\t').splitToList(withoutBreak(line));
  }

  /** Text for an instant is cast, since a batch can then be evaluated as vectors. */
  private PreparedStatement prepare(String target, int width) throws SQLException {
    String start = "INSERT INTO " + target + " OVERRIDING SYSTEM VALUE VALUES (";
    List<String> values = new ArrayList<>(Collections.nCopies(width, "?"));
    try (PreparedStatement plain =
        connection.prepareStatement(start + String.join(", ", values) + ")")) {
      for (int at = 0; at < width; at++) {
        if (plain.getParameterMetaData().getParameterType(at + 1)
            == java.sql.Types.TIMESTAMP_WITH_TIMEZONE) {
          values.set(at, "CAST(CAST(? AS VARCHAR) AS TIMESTAMPTZ)");
        }
      }
    }
    return connection.prepareStatement(start + String.join(", ", values) + ")");
  }

  private @Nullable String value(String field) throws SQLException {
    if (field.indexOf('\\') < 0) {
      return field;
    } else if (field.equals("\\N")) {
      return null;
    }
    StringBuilder text = new StringBuilder();
    Matcher escape = ESCAPE.matcher(field);
    while (escape.find()) {
      String character = escape.group(1);
      int control = character == null ? -1 : "bfnrtv".indexOf(character);
      escape.appendReplacement(text, "");
      text.append(
          character == null
              ? bytes(escape.group())
              : control < 0 ? character : "\b\f\n\r\t\013".substring(control, control + 1));
    }
    return escape.appendTail(text).toString();
  }

  /** Reads octal and hexadecimal escapes, which stand for the bytes of UTF-8. */
  private String bytes(String escapes) throws SQLException {
    ByteBuffer bytes = ByteBuffer.allocate(escapes.length());
    for (String digits : Splitter.on('\\').omitEmptyStrings().split(escapes)) {
      bytes.put(
          (byte)
              (digits.startsWith("x")
                  ? Integer.parseInt(digits.substring(1), 16)
                  : Integer.parseInt(digits, 8)));
    }
    try {
      return UTF_8.newDecoder().decode(bytes.flip()).toString();
    } catch (CharacterCodingException notText) {
      throw malformed("row " + lines + " of the COPY has escapes that are not valid UTF-8");
    }
  }
}
