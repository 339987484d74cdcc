package dev.tenon.jdbc.internal;

import com.google.common.primitives.Bytes;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.sql.Blob;
import java.sql.SQLException;
import javax.sql.rowset.serial.SerialBlob;
import javax.sql.rowset.serial.SerialException;

/**
 * A copy of a binary value. It reads as {@link Blob} says where the JDK's class does not: at the
 * end, past the end, and in a search after a partial match.
 */
final class ValueBlob extends SerialBlob {
  private static final long serialVersionUID = 1L;

  ValueBlob(byte[] bytes) throws SQLException {
    super(bytes);
  }

  @Override
  public byte[] getBytes(long position, int length) throws SerialException {
    int count = LobRanges.available(position, length, length());
    return count == 0 ? new byte[0] : super.getBytes(position, count);
  }

  @Override
  public InputStream getBinaryStream(long position, long length) throws SQLException {
    return new ByteArrayInputStream(
        getBytes(position, LobRanges.exact(position, length, length())));
  }

  @Override
  public long position(byte[] pattern, long start) throws SQLException {
    int found = Bytes.indexOf(getBytes(start, Integer.MAX_VALUE), pattern);
    return found < 0 ? -1 : start + found;
  }

  @Override
  public long position(Blob pattern, long start) throws SQLException {
    return position(
        pattern.length() == 0 ? new byte[0] : pattern.getBytes(1, (int) pattern.length()), start);
  }
}
