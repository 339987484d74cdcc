package dev.tenon.sql.format.parquet;

import com.google.common.math.LongMath;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.Json;
import dev.tenon.core.text.Utf8;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Dates;
import dev.tenon.core.type.Interval;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.function.LongUnaryOperator;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;

/**
 * How a leaf's physical values become those of one of our types, in place. Numbers arrive as their
 * bits, with the sign extended, and all else as references to bytes.
 *
 * @param keepsOrder whether the values are signed numbers whose order it keeps, so that the file's
 *     least and greatest can be trusted
 */
@SuppressWarnings("NullAway") // Thrift marks even its required fields as nullable.
record Conversion(DataType type, Step step, boolean keepsOrder) {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;
  private static final int THOUSAND = 1000;
  private static final Step NONE = (vector, count) -> {};

  /** Converts the first rows of a vector, none of which is NULL. */
  interface Step {
    void apply(Vector vector, int count);
  }

  private interface OfBytes {
    void set(Vector vector, int row, byte[] bytes, int from, int length);
  }

  static Conversion of(SchemaElement leaf) {
    LogicalType logical = leaf.isSetLogicalType() ? leaf.getLogicalType() : new LogicalType();
    ConvertedType older = leaf.getConverted_type();
    Type physical = leaf.getType();
    if (physical == Type.FIXED_LEN_BYTE_ARRAY) {
      Damage.require(leaf.getType_length() > 0, "the field " + leaf.getName() + " has no length");
    }
    return switch (physical) {
      case BOOLEAN -> new Conversion(DataType.BOOLEAN, NONE, false);
      case FLOAT -> each(DataType.REAL, bits -> floating(Float.intBitsToFloat((int) bits)), false);
      case DOUBLE -> new Conversion(DataType.DOUBLE, NONE, false);
      case INT96 -> bytes(DataType.TIMESTAMP, Conversion::setInt96);
      case INT32, INT64, BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY -> {
        boolean number = physical == Type.INT32 || physical == Type.INT64;
        if (logical.isSetDECIMAL()) {
          yield decimal(
              logical.getDECIMAL().getPrecision(), logical.getDECIMAL().getScale(), number);
        } else if (older == ConvertedType.DECIMAL) {
          yield decimal(leaf.getPrecision(), leaf.getScale(), number);
        }
        yield number ? ofNumber(leaf, logical) : ofBytes(leaf, logical);
      }
    };
  }

  private static Conversion ofNumber(SchemaElement leaf, LogicalType logical) {
    ConvertedType older = leaf.getConverted_type();
    boolean wide = leaf.getType() == Type.INT64;
    if (logical.isSetDATE() || older == ConvertedType.DATE) {
      return within(DataType.DATE, Dates.FIRST_DAY, Dates.LAST_DAY);
    } else if (logical.isSetTIMESTAMP()) {
      return time(
          logical.getTIMESTAMP().isIsAdjustedToUTC() ? DataType.TIMESTAMPTZ : DataType.TIMESTAMP,
          logical.getTIMESTAMP().getUnit());
    } else if (logical.isSetTIME()) {
      return time(DataType.TIME, logical.getTIME().getUnit());
    } else if (older == ConvertedType.TIMESTAMP_MILLIS || older == ConvertedType.TIMESTAMP_MICROS) {
      return time(DataType.TIMESTAMP, older == ConvertedType.TIMESTAMP_MILLIS ? THOUSAND : 1, 1);
    } else if (older == ConvertedType.TIME_MILLIS || older == ConvertedType.TIME_MICROS) {
      return time(DataType.TIME, older == ConvertedType.TIME_MILLIS ? THOUSAND : 1, 1);
    }
    String label =
        logical.isSetINTEGER()
            ? (logical.getINTEGER().isIsSigned() ? "INT_" : "UINT_")
                + logical.getINTEGER().getBitWidth()
            : String.valueOf(older);
    return switch (label) {
      case "INT_8", "INT_16", "UINT_8" ->
          within(DataType.SMALLINT, Short.MIN_VALUE, Short.MAX_VALUE);
      case "UINT_32" -> each(DataType.BIGINT, bits -> bits & 0xFFFFFFFFL, false);
      case "UINT_64" -> new Conversion(DataType.decimal(20, 0), Conversion::widenUnsigned, false);
      default -> new Conversion(wide ? DataType.BIGINT : DataType.INTEGER, NONE, true);
    };
  }

