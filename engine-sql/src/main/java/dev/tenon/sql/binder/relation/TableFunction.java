package dev.tenon.sql.binder.relation;

import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.scan.TableSource;
import java.util.List;
import java.util.Map;

/** A function that FROM can call, with literal arguments, in place of naming a table. */
public interface TableFunction {
  /**
   * Checks the arguments and says what rows they give. It is called while a statement is bound.
   *
   * @throws TenonException if the arguments are wrong
   */
  TableSource call(Arguments arguments);

  /**
   * The arguments of one call.
   *
   * @param named those written {@code name = value} or {@code name => value}, by lower-case name
   */
  record Arguments(List<Constant> positional, Map<String, Constant> named) {}
}
