package dev.tenon.jdbc;

import dev.tenon.jdbc.internal.SelfWrapper;
import dev.tenon.jdbc.internal.SqlErrors;
import java.sql.Blob;
import java.sql.CallableStatement;
import java.sql.Clob;
import java.sql.Connection;
import java.sql.NClob;
import java.sql.SQLException;
import java.sql.SQLXML;
import java.sql.Struct;
import java.util.Map;
import java.util.concurrent.Executor;

/** Refuses procedures, savepoints, and types that no column has. */
abstract class UnsupportedConnectionMethods extends SelfWrapper implements Connection {
  @Override
  public CallableStatement prepareCall(String sql) throws SQLException {
    throw SqlErrors.unsupported("prepareCall");
  }

  @Override
  public CallableStatement prepareCall(String sql, int type, int concurrency) throws SQLException {
    throw SqlErrors.unsupported("prepareCall");
  }

  @Override
  public void setTypeMap(Map<String, Class<?>> types) throws SQLException {
    throw SqlErrors.unsupported("setTypeMap");
  }

  @Override
  public CallableStatement prepareCall(String sql, int type, int concurrency, int holdability)
      throws SQLException {
    throw SqlErrors.unsupported("prepareCall");
  }

  @Override
  public Clob createClob() throws SQLException {
    throw SqlErrors.unsupported("createClob");
  }

  @Override
  public Blob createBlob() throws SQLException {
    throw SqlErrors.unsupported("createBlob");
  }

  @Override
  public NClob createNClob() throws SQLException {
    throw SqlErrors.unsupported("createNClob");
  }

  @Override
  public SQLXML createSQLXML() throws SQLException {
    throw SqlErrors.unsupported("createSQLXML");
  }

  @Override
  public Struct createStruct(String name, Object[] elements) throws SQLException {
    throw SqlErrors.unsupported("createStruct");
  }

  @Override
  public void setNetworkTimeout(Executor executor, int millis) throws SQLException {
    throw SqlErrors.unsupported("setNetworkTimeout");
  }
}
