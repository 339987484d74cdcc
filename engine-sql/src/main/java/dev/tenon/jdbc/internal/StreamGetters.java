package dev.tenon.jdbc.internal;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.NClob;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Values as streams and large objects, each over a copy that is already in memory. */
abstract class StreamGetters extends GettersByLabel {
  @Override
  public byte @Nullable [] getBytes(int position) throws SQLException {
    return getObject(position, byte[].class);
  }

  @Override
  public @Nullable InputStream getBinaryStream(int position) throws SQLException {
    byte[] bytes = getBytes(position);
    return bytes == null ? null : new ByteArrayInputStream(bytes);
  }

  @Override
  public @Nullable InputStream getAsciiStream(int position) throws SQLException {
    String text = getString(position);
    return text == null ? null : new ByteArrayInputStream(text.getBytes(StandardCharsets.US_ASCII));
  }

  @Override
  public @Nullable Reader getCharacterStream(int position) throws SQLException {
    String text = getString(position);
    return text == null ? null : new StringReader(text);
  }

  @Override
  public @Nullable Reader getNCharacterStream(int position) throws SQLException {
    return getCharacterStream(position);
  }

  @Override
  public @Nullable Blob getBlob(int position) throws SQLException {
    return getObject(position, Blob.class);
  }

  @Override
  public @Nullable Clob getClob(int position) throws SQLException {
    return getObject(position, Clob.class);
  }

  @Override
  public @Nullable NClob getNClob(int position) throws SQLException {
    return getObject(position, NClob.class);
  }
}
