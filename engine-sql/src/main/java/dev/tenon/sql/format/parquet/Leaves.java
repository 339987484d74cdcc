package dev.tenon.sql.format.parquet;

import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.DateType;
import org.apache.parquet.format.DecimalType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.IntType;
import org.apache.parquet.format.JsonType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.MicroSeconds;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.StringType;
import org.apache.parquet.format.TimeType;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.TimestampType;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.UUIDType;

/** How our types are declared in a file, in both the newer and the older way. */
final class Leaves {
  private static final int MAX_INT_DIGITS = 9;

  private Leaves() {}

  static SchemaElement of(String name, DataType type) {
    SchemaElement leaf = new SchemaElement(name).setRepetition_type(FieldRepetitionType.OPTIONAL);
    TimeUnit micros = TimeUnit.MICROS(new MicroSeconds());
    return switch (type.kind()) {
      case BOOLEAN -> leaf.setType(Type.BOOLEAN);
      case SMALLINT ->
          leaf.setType(Type.INT32)
              .setConverted_type(ConvertedType.INT_16)
              .setLogicalType(LogicalType.INTEGER(new IntType((byte) Short.SIZE, true)));
      case INTEGER -> leaf.setType(Type.INT32);
      case BIGINT -> leaf.setType(Type.INT64);
      case REAL -> leaf.setType(Type.FLOAT);
      case DOUBLE -> leaf.setType(Type.DOUBLE);
      case DECIMAL ->
          (type.mayBeWide()
                  ? fixed(leaf, 2 * Long.BYTES)
                  : leaf.setType(type.precision() > MAX_INT_DIGITS ? Type.INT64 : Type.INT32))
              .setConverted_type(ConvertedType.DECIMAL)
              .setPrecision(type.precision())
              .setScale(type.scale())
              .setLogicalType(LogicalType.DECIMAL(new DecimalType(type.scale(), type.precision())));
      case CHAR, VARCHAR ->
          leaf.setType(Type.BYTE_ARRAY)
              .setConverted_type(ConvertedType.UTF8)
              .setLogicalType(LogicalType.STRING(new StringType()));
      case JSON ->
          leaf.setType(Type.BYTE_ARRAY)
              .setConverted_type(ConvertedType.JSON)
              .setLogicalType(LogicalType.JSON(new JsonType()));
      case VARBINARY -> leaf.setType(Type.BYTE_ARRAY);
      case DATE ->
          leaf.setType(Type.INT32)
              .setConverted_type(ConvertedType.DATE)
              .setLogicalType(LogicalType.DATE(new DateType()));
      case TIME ->
          leaf.setType(Type.INT64)
              .setConverted_type(ConvertedType.TIME_MICROS)
              .setLogicalType(LogicalType.TIME(new TimeType(false, micros)));
      case TIMESTAMP, TIMESTAMPTZ ->
          leaf.setType(Type.INT64)
              .setConverted_type(ConvertedType.TIMESTAMP_MICROS)
              .setLogicalType(
                  LogicalType.TIMESTAMP(
                      new TimestampType(type.kind() == TypeKind.TIMESTAMPTZ, micros)));
      case INTERVAL -> fixed(leaf, 3 * Integer.BYTES).setConverted_type(ConvertedType.INTERVAL);
      case UUID -> fixed(leaf, 2 * Long.BYTES).setLogicalType(LogicalType.UUID(new UUIDType()));
    };
  }

  private static SchemaElement fixed(SchemaElement leaf, int bytes) {
    return leaf.setType(Type.FIXED_LEN_BYTE_ARRAY).setType_length(bytes);
  }
}
