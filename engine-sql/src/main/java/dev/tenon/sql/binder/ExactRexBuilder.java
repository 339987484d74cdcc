package dev.tenon.sql.binder;

import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Values;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.cast.RoundingWarning;
import dev.tenon.sql.function.builtin.CastFunctions;
import dev.tenon.sql.typing.Literals;
import dev.tenon.sql.typing.Types;
import java.math.BigDecimal;
import java.util.List;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.util.DateString;
import org.apache.calcite.util.NlsString;
import org.apache.calcite.util.TimestampString;

/** Builds row expressions, and casts literals with Tenon's kernels in place of Calcite's rules. */
final class ExactRexBuilder extends RexBuilder {
  ExactRexBuilder(RelDataTypeFactory typeFactory) {
    super(typeFactory);
  }

  @Override
  public RexNode makeCast(
      SqlParserPos position,
      RelDataType type,
      RexNode operand,
      boolean matchNullability,
      boolean safe,
      RexLiteral format) {
    if (type.getSqlTypeName() == SqlTypeName.NULL) {
      return constantNull();
    }
    DataType target = Types.find(type);
    if (target != null
        && operand instanceof RexLiteral literal
        && (literal.isNull() || Types.hasLiterals(target))
        && (literal.isNull() || !type.isNullable() || !matchNullability)
        && Casts.cast(Literals.toConstant(literal), target) instanceof Constant folded) {
      // A literal that is not NULL has a type that forbids it; callers may need the one they gave.
      RexLiteral result = literal(folded);
      return result.getType().isNullable() == type.isNullable()
          ? result
          : makeAbstractCast(position, type, result, safe);
    }
    return makeAbstractCast(position, type, operand, safe);
  }

  /** The operand in another type, and as nullable as it was. */
  RexNode convert(RexNode operand, DataType type) {
    RelDataType from = operand.getType();
    return from.getSqlTypeName() != SqlTypeName.NULL && type.equals(Types.find(from))
        ? operand
        : makeCast(Types.toRelType(typeFactory, type, from.isNullable()), operand);
  }

  /** The operand as a column of the given type stores it. A literal that does not fit fails now. */
  RexNode assign(RexNode operand, DataType type) {
    if (operand instanceof RexLiteral literal
        && !RoundingWarning.isPossible(Literals.toConstant(literal), type)) {
      RowBuffer oneRow = RowBuffer.of(List.of(), List.of(List.of()));
      Expression assigned = Casts.assign(Literals.toConstant(literal), type);
      Object value = Values.get(assigned.evaluator(new Parameters(List.of())).evaluate(oneRow), 0);
      return value == null || Types.hasLiterals(type)
          ? literal(new Constant(type, value))
          : convert(operand, type);
    }
    RelDataType result = Types.toRelType(typeFactory, type, operand.getType().isNullable());
    return operand.getType().equals(result) && !(operand instanceof RexDynamicParam)
        ? operand
        : makeCall(result, CastFunctions.ASSIGN.operator(), List.of(operand));
  }

  /** A time rounded to so many digits of a second. */
  RexNode roundSeconds(RexNode value, int digits) {
    return digits == Column.ALL_SECOND_DIGITS
        ? value
        : makeCall(
            value.getType(),
            CastFunctions.ROUND_SECONDS.operator(),
            List.of(value, literal(new Constant(DataType.INTEGER, digits))));
  }

  RexLiteral literal(Constant constant) {
    Object value = constant.value();
    RelDataType type = Types.toRelType(typeFactory, constant.type(), value == null);
    if (value == null) {
      return makeLiteral(null, type, SqlTypeName.NULL);
    }
    SqlTypeName name = type.getSqlTypeName();
    return switch (constant.type().kind()) {
      case BOOLEAN -> makeLiteral(value.equals(true));
      case SMALLINT, INTEGER, BIGINT, DECIMAL ->
          makeLiteral(new BigDecimal(value.toString()), type, SqlTypeName.DECIMAL);
      case REAL, DOUBLE -> makeLiteral(((Number) value).doubleValue(), type, SqlTypeName.DOUBLE);
      case CHAR, VARCHAR ->
          makeLiteral(new NlsString((String) value, null, null), type, SqlTypeName.CHAR);
      case DATE -> makeLiteral(new DateString(value.toString()), type, name);
      case TIMESTAMP -> makeLiteral(new TimestampString(ValueFormatter.format(value)), type, name);
      default -> throw new IllegalArgumentException("no literal holds a " + constant.type());
    };
  }
}
