package dev.tenon.sql.typing;

import dev.tenon.core.setting.Setting;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.operators.expression.cast.Casts;

/**
 * How one statement types its DECIMAL quotients and averages. No scale in 38 digits suits both the
 * smallest and the largest of them. So a statement first takes a fine scale, and if a number then
 * overflows, it runs again with a coarse one, which leaves more digits before the point.
 */
public final class Quotients {
  /** Set for the second run. It is not among the settings that users see. */
  public static final Setting<Boolean> COARSE =
      new Setting<>("coarse quotients", Setting.Scope.CONNECTION, "false", "", Boolean::valueOf);

  /** What a statement's types mean for its run. */
  public enum Risk {
    /** A coarse scale would change nothing. */
    NONE,
    /** A coarse scale would leave more room, but no type has run short of it. */
    SLIGHT,
    /** A type has run short of digits, so rows are held back until none can overflow. */
    REAL
  }

  private static final int COARSE_DIGITS = 6;

  private final boolean coarse;
  private boolean anyFine;
  private boolean anyFull;

  public Quotients(boolean coarse) {
    this.coarse = coarse;
  }

  /** Takes the signature that a type rule gave to a division. */
  public Signature ofDivision(Signature fine) {
    int scale = fine.operands().get(0).scale();
    Signature chosen =
        choose(
            fine, Math.max(scale, Math.min(scale + COARSE_DIGITS, ArithmeticTypes.CROWDED_SCALE)));
    return ofOther(chosen);
  }

  public Signature ofAverage(Signature fine) {
    DataType value = fine.operands().get(0);
    Signature chosen = choose(fine, Math.max(value.scale(), COARSE_DIGITS));
    return chosen.result().kind() == TypeKind.DECIMAL
            && Casts.integerDigits(value) > Casts.integerDigits(chosen.result())
        ? ofOther(chosen)
        : chosen;
  }

  /** Notes the signature of any other call, which may compute with a quotient. */
  public Signature ofOther(Signature signature) {
    DataType result = signature.result();
    anyFull |=
        result.kind() == TypeKind.DECIMAL
            && result.precision() == DataType.MAX_DECIMAL_DIGITS
            && result.scale() > COARSE_DIGITS;
    return signature;
  }

  private Signature choose(Signature fine, int coarseScale) {
    DataType result = fine.result();
    if (result.kind() != TypeKind.DECIMAL || result.scale() <= coarseScale) {
      return fine;
    }
    anyFine |= !coarse;
    return coarse
        ? new Signature(fine.operands(), DataType.decimal(result.precision(), coarseScale))
        : fine;
  }

  public Risk risk() {
    return !anyFine ? Risk.NONE : anyFull ? Risk.REAL : Risk.SLIGHT;
  }
}
