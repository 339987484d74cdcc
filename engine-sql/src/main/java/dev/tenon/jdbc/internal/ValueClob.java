package dev.tenon.jdbc.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.sql.Clob;
import java.sql.NClob;
import java.sql.SQLException;
import javax.sql.rowset.serial.SerialClob;
import javax.sql.rowset.serial.SerialException;

/** A copy of a text value, which reads as {@link Clob} says where the JDK's class does not. */
final class ValueClob extends SerialClob implements NClob {
  private static final long serialVersionUID = 1L;

  ValueClob(String text) throws SQLException {
    super(text.toCharArray());
  }

  @Override
  public String getSubString(long position, int length) throws SerialException {
    int count = LobRanges.available(position, length, length());
    return count == 0 ? "" : super.getSubString(position, count);
  }

  @Override
  public Reader getCharacterStream(long position, long length) throws SQLException {
    return new StringReader(getSubString(position, LobRanges.exact(position, length, length())));
  }

  @Override
  public InputStream getAsciiStream() throws SQLException {
    return new ByteArrayInputStream(getSubString(1, Integer.MAX_VALUE).getBytes(US_ASCII));
  }

  @Override
  public long position(String pattern, long start) throws SQLException {
    int found = getSubString(start, Integer.MAX_VALUE).indexOf(pattern);
    return found < 0 ? -1 : start + found;
  }

  @Override
  public long position(Clob pattern, long start) throws SQLException {
    return position(
        pattern.length() == 0 ? "" : pattern.getSubString(1, (int) pattern.length()), start);
  }
}
