package dev.tenon.sql.function;

import dev.tenon.core.type.DataType;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The type rule of a form whose parameters and result each have one type.
 *
 * @param required how many of the parameters must be given
 */
public record FixedTypes(List<DataType> parameters, int required, DataType result)
    implements TypeRule {
  /** The parameters of a rule that has no result yet. */
  public record Takes(List<DataType> parameters, int required) {
    /** Adds parameters that a call may leave off. */
    public Takes optional(DataType... more) {
      return new Takes(Stream.concat(parameters.stream(), Stream.of(more)).toList(), required);
    }

    public FixedTypes gives(DataType result) {
      return new FixedTypes(parameters, required, result);
    }
  }

  public static Takes takes(DataType... parameters) {
    return new Takes(List.of(parameters), parameters.length);
  }

  /** An operand keeps its own type if a kernel can read it as the parameter's. */
  @Override
  public @Nullable Signature resolve(CallTypes call) {
    if (!takesCount(call)) {
      return null;
    }
    List<DataType> operands = new ArrayList<>();
    for (int i = 0; i < call.size(); i++) {
      DataType parameter = parameters.get(i);
      DataType given = call.at(i).typeOr(parameter);
      if (!(parameter.isInteger() ? given.isInteger() : Types.areAlike(given, parameter))) {
        return null;
      }
      operands.add(DataType.areHeldAlike(given, parameter) ? given : parameter);
    }
    return new Signature(operands, result);
  }

  @Override
  public boolean fitsExactly(CallTypes call) {
    boolean fits = takesCount(call);
    for (int i = 0; fits && i < call.size(); i++) {
      fits = call.at(i).typeOr(parameters.get(i)).equals(parameters.get(i));
    }
    return fits;
  }

  private boolean takesCount(CallTypes call) {
    return call.size() >= required && call.size() <= parameters.size();
  }
}
