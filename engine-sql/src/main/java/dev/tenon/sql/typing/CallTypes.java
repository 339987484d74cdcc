package dev.tenon.sql.typing;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.cast.Casts;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One call as a type rule sees it, with the steps that many rules share.
 *
 * @param name what errors call the function
 * @param target the type that a conversion names; null in any other call
 */
public record CallTypes(String name, List<Argument> arguments, @Nullable DataType target) {
  public CallTypes(String name, List<Argument> arguments) {
    this(name, arguments, null);
  }

  public int size() {
    return arguments.size();
  }

  public Argument at(int operand) {
    require(operand < size());
    return arguments.get(operand);
  }

  /** The operands' own types, and text for those that have none. */
  public List<DataType> ownTypes() {
    return arguments.stream().map(argument -> argument.typeOr(DataType.VARCHAR)).toList();
  }

  /** The types of operands that are compared with each other, or that stand in for each other. */
  public List<DataType> alike(List<Argument> group) {
    DataType known =
        common(group.stream().flatMap(argument -> Stream.ofNullable(argument.type())).toList());
    return group.stream().map(argument -> argument.typeBeside(known)).toList();
  }

  /** The type that holds the values of all these types. */
  public DataType common(List<DataType> types) {
    DataType common = types.isEmpty() ? DataType.VARCHAR : types.get(0);
    for (DataType type : types) {
      if (!Types.areAlike(common, type)) {
        String verb =
            Character.isLetter(name.charAt(0)) ? name + " cannot mix " : "cannot compare ";
        throw new TenonException(
            SqlState.TYPE_MISMATCH, verb + common + " with " + type + "; add a CAST");
      }
      common = Casts.commonType(common, type);
    }
    return common;
  }

  /** The signature of a test of the operands against each other. */
  public Signature compared() {
    return new Signature(new CallTypes("=", arguments).alike(arguments), DataType.BOOLEAN);
  }

  /** The signature of a call whose result is one of its operands. */
  public Signature oneOf() {
    checkCount(1, Integer.MAX_VALUE);
    DataType result = common(alike(arguments));
    return new Signature(Collections.nCopies(size(), result), result);
  }

  public void checkCount(int least, int most) {
    require(size() >= least && size() <= most);
  }

  public void require(boolean fits) {
    if (!fits) {
      throw mismatch();
    }
  }

  public TenonException mismatch() {
    String types = ownTypes().stream().map(DataType::toString).collect(Collectors.joining(", "));
    return new TenonException(SqlState.TYPE_MISMATCH, name + " cannot take (" + types + ")");
  }
}
