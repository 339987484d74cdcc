package dev.tenon.sql.binder;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.function.FunctionOperator;
import dev.tenon.sql.function.builtin.CastFunctions;
import dev.tenon.sql.typing.Types;

/** A call of {@link CastFunctions#ASSIGN} that knows its column. */
final class Assignment extends FunctionOperator {
  private final Column target;

  Assignment(Column target) {
    super(CastFunctions.ASSIGN, CastFunctions.ASSIGN.onlyForm());
    this.target = target;
  }

  Column target() {
    return target;
  }

  /** Refuses a type that the column cannot take. Anything can be stored as text. */
  static void check(Column target, DataType given) {
    boolean converts =
        target.type().equals(DataType.JSON) ? given.isCharacter() : target.type().isText();
    if (!converts && !Types.areAlike(target.type(), given)) {
      throw new TenonException(
          SqlState.TYPE_MISMATCH,
          "column "
              + target.name()
              + " is "
              + target.type()
              + ", but its value is "
              + given
              + "; add a CAST");
    }
  }
}
