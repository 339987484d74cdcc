package dev.tenon.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.StringReader;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Time;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Generated keys, and what the metadata says of keys. */
class KeysTest {
  private Sql sql;

  @BeforeEach
  void create() throws SQLException {
    sql = Sql.open("mem:");
    sql.run(
        "CREATE TABLE shelf (room INT, place INT, PRIMARY KEY (room, place))",
        "CREATE TABLE book (title VARCHAR DEFAULT 'none' CHECK (title <> ''), id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, r INT, p INT,"
            + " CONSTRAINT shelved FOREIGN KEY (r, p) REFERENCES shelf ON DELETE CASCADE)",
        "CREATE INDEX by_title ON book (title)");
  }

  @AfterEach
  void close() throws SQLException {
    sql.close();
  }

  private static List<String> fields(ResultSet rows, String labels) throws SQLException {
    List<String> found = new ArrayList<>();
    while (rows.next()) {
      StringJoiner row = new StringJoiner(" ");
      for (String label : labels.split(" ")) {
        row.add(rows.getString(label));
      }
      found.add(row.toString());
    }
    return found;
  }

  @Test
  void keysComeBackFromStatementsAndBatches() throws SQLException {
    try (Statement statement = sql.connection().createStatement()) {
      assertThat(
              statement.executeUpdate(
                  "INSERT INTO book (title) VALUES ('a'), ('b') -- two\n;",
                  Statement.RETURN_GENERATED_KEYS))
          .isEqualTo(2);
      assertThat(Sql.rows(statement.getGeneratedKeys())).containsExactly("1", "2");
      assertThat(statement.execute("INSERT INTO book DEFAULT VALUES", new String[] {"ID", "title"}))
          .isFalse();
      assertThat(Sql.rows(statement.getGeneratedKeys())).containsExactly("3|none");
      statement.executeLargeUpdate("DELETE FROM book WHERE id = 1", new int[] {1});
      assertThat(Sql.rows(statement.getGeneratedKeys())).containsExactly("a");
      statement.executeUpdate("INSERT INTO book DEFAULT VALUES");
      assertThat(Sql.rows(statement.getGeneratedKeys())).isEmpty();
      Sql.assertFails(
          () -> statement.execute("INSERT INTO book DEFAULT VALUES", new String[] {"nope"}),
          "42703");
    }
    try (PreparedStatement insert =
        sql.connection()
            .prepareStatement(
                "INSERT INTO book (title) VALUES (?)", Statement.RETURN_GENERATED_KEYS)) {
      for (String title : List.of("c", "d")) {
        insert.setString(1, title);
        insert.addBatch();
      }
      assertThat(insert.executeBatch()).containsExactly(1, 1);
      assertThat(Sql.rows(insert.getGeneratedKeys())).containsExactly("5", "6");
    }
  }

  @Test
  void metadataListsKeysIndexesAndDefaults() throws SQLException {
    DatabaseMetaData meta = sql.connection().getMetaData();
    assertThat(fields(meta.getPrimaryKeys(null, null, "shelf"), "COLUMN_NAME KEY_SEQ"))
        .containsExactly("place 2", "room 1");
    for (ResultSet keys :
        List.of(
            meta.getImportedKeys(null, "public", "book"),
            meta.getExportedKeys(null, null, "shelf"))) {
      assertThat(fields(keys, "FK_NAME FKCOLUMN_NAME PKCOLUMN_NAME DELETE_RULE"))
          .containsExactly("shelved r room 0", "shelved p place 0");
    }
    assertThat(
            fields(
                meta.getIndexInfo(null, null, "book", false, true),
                "INDEX_NAME NON_UNIQUE COLUMN_NAME"))
        .containsExactly("book_pkey false id", "by_title true title");
    assertThat(
            fields(
                meta.getColumns(null, null, "book", "%i%"),
                "COLUMN_NAME COLUMN_DEF IS_AUTOINCREMENT"))
        .containsExactly("title 'none' NO", "id null YES");
  }

