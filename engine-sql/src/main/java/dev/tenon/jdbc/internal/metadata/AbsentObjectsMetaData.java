package dev.tenon.jdbc.internal.metadata;

import java.sql.ResultSet;

/** Lists the kinds of object that no database has, such as procedures, as empty. */
abstract class AbsentObjectsMetaData extends ProductMetaData {
  static final String ROW_IDENTIFIERS =
      "#SCOPE COLUMN_NAME #DATA_TYPE TYPE_NAME #COLUMN_SIZE #BUFFER_LENGTH "
          + "#DECIMAL_DIGITS #PSEUDO_COLUMN";

  @Override
  public ResultSet getProcedures(String catalog, String schema, String name) {
    return new Listing(
            "PROCEDURE_CAT PROCEDURE_SCHEM PROCEDURE_NAME RESERVED1 RESERVED2 RESERVED3 "
                + "REMARKS #PROCEDURE_TYPE SPECIFIC_NAME")
        .result();
  }

  @Override
  public ResultSet getProcedureColumns(String catalog, String schema, String name, String column) {
    return new Listing(
            "PROCEDURE_CAT PROCEDURE_SCHEM PROCEDURE_NAME COLUMN_NAME #COLUMN_TYPE #DATA_TYPE TYPE_NAME"
                + " #PRECISION #LENGTH #SCALE #RADIX #NULLABLE REMARKS COLUMN_DEF #SQL_DATA_TYPE"
                + " #SQL_DATETIME_SUB #CHAR_OCTET_LENGTH #ORDINAL_POSITION IS_NULLABLE SPECIFIC_NAME")
        .result();
  }

  @Override
  public ResultSet getCatalogs() {
    return new Listing("TABLE_CAT").result();
  }

  @Override
  public ResultSet getColumnPrivileges(String catalog, String schema, String table, String column) {
    return new Listing(
            "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME GRANTOR GRANTEE PRIVILEGE "
                + "IS_GRANTABLE")
        .result();
  }

  @Override
  public ResultSet getTablePrivileges(String catalog, String schema, String table) {
    return new Listing("TABLE_CAT TABLE_SCHEM TABLE_NAME GRANTOR GRANTEE PRIVILEGE IS_GRANTABLE")
        .result();
  }

  @Override
  public ResultSet getVersionColumns(String catalog, String schema, String table) {
    return new Listing(ROW_IDENTIFIERS).result();
  }

  @Override
  public ResultSet getUDTs(String catalog, String schema, String name, int[] types) {
    return new Listing("TYPE_CAT TYPE_SCHEM TYPE_NAME CLASS_NAME #DATA_TYPE REMARKS #BASE_TYPE")
        .result();
  }

  @Override
  public ResultSet getSuperTypes(String catalog, String schema, String name) {
    return new Listing("TYPE_CAT TYPE_SCHEM TYPE_NAME SUPERTYPE_CAT SUPERTYPE_SCHEM SUPERTYPE_NAME")
        .result();
  }

  @Override
  public ResultSet getSuperTables(String catalog, String schema, String table) {
    return new Listing("TABLE_CAT TABLE_SCHEM TABLE_NAME SUPERTABLE_NAME").result();
  }

  @Override
  public ResultSet getAttributes(String catalog, String schema, String name, String column) {
    return new Listing(
            "TYPE_CAT TYPE_SCHEM TYPE_NAME ATTR_NAME #DATA_TYPE ATTR_TYPE_NAME #ATTR_SIZE"
                + " #DECIMAL_DIGITS #NUM_PREC_RADIX #NULLABLE REMARKS ATTR_DEF #SQL_DATA_TYPE"
                + " #SQL_DATETIME_SUB #CHAR_OCTET_LENGTH #ORDINAL_POSITION IS_NULLABLE"
                + " SCOPE_CATALOG SCOPE_SCHEMA SCOPE_TABLE #SOURCE_DATA_TYPE")
        .result();
  }

  @Override
  public ResultSet getClientInfoProperties() {
    return new Listing("NAME #MAX_LEN DEFAULT_VALUE DESCRIPTION").result();
  }

  @Override
  public ResultSet getFunctions(String catalog, String schema, String name) {
    return new Listing(
            "FUNCTION_CAT FUNCTION_SCHEM FUNCTION_NAME REMARKS #FUNCTION_TYPE SPECIFIC_NAME")
        .result();
  }

  @Override
  public ResultSet getFunctionColumns(String catalog, String schema, String name, String column) {
    return new Listing(
            "FUNCTION_CAT FUNCTION_SCHEM FUNCTION_NAME COLUMN_NAME #COLUMN_TYPE #DATA_TYPE TYPE_NAME"
                + " #PRECISION #LENGTH #SCALE #RADIX #NULLABLE REMARKS #CHAR_OCTET_LENGTH"
                + " #ORDINAL_POSITION IS_NULLABLE SPECIFIC_NAME")
        .result();
  }

  @Override
  public ResultSet getPseudoColumns(String catalog, String schema, String name, String column) {
    return new Listing(
            "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME #DATA_TYPE #COLUMN_SIZE"
                + " #DECIMAL_DIGITS #NUM_PREC_RADIX COLUMN_USAGE REMARKS #CHAR_OCTET_LENGTH IS_NULLABLE")
        .result();
  }
}
