package dev.tenon.jdbc.internal;

import java.io.InputStream;
import java.math.BigDecimal;
import java.net.URL;
import java.sql.Array;
import java.sql.Ref;
import java.sql.RowId;
import java.sql.SQLException;
import java.sql.SQLXML;
import java.util.Map;

/** Refuses scrolling, and types that no column has. */
@SuppressWarnings("deprecation")
abstract class UnsupportedResultMethods extends UnsupportedResultUpdates {
  @Override
  public BigDecimal getBigDecimal(int position, int scale) throws SQLException {
    throw SqlErrors.unsupported("getBigDecimal");
  }

  @Override
  public InputStream getUnicodeStream(int position) throws SQLException {
    throw SqlErrors.unsupported("getUnicodeStream");
  }

  @Override
  public BigDecimal getBigDecimal(String label, int scale) throws SQLException {
    throw SqlErrors.unsupported("getBigDecimal");
  }

  @Override
  public InputStream getUnicodeStream(String label) throws SQLException {
    throw SqlErrors.unsupported("getUnicodeStream");
  }

  @Override
  public String getCursorName() throws SQLException {
    throw SqlErrors.unsupported("getCursorName");
  }

  @Override
  public boolean isLast() throws SQLException {
    throw SqlErrors.unsupported("isLast");
  }

  @Override
  public void beforeFirst() throws SQLException {
    throw SqlErrors.unsupported("beforeFirst");
  }

  @Override
  public void afterLast() throws SQLException {
    throw SqlErrors.unsupported("afterLast");
  }

  @Override
  public boolean first() throws SQLException {
    throw SqlErrors.unsupported("first");
  }

  @Override
  public boolean last() throws SQLException {
    throw SqlErrors.unsupported("last");
  }

  @Override
  public boolean absolute(int position) throws SQLException {
    throw SqlErrors.unsupported("absolute");
  }

  @Override
  public boolean relative(int rows) throws SQLException {
    throw SqlErrors.unsupported("relative");
  }

  @Override
  public boolean previous() throws SQLException {
    throw SqlErrors.unsupported("previous");
  }

  @Override
  public boolean rowUpdated() throws SQLException {
    throw SqlErrors.unsupported("rowUpdated");
  }

  @Override
  public boolean rowInserted() throws SQLException {
    throw SqlErrors.unsupported("rowInserted");
  }

  @Override
  public boolean rowDeleted() throws SQLException {
    throw SqlErrors.unsupported("rowDeleted");
  }

  @Override
  public void insertRow() throws SQLException {
    throw SqlErrors.unsupported("insertRow");
  }

  @Override
  public void deleteRow() throws SQLException {
    throw SqlErrors.unsupported("deleteRow");
  }

  @Override
  public void refreshRow() throws SQLException {
    throw SqlErrors.unsupported("refreshRow");
  }

  @Override
  public void cancelRowUpdates() throws SQLException {
    throw SqlErrors.unsupported("cancelRowUpdates");
  }

  @Override
  public void moveToInsertRow() throws SQLException {
    throw SqlErrors.unsupported("moveToInsertRow");
  }

  @Override
  public void moveToCurrentRow() throws SQLException {
    throw SqlErrors.unsupported("moveToCurrentRow");
  }

  @Override
  public Object getObject(int position, Map<String, Class<?>> types) throws SQLException {
    throw SqlErrors.unsupported("getObject");
  }

  @Override
  public Ref getRef(int position) throws SQLException {
    throw SqlErrors.unsupported("getRef");
  }

  @Override
  public Array getArray(int position) throws SQLException {
    throw SqlErrors.unsupported("getArray");
  }

  @Override
  public Object getObject(String label, Map<String, Class<?>> types) throws SQLException {
    throw SqlErrors.unsupported("getObject");
  }

  @Override
  public Ref getRef(String label) throws SQLException {
    throw SqlErrors.unsupported("getRef");
  }

  @Override
  public Array getArray(String label) throws SQLException {
    throw SqlErrors.unsupported("getArray");
  }

  @Override
  public URL getURL(int position) throws SQLException {
    throw SqlErrors.unsupported("getURL");
  }

  @Override
  public URL getURL(String label) throws SQLException {
    throw SqlErrors.unsupported("getURL");
  }

  @Override
  public RowId getRowId(int position) throws SQLException {
    throw SqlErrors.unsupported("getRowId");
  }

  @Override
  public RowId getRowId(String label) throws SQLException {
    throw SqlErrors.unsupported("getRowId");
  }

  @Override
  public SQLXML getSQLXML(int position) throws SQLException {
    throw SqlErrors.unsupported("getSQLXML");
  }

  @Override
  public SQLXML getSQLXML(String label) throws SQLException {
    throw SqlErrors.unsupported("getSQLXML");
  }
}
