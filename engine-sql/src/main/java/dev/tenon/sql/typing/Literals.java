package dev.tenon.sql.typing;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Interval;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.cast.Casts;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Objects;
import org.apache.calcite.avatica.util.TimeUnit;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.sql.SqlBinaryStringLiteral;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlIntervalLiteral;
import org.apache.calcite.sql.SqlIntervalQualifier;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.SqlUnknownLiteral;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.util.DateString;
import org.apache.calcite.util.TimeString;
import org.apache.calcite.util.TimestampString;

/** Reads Calcite's literals as constants. */
public final class Literals {
  private static final ImmutableMap<String, DataType> TAGS =
      ImmutableMap.of(
          "DATE",
          DataType.DATE,
          "TIMESTAMP",
          DataType.TIMESTAMP,
          "DATETIME",
          DataType.TIMESTAMP,
          "TIME",
          DataType.TIME,
          "UUID",
          DataType.UUID,
          "JSON",
          DataType.JSON,
          "INTERVAL",
          DataType.INTERVAL,
          "TIMESTAMPTZ",
          DataType.TIMESTAMPTZ,
          "TIMESTAMP WITH TIME ZONE",
          DataType.TIMESTAMPTZ);

  private Literals() {}

  public static Constant toConstant(RexLiteral literal) {
    DataType type = Types.toDataType(literal.getType());
    Comparable<?> value = literal.getValueAs(Comparable.class);
    return value == null ? new Constant(type, null) : of(literal, type);
  }

  private static Constant of(RexLiteral literal, DataType type) {
    return switch (type.kind()) {
      case BOOLEAN -> new Constant(type, literal.isAlwaysTrue());
      case SMALLINT -> new Constant(type, get(literal, BigDecimal.class).shortValueExact());
      case INTEGER -> new Constant(type, get(literal, BigDecimal.class).intValueExact());
      case BIGINT -> new Constant(type, get(literal, BigDecimal.class).longValueExact());
      case DECIMAL ->
          new Constant(
              type, get(literal, BigDecimal.class).setScale(type.scale(), RoundingMode.HALF_UP));
      case REAL -> new Constant(type, get(literal, Double.class).floatValue());
      case DOUBLE -> new Constant(type, get(literal, Double.class));
      case VARCHAR -> new Constant(type, get(literal, String.class));
      case CHAR -> parse(get(literal, String.class), type);
      case DATE -> parse(get(literal, DateString.class).toString(), type);
      case TIMESTAMP -> parse(get(literal, TimestampString.class).toString(), type);
      default -> throw new IllegalArgumentException("no literal holds a " + type);
    };
  }

  private static <T> T get(RexLiteral literal, Class<T> form) {
    return requireNonNull(literal.getValueAs(form));
  }

  /** The constant that a literal in a query stands for. It must not be a bare NULL. */
  public static Constant toConstant(SqlLiteral literal) {
    if (literal instanceof SqlUnknownLiteral tagged && TAGS.containsKey(tagged.tag)) {
      return parse(tagged.getValue(), TAGS.get(tagged.tag));
    } else if (literal instanceof SqlBinaryStringLiteral) {
      return new Constant(DataType.VARBINARY, literal.getValueAs(byte[].class));
    } else if (literal.getTypeName() == SqlTypeName.TIME) {
      return parse(literal.getValueAs(TimeString.class).toString(), DataType.TIME);
    } else if (literal.getTypeName() == SqlTypeName.DATE) {
      return parse(literal.getValueAs(DateString.class).toString(), DataType.DATE);
    } else if (literal.getTypeName() == SqlTypeName.TIMESTAMP) {
      return parse(literal.getValueAs(TimestampString.class).toString(), DataType.TIMESTAMP);
    } else if (literal instanceof SqlNumericLiteral number) {
      BigDecimal value = number.getValueAs(BigDecimal.class);
      return number.isExact() ? exact(value) : parse(value.toString(), DataType.DOUBLE);
    } else if (literal instanceof SqlCharStringLiteral) {
      return new Constant(DataType.VARCHAR, literal.getValueAs(String.class));
    } else if (literal instanceof SqlIntervalLiteral) {
      return interval(literal.getValueAs(SqlIntervalLiteral.IntervalValue.class));
    } else if (literal.getTypeName() == SqlTypeName.BOOLEAN) {
      return new Constant(DataType.BOOLEAN, literal.getValue());
    }
    String name =
        literal instanceof SqlUnknownLiteral tagged
            ? tagged.tag
            : literal.getTypeName().getSpaceName();
    throw TenonException.unsupported("the type " + name);
  }

  private static Constant exact(BigDecimal value) {
    int bits = value.scale() == 0 ? value.toBigInteger().bitLength() : Long.SIZE;
    if (bits < Integer.SIZE) {
      return new Constant(DataType.INTEGER, value.intValue());
    }
    return bits < Long.SIZE
        ? new Constant(DataType.BIGINT, value.longValue())
        : Casts.decimal(value);
  }

  /** Reads a literal with fields, such as {@code INTERVAL '1 2' DAY TO HOUR}. */
  private static Constant interval(SqlIntervalLiteral.IntervalValue value) {
    String text = value.getIntervalLiteral().strip();
    SqlIntervalQualifier fields = value.getIntervalQualifier();
    TimeUnit last = Objects.requireNonNullElse(fields.getEndUnit(), fields.getStartUnit());
    boolean negative = text.startsWith("-") && !text.matches(".*[a-zA-Z].*");
    String spelt = negative ? text.substring(1) : text;
    if (last == TimeUnit.SECOND
        && spelt.matches("\\d+:[\\d.]+")
        && fields.getStartUnit() == TimeUnit.MINUTE) {
      spelt = spelt.replace(":", " minutes ");
    }
    boolean endsInNumber = spelt.matches("(.* )?\\+?[\\d.]+");
    Interval interval =
        (Interval)
            requireNonNull(
                parse(endsInNumber ? spelt + " " + last : spelt, DataType.INTERVAL).value());
    return new Constant(
        DataType.INTERVAL, negative == (value.getSign() < 0) ? interval : interval.negate());
  }

  /**
   * The literal, or a conversion from text if Calcite has no literals of its type. An instant keeps
   * its spelling, which may lack the zone that only a running statement knows.
   */
  public static SqlNode normalize(SqlLiteral literal) {
    if (!isValue(literal)
        || literal instanceof SqlCharStringLiteral
        || literal instanceof SqlNumericLiteral) {
      return literal;
    }
    Constant constant = Errors.locate(literal, () -> toConstant(literal));
    if (Types.hasLiterals(constant.type())) {
      return literal;
    }
    String text =
        literal instanceof SqlUnknownLiteral tagged
            ? tagged.getValue()
            : ValueFormatter.format(requireNonNull(constant.value()));
    SqlParserPos at = literal.getParserPosition();
    return SqlStdOperatorTable.CAST.createCall(
        at, SqlLiteral.createCharString(text, at), Types.toSpec(constant.type(), at));
  }

  public static Constant parse(String text, DataType type) {
    return new Constant(type, ValueParser.parse(text, type));
  }

  /** Whether a node is a literal other than a bare NULL or a keyword. */
  public static boolean isValue(SqlNode node) {
    return node instanceof SqlLiteral literal
        && literal.getTypeName() != SqlTypeName.NULL
        && literal.getTypeName() != SqlTypeName.SYMBOL;
  }
}
