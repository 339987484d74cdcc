package dev.tenon.jdbc;

import com.google.common.primitives.Ints;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.jdbc.internal.SqlErrors;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.NClob;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Parameters that come as streams or large objects. Each is read whole when it is set. */
abstract class StreamParameters extends UnsupportedPreparedMethods {
  static final long WHOLE = Long.MAX_VALUE;

  StreamParameters(TenonConnection connection) {
    super(connection);
  }

  /** Sets a parameter, and returns true, if its value is a stream or a large object. */
  final boolean setIfStream(int position, @Nullable Object value, long length) throws SQLException {
    if (value instanceof Reader reader) {
      setText(position, reader, length);
    } else if (value instanceof InputStream stream) {
      setBinary(position, stream, length);
    } else if (value instanceof Clob clob) {
      setClob(position, clob);
    } else if (value instanceof Blob blob) {
      setBlob(position, blob);
    } else {
      return false;
    }
    return true;
  }

  private void setText(int position, @Nullable Reader reader, long length) throws SQLException {
    SqlErrors.checkNotNegative("the length", length);
    StringBuilder text = new StringBuilder();
    char[] buffer = new char[1 << 13];
    try {
      for (int count;
          reader != null
              && text.length() < length
              && (count =
                      reader.read(buffer, 0, (int) Math.min(buffer.length, length - text.length())))
                  >= 0; ) {
        text.append(buffer, 0, count);
      }
    } catch (IOException failure) {
      throw unreadable(position, failure);
    }
    setObject(position, reader == null ? null : text.toString());
  }

  private void setBinary(int position, @Nullable InputStream stream, long length)
      throws SQLException {
    SqlErrors.checkNotNegative("the length", length);
    try {
      setObject(position, stream == null ? null : stream.readNBytes(Ints.saturatedCast(length)));
    } catch (IOException failure) {
      throw unreadable(position, failure);
    }
  }

  private static SQLException unreadable(int position, IOException failure) {
    return SqlErrors.of(
        new TenonException(
            SqlState.IO_ERROR,
            "cannot read parameter " + position + ": " + failure.getMessage(),
            failure));
  }

  private static @Nullable Reader ascii(@Nullable InputStream stream) {
    return stream == null
        ? null
        : new InputStreamReader(stream, StandardCharsets.US_ASCII.newDecoder());
  }

  @Override
  public final void setAsciiStream(int position, @Nullable InputStream value, int length)
      throws SQLException {
    setText(position, ascii(value), length);
  }

  @Override
  public final void setAsciiStream(int position, @Nullable InputStream value, long length)
      throws SQLException {
    setText(position, ascii(value), length);
  }

  @Override
  public final void setAsciiStream(int position, @Nullable InputStream value) throws SQLException {
    setText(position, ascii(value), WHOLE);
  }

  @Override
  public final void setBinaryStream(int position, @Nullable InputStream value, int length)
      throws SQLException {
    setBinary(position, value, length);
  }

  @Override
  public final void setBinaryStream(int position, @Nullable InputStream value, long length)
      throws SQLException {
    setBinary(position, value, length);
  }

  @Override
  public final void setBinaryStream(int position, @Nullable InputStream value) throws SQLException {
    setBinary(position, value, WHOLE);
  }

  @Override
  public final void setBlob(int position, @Nullable InputStream value, long length)
      throws SQLException {
    setBinary(position, value, length);
  }

  @Override
  public final void setBlob(int position, @Nullable InputStream value) throws SQLException {
    setBinary(position, value, WHOLE);
  }

  @Override
  public final void setCharacterStream(int position, @Nullable Reader value, int length)
      throws SQLException {
    setText(position, value, length);
  }

  @Override
  public final void setCharacterStream(int position, @Nullable Reader value, long length)
      throws SQLException {
    setText(position, value, length);
  }

  @Override
  public final void setCharacterStream(int position, @Nullable Reader value) throws SQLException {
    setText(position, value, WHOLE);
  }

  @Override
  public final void setNCharacterStream(int position, @Nullable Reader value, long length)
      throws SQLException {
    setText(position, value, length);
  }

  @Override
  public final void setNCharacterStream(int position, @Nullable Reader value) throws SQLException {
    setText(position, value, WHOLE);
  }

  @Override
  public final void setClob(int position, @Nullable Reader value, long length) throws SQLException {
    setText(position, value, length);
  }

  @Override
  public final void setClob(int position, @Nullable Reader value) throws SQLException {
    setText(position, value, WHOLE);
  }

  @Override
  public final void setNClob(int position, @Nullable Reader value, long length)
      throws SQLException {
    setText(position, value, length);
  }

  @Override
  public final void setNClob(int position, @Nullable Reader value) throws SQLException {
    setText(position, value, WHOLE);
  }

  @Override
  public final void setBlob(int position, @Nullable Blob value) throws SQLException {
    setBinary(position, value == null ? null : value.getBinaryStream(), WHOLE);
  }

  @Override
  public final void setClob(int position, @Nullable Clob value) throws SQLException {
    setText(position, value == null ? null : value.getCharacterStream(), WHOLE);
  }

  @Override
  public final void setNClob(int position, @Nullable NClob value) throws SQLException {
    setText(position, value == null ? null : value.getCharacterStream(), WHOLE);
  }
}
