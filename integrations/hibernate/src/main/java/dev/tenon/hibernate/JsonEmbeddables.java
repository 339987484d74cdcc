package dev.tenon.hibernate;

import org.hibernate.dialect.aggregate.AggregateSupportImpl;
import org.hibernate.dialect.function.array.DdlTypeHelper;
import org.hibernate.mapping.Column;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.metamodel.mapping.SqlTypedMapping;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.spi.TypeConfiguration;

/** Lets a query name the attributes of an embeddable that is stored as one JSON value. */
final class JsonEmbeddables extends AggregateSupportImpl {
  @Override
  public String aggregateComponentCustomReadExpression(
      String template,
      String placeholder,
      String document,
      String key,
      int code,
      SqlTypedMapping attribute,
      TypeConfiguration types) {
    requireJson(code);
    String name = "'" + key.replace("'", "''") + "'";
    String text = "(" + document + "->>" + name + ")";
    int attributeCode = attribute.getJdbcMapping().getJdbcType().getDefaultSqlTypeCode();
    String read;
    if (attributeCode == SqlTypes.JSON || attributeCode == SqlTypes.JSON_ARRAY) {
      read = "(" + document + "->" + name + ")";
    } else if (SqlTypes.isBinaryType(attributeCode)) {
      read = "decode(" + text + ",'hex')";
    } else {
      read = "cast(" + text + " as " + DdlTypeHelper.getCastTypeName(attribute, types) + ")";
    }
    return template.replace(placeholder, read);
  }

  @Override
  public String aggregateComponentAssignmentExpression(
      String document, String key, int code, Column column) {
    requireJson(code);
    return document;
  }

  @Override
  public boolean requiresAggregateCustomWriteExpressionRenderer(int code) {
    return true;
  }

  @Override
  public WriteExpressionRenderer aggregateCustomWriteExpressionRenderer(
      SelectableMapping document, SelectableMapping[] attributes, TypeConfiguration types) {
    throw new UnsupportedOperationException(
        "Tenon cannot set a part of the JSON column "
            + document.getSelectionExpression()
            + "; change the entity instead");
  }

  private static void requireJson(int code) {
    if (code != SqlTypes.JSON && code != SqlTypes.JSON_ARRAY) {
      throw new UnsupportedOperationException(
          "Tenon stores an embeddable in one column only as JSON");
    }
  }
}
