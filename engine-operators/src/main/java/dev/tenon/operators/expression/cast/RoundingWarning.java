package dev.tenon.operators.expression.cast;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import java.math.BigDecimal;
import java.util.List;

/**
 * Passes on a value that is about to become a bare DECIMAL, and warns if that will round it. Other
 * databases keep every digit in that type, so whoever names it does not expect to lose any.
 */
public record RoundingWarning(Expression operand) implements Expression {
  public static final String MESSAGE =
      "a value was rounded to 6 decimal places, since a NUMERIC or DECIMAL without a precision is DECIMAL(38,6); give the type a larger scale to keep more";

  private static final int SCALE = DataType.BARE_DECIMAL.scale();

  /** Whether converting an operand to a type can call for the warning. */
  public static boolean isPossible(Expression operand, DataType to) {
    DataType from = operand.type();
    return to.equals(DataType.BARE_DECIMAL)
        && (from.scale() > SCALE || from.isFloating() || from.isCharacter())
        && !(operand instanceof Constant constant && !rounds(constant.toVector(), 0));
  }

  /** Whether the text of a number has digits that a bare DECIMAL has not. */
  public static boolean rounds(String text) {
    Vector held = new Vector(DataType.BARE_DECIMAL);
    held.reset(1);
    try {
      ValueParser.parse(text, held, 0);
      return ExactNumbers.get(held, 0).compareTo(new BigDecimal(text.strip())) != 0;
    } catch (TenonException reportedByTheConversion) {
      return false;
    }
  }

  private static boolean rounds(Vector values, int row) {
    if (values.isNull(row)) {
      return false;
    } else if (values.type().isCharacter()) {
      return rounds(Text.decode(values.bytes(), values.values()[row]));
    } else if (!values.type().isFloating()) {
      return ExactNumbers.get(values, row).stripTrailingZeros().scale() > SCALE;
    }
    return Double.isFinite(NumberCasts.getFloating(values, row))
        && NumberCasts.toDecimal(values, row).stripTrailingZeros().scale() > SCALE;
  }

  @Override
  public DataType type() {
    return operand.type();
  }

  @Override
  public List<Expression> operands() {
    return List.of(operand);
  }

  @Override
  public Evaluator evaluator(Parameters parameters) {
    Evaluator input = operand.evaluator(parameters);
    boolean[] warned = {false};
    return batch -> {
      Vector values = input.evaluate(batch);
      for (int row = 0; row < batch.size() && !warned[0]; row++) {
        if (rounds(values, row)) {
          parameters.warn(MESSAGE);
          warned[0] = true;
        }
      }
      return values;
    };
  }
}