  private static Conversion ofBytes(SchemaElement leaf, LogicalType logical) {
    ConvertedType older = leaf.getConverted_type();
    int length = leaf.getType() == Type.BYTE_ARRAY ? 0 : leaf.getType_length();
    if (logical.isSetSTRING()
        || logical.isSetENUM()
        || older == ConvertedType.UTF8
        || older == ConvertedType.ENUM) {
      return new Conversion(DataType.VARCHAR, Conversion::checkText, false);
    } else if (logical.isSetJSON() || older == ConvertedType.JSON) {
      return bytes(
          DataType.JSON,
          (vector, row, bytes, from, size) -> {
            ValueParser.checkEncoding(bytes, from, from + size);
            Json.check(bytes, from, from + size);
          });
    } else if (logical.isSetUUID() && length == 2 * Long.BYTES) {
      return bytes(
          DataType.UUID,
          (vector, row, bytes, from, size) ->
              vector.setHalves(
                  row,
                  bigEndian(bytes, from + Long.BYTES) ^ Long.MIN_VALUE,
                  bigEndian(bytes, from) ^ Long.MIN_VALUE));
    } else if (logical.isSetFLOAT16() && length == Short.BYTES) {
      return bytes(
          DataType.REAL,
          (vector, row, bytes, from, size) ->
              vector.values()[row] = floating(half(Bytes.getUnsignedShort(bytes, from))));
    } else if (older == ConvertedType.INTERVAL && length == 3 * Integer.BYTES) {
      return bytes(DataType.INTERVAL, Conversion::setInterval);
    }
    return new Conversion(DataType.VARBINARY, NONE, false);
  }

  private static Conversion each(DataType type, LongUnaryOperator function, boolean keepsOrder) {
    return new Conversion(
        type,
        (vector, count) -> {
          long[] values = vector.values();
          for (int row = 0; row < count; row++) {
            values[row] = function.applyAsLong(values[row]);
          }
        },
        keepsOrder);
  }

  private static Conversion bytes(DataType type, OfBytes setter) {
    return new Conversion(
        type,
        (vector, count) -> {
          for (int row = 0; row < count; row++) {
            long text = vector.values()[row];
            setter.set(vector, row, vector.bytes(), Text.offset(text), Text.length(text));
          }
        },
        false);
  }

  /** Takes numbers as they are, once they are known to suit the type. */
  private static Conversion within(DataType type, long least, long greatest) {
    return new Conversion(
        type,
        (vector, count) -> {
          long[] values = vector.values();
          for (int row = 0; row < count; row++) {
            if (values[row] < least || values[row] > greatest) {
              throw outOfRange(type);
            }
          }
        },
        true);
  }

  private static TenonException outOfRange(DataType type) {
    return new TenonException(
        type.equals(DataType.DATE) || type.hasSeconds()
            ? SqlState.DATETIME_OUT_OF_RANGE
            : SqlState.NUMBER_OUT_OF_RANGE,
        "it has a value that is out of range for " + type);
  }

  private static Conversion time(DataType type, TimeUnit unit) {
    return time(type, unit.isSetMILLIS() ? THOUSAND : 1, unit.isSetNANOS() ? THOUSAND : 1);
  }

  private static Conversion time(DataType type, int factor, int divisor) {
    return each(
        type,
        stored -> {
          long micros =
              divisor == 1
                  ? LongMath.saturatedMultiply(stored, factor)
                  : Math.floorDiv(stored, divisor);
          if (!type.equals(DataType.TIME)) {
            return Dates.checkMicros(micros);
          } else if (micros < 0 || micros >= Dates.MICROS_PER_DAY) {
            throw outOfRange(type);
          }
          return micros;
        },
        true);
  }

