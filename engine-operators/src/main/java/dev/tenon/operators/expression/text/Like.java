package dev.tenon.operators.expression.text;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Ordering;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Condition;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Expression;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds LIKE and ILIKE. */
public final class Like {
  /** As in PostgreSQL, a backslash escapes unless ESCAPE says otherwise. */
  public static final Constant DEFAULT_ESCAPE = new Constant(DataType.VARCHAR, "\\");

  private Like() {}

  public static Expression like(Expression text, Expression pattern, Expression escape) {
    if (pattern instanceof Constant fixedPattern
        && fixedPattern.value() instanceof String patternText
        && escape instanceof Constant fixedEscape
        && fixedEscape.value() instanceof String escapeText) {
      return Constant.fold(new Fixed(text, new LikePattern(patternText, escapeText), false));
    }
    return new Varying(List.of(text, pattern, escape), false);
  }

  public static Expression likeIgnoringCase(
      Expression text, Expression pattern, Expression escape) {
    return like(
        TextFunctions.lower(text), TextFunctions.lower(pattern), TextFunctions.lower(escape));
  }

  private record Fixed(Expression text, LikePattern pattern, boolean negated) implements Condition {
    @Override
    public List<Expression> operands() {
      return List.of(text);
    }

    @Override
    public Condition negate() {
      return new Fixed(text, pattern, !negated);
    }

    @Override
    public Matching matching() {
      return (operands, count, rows) -> {
        byte[] bytes = operands[0].bytes();
        long[] values = operands[0].values();
        int matched = 0;
        for (int row = 0; row < count; row++) {
          rows[matched] = row;
          matched += pattern.matches(bytes, values[row]) == negated ? 0 : 1;
        }
        return matched;
      };
    }
  }

  private record Varying(List<Expression> operands, boolean negated) implements Condition {
    @Override
    public Condition negate() {
      return new Varying(operands, !negated);
    }

    @Override
    public boolean canFail() {
      return true;
    }

    @Override
    public Matching matching() {
      return new LatestPattern(negated);
    }
  }

  /** Compiles a pattern only when it differs from the last row's, which a parameter never does. */
  private static final class LatestPattern implements Condition.Matching {
    private final boolean negated;
    private final Vector source = new Vector(DataType.VARCHAR);
    private @Nullable LikePattern compiled;

    LatestPattern(boolean negated) {
      this.negated = negated;
    }

    @Override
    public int match(Vector[] operands, int count, int[] rows) {
      Vector text = operands[0];
      int matched = 0;
      for (int row = 0; row < count; row++) {
        if (!text.isNull(row) && !operands[1].isNull(row) && !operands[2].isNull(row)) {
          LikePattern pattern = compile(operands[1], operands[2], row);
          rows[matched] = row;
          matched += pattern.matches(text.bytes(), text.values()[row]) == negated ? 0 : 1;
        }
      }
      return matched;
    }

    private LikePattern compile(Vector pattern, Vector escape, int row) {
      if (compiled == null
          || Ordering.compare(source, 0, pattern, row) != 0
          || Ordering.compare(source, 1, escape, row) != 0) {
        Cancellation.poll();
        compiled =
            new LikePattern(TextFunctions.string(pattern, row), TextFunctions.string(escape, row));
        source.reset(2);
        source.set(0, pattern, row);
        source.set(1, escape, row);
      }
      return compiled;
    }
  }
}
