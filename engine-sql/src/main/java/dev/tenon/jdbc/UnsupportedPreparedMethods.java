package dev.tenon.jdbc;

import dev.tenon.jdbc.internal.SqlErrors;
import java.io.InputStream;
import java.net.URL;
import java.sql.PreparedStatement;
import java.sql.Ref;
import java.sql.RowId;
import java.sql.SQLException;
import java.sql.SQLXML;

/** Refuses parameters of types that no column has. */
@SuppressWarnings("deprecation")
abstract class UnsupportedPreparedMethods extends TenonStatement implements PreparedStatement {
  UnsupportedPreparedMethods(TenonConnection connection) {
    super(connection);
  }

  @Override
  public void setUnicodeStream(int position, InputStream value, int length) throws SQLException {
    throw SqlErrors.unsupported("setUnicodeStream");
  }

  @Override
  public void setRef(int position, Ref value) throws SQLException {
    throw SqlErrors.unsupported("setRef");
  }

  @Override
  public void setURL(int position, URL value) throws SQLException {
    throw SqlErrors.unsupported("setURL");
  }

  @Override
  public void setRowId(int position, RowId value) throws SQLException {
    throw SqlErrors.unsupported("setRowId");
  }

  @Override
  public void setSQLXML(int position, SQLXML value) throws SQLException {
    throw SqlErrors.unsupported("setSQLXML");
  }
}