  private static Conversion decimal(int precision, int scale, boolean number) {
    Damage.require(
        precision > 0 && scale >= 0 && scale <= precision,
        "it declares a DECIMAL(" + precision + "," + scale + ")");
    if (precision > DataType.MAX_DECIMAL_DIGITS) {
      Damage.require(!number, "it declares more digits than an integer holds");
      return bytes(
          DataType.DOUBLE,
          (vector, row, bytes, from, length) ->
              vector.values()[row] =
                  floating(new BigDecimal(unscaled(bytes, from, length), scale).doubleValue()));
    }
    DataType type = DataType.decimal(precision, scale);
    long most = type.mayBeWide() ? Long.MAX_VALUE : LongMath.pow(10, precision) - 1;
    if (number) {
      return within(type, type.mayBeWide() ? Long.MIN_VALUE : -most, most);
    }
    BigInteger bound = BigInteger.TEN.pow(precision);
    return bytes(
        type,
        (vector, row, bytes, from, length) -> {
          int skipped = Math.max(0, length - Long.BYTES);
          long low =
              bigEndian(bytes, from + skipped) >> (Long.BYTES - length + skipped) * Byte.SIZE;
          boolean narrow = length > 0 && low >= -most && low <= most;
          for (int at = from; at < from + skipped; at++) {
            narrow &= bytes[at] == low >> (Long.SIZE - 1);
          }
          if (narrow) {
            vector.setHalves(row, low, 0);
            return;
          }
          BigInteger value = unscaled(bytes, from, length);
          if (value.abs().compareTo(bound) >= 0) {
            throw outOfRange(type);
          }
          vector.setUnscaled(row, value);
        });
  }

  private static BigInteger unscaled(byte[] bytes, int from, int length) {
    return length == 0 ? BigInteger.ZERO : new BigInteger(bytes, from, length);
  }

  private static long bigEndian(byte[] bytes, int at) {
    return Long.reverseBytes(Bytes.getLong(bytes, at));
  }

  private static long floating(double value) {
    return Double.doubleToRawLongBits(value);
  }

  /** IEEE 754's format of sixteen bits. */
  private static double half(int bits) {
    int exponent = bits >>> 10 & 0x1F;
    int fraction = bits & 0x3FF;
    double size =
        exponent == 0x1F
            ? (fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
            : Math.scalb(
                (double) (exponent == 0 ? fraction : fraction | 0x400), Math.max(exponent, 1) - 25);
    return bits >>> 15 == 0 ? size : -size;
  }

  private static void widenUnsigned(Vector vector, int count) {
    for (int row = 0; row < count; row++) {
      vector.setHalves(row, vector.values()[row], vector.values()[row] >>> (Long.SIZE - 1));
    }
  }

  private static void setInt96(Vector vector, int row, byte[] bytes, int from, int length) {
    long day = Dates.checkDay(Bytes.getInt(bytes, from + Long.BYTES) - JULIAN_DAY_OF_1970);
    vector.values()[row] =
        Dates.checkMicros(
            day * Dates.MICROS_PER_DAY + Math.floorDiv(Bytes.getLong(bytes, from), THOUSAND));
  }

  private static void setInterval(Vector vector, int row, byte[] bytes, int from, int length) {
    long[] parts = new long[3];
    for (int i = 0; i < parts.length; i++) {
      parts[i] = Integer.toUnsignedLong(Bytes.getInt(bytes, from + i * Integer.BYTES));
    }
    Values.set(vector, row, Interval.of(parts[0], parts[1], parts[2] * THOUSAND));
  }

  /** The strings lie in order, so one look at all of their bytes usually settles it. */
  private static void checkText(Vector vector, int count) {
    long[] values = vector.values();
    if (count == 0
        || Utf8.isAscii(
            vector.bytes(),
            Text.offset(values[0]),
            Text.offset(values[count - 1]) + Text.length(values[count - 1]))) {
      return;
    }
    for (int row = 0; row < count; row++) {
      int from = Text.offset(values[row]);
      ValueParser.checkEncoding(vector.bytes(), from, from + Text.length(values[row]));
    }
  }
}
