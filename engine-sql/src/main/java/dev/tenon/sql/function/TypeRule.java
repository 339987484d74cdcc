package dev.tenon.sql.function;

import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import org.jspecify.annotations.Nullable;

/** Decides which operands a form of a function takes, and what type it gives. */
public interface TypeRule {
  /** The types of a call; null if a later form should be tried. It may also throw its reason. */
  @Nullable Signature resolve(CallTypes call);

  /** Whether the call needs no conversion, which puts this form before those that come earlier. */
  default boolean fitsExactly(CallTypes call) {
    return false;
  }
}