  @Test
  void informationSchemaListsConstraints() throws SQLException {
    assertThat(
            sql.rows(
                "SELECT constraint_type FROM information_schema.table_constraints WHERE table_name = 'book'"))
        .containsExactlyInAnyOrder("PRIMARY KEY", "FOREIGN KEY", "CHECK");
    assertThat(
            sql.rows(
                "SELECT c.column_name, p.column_name, delete_rule FROM information_schema.referential_constraints r"
                    + " JOIN information_schema.key_column_usage c ON c.constraint_name = r.constraint_name"
                    + " JOIN information_schema.key_column_usage p ON p.constraint_name = r.unique_constraint_name"
                    + " AND p.ordinal_position = c.position_in_unique_constraint"))
        .containsExactlyInAnyOrder("r|room|CASCADE", "p|place|CASCADE");
    assertThat(sql.rows("SELECT check_clause FROM information_schema.check_constraints"))
        .containsExactly("title <> ''");
  }

  @Test
  void bytesTimesAndStreamsGoInAndComeOut() throws Exception {
    sql.run("CREATE TABLE t (b VARBINARY, s VARCHAR, at TIME)");
    try (PreparedStatement insert =
        sql.connection().prepareStatement("INSERT INTO t VALUES (?, ?, ?) RETURNING *")) {
      insert.setBinaryStream(1, new ByteArrayInputStream(new byte[] {0, -1, 9}), 2);
      insert.setCharacterStream(2, new StringReader("héllo there"), 5);
      insert.setTime(3, Time.valueOf("10:15:00"));
      ResultSet row = insert.executeQuery();
      row.next();
      assertThat(row.getBlob("b").getBinaryStream()).hasBinaryContent(new byte[] {0, -1});
      assertThat(row.getClob("S").getSubString(1, 5))
          .isEqualTo(row.getString(2))
          .isEqualTo("héllo");
      assertThat(row.getObject(3, LocalTime.class)).isEqualTo(LocalTime.of(10, 15));
    }
  }

  @Test
  void severalColumnsAreSetFromParameters() throws SQLException {
    try (Sql sql = Sql.open("mem:")) {
      sql.run(
          "CREATE TABLE pair (k INTEGER PRIMARY KEY, a BIGINT, b VARCHAR)",
          "INSERT INTO pair VALUES (1, 0, '')");
      for (String values : List.of("(a + ?, ?)", "(SELECT a + ?, ?)")) {
        PreparedStatement update =
            sql.connection()
                .prepareStatement(
                    "UPDATE pair SET (a, b) = " + values + " WHERE k = ?", new String[] {"a", "b"});
        update.setLong(1, 5);
        update.setString(2, values);
        update.setInt(3, 1);
        assertThat(update.executeUpdate()).isOne();
        assertThat(Sql.rows(update.getGeneratedKeys()))
            .isEqualTo(sql.rows("SELECT a, b FROM pair"));
      }
      assertThat(sql.rows("SELECT a, b FROM pair")).containsExactly("10|(SELECT a + ?, ?)");
    }
  }

  @Test
  void withoutAnIdentityTheKeysAreThePrimaryKeyOrThoseAskedFor() throws SQLException {
    try (Sql sql = Sql.open("mem:");
        Statement statement = sql.connection().createStatement()) {
      sql.run("CREATE TABLE pair (a INTEGER, b INTEGER, c INTEGER, PRIMARY KEY (b, a))");
      statement.executeUpdate("INSERT INTO pair VALUES (1, 2, 3)", Statement.RETURN_GENERATED_KEYS);
      assertThat(Sql.rows(statement.getGeneratedKeys())).containsExactly("2|1");
      statement.execute("UPDATE pair SET c = 4", new int[] {3, 1});
      assertThat(Sql.rows(statement.getGeneratedKeys())).containsExactly("4|1");
      Sql.assertFails(() -> statement.execute("DELETE FROM pair", new int[] {4}), "07009");
      assertThat(statement.executeUpdate("DELETE FROM pair", Statement.RETURN_GENERATED_KEYS))
          .isOne();
      assertThat(Sql.rows(statement.getGeneratedKeys())).isEmpty();
    }
  }
}
