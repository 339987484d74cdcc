package dev.tenon.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.StringReader;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import javax.sql.rowset.serial.SerialBlob;
import javax.sql.rowset.serial.SerialClob;
import org.junit.jupiter.api.Test;

class LargeObjectsTest {
  @Test
  void readsGiveAsMuchAsThereIs() throws SQLException {
    try (Sql sql = Sql.open("mem:")) {
      ResultSet row =
          sql.connection().createStatement().executeQuery("SELECT '', x'', 'aaab', x'01010102'");
      row.next();
      assertThat(row.getClob(1).getSubString(1, 0)).isEmpty();
      assertThat(row.getClob(1).getSubString(1, 10)).isEmpty();
      assertThat(row.getBlob(2).getBytes(1, 0)).isEmpty();
      assertThat(row.getBlob(2).getBinaryStream(1, 0)).isEmpty();
      Clob text = row.getNClob(3);
      Blob bytes = row.getObject(4, Blob.class);
      assertThat(text.getSubString(3, Integer.MAX_VALUE)).isEqualTo("ab");
      assertThat(text.getSubString(5, 1)).isEmpty();
      assertThat(text.getAsciiStream()).hasContent("aaab");
      assertThat(text.position("aab", 1)).isEqualTo(2);
      assertThat(text.position(new SerialClob(new char[] {'a'}), 4)).isEqualTo(-1);
      assertThat(bytes.getBytes(3, 100)).containsExactly(1, 2);
      assertThat(bytes.getBinaryStream(4, 1)).hasBinaryContent(new byte[] {2});
      assertThat(bytes.position(new SerialBlob(new byte[] {1, 1, 2}), 1)).isEqualTo(2);
      assertThatThrownBy(() -> bytes.getBytes(0, 1)).hasMessageContaining("start at 1");
      assertThatThrownBy(() -> text.getCharacterStream(2, 4)).hasMessageContaining("length is 4");
    }
  }

  @Test
  void setObjectTakesStreamsAndLargeObjects() throws SQLException {
    byte[] bytes = {1, 2, 3};
    try (Sql sql = Sql.open("mem:")) {
      sql.run("CREATE TABLE t (s VARCHAR, b VARBINARY)");
      PreparedStatement insert = sql.connection().prepareStatement("INSERT INTO t VALUES (?, ?)");
      insert.setObject(1, new SerialClob("clob".toCharArray()), Types.CLOB);
      insert.setObject(2, new SerialBlob(bytes));
      insert.addBatch();
      insert.setObject(1, new StringReader("reader"));
      insert.setObject(2, new ByteArrayInputStream(bytes), Types.BLOB);
      insert.addBatch();
      insert.setObject(1, new StringReader("reader"), Types.LONGVARCHAR, 4);
      insert.setObject(2, new ByteArrayInputStream(bytes), Types.VARBINARY, 1);
      insert.addBatch();
      insert.executeBatch();
      assertThat(sql.rows("SELECT * FROM t"))
          .containsExactly("clob|\\x010203", "reader|\\x010203", "read|\\x01");
    }
  }
}
