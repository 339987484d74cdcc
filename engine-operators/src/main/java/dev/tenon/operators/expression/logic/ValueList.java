package dev.tenon.operators.expression.logic;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.cast.SessionZone;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The constants of a long list of IN, held in a vector. It is not changed once it is in use. */
public final class ValueList {
  private final DataType comparedAs;
  private final RowBuffer values;
  private volatile Map.@Nullable Entry<Optional<ZoneId>, ValueSet> set;

  /**
   * @param type of the constants. It differs from {@code comparedAs} only for times that need the
   *     connection's zone to become instants.
   */
  public ValueList(DataType type, DataType comparedAs) {
    this.comparedAs = comparedAs;
    this.values = new RowBuffer(List.of(type));
  }

  /** Takes a constant of the list's type that is not NULL. */
  public void add(Constant constant) {
    values.extend(1);
    Values.set(values.column(0), size() - 1, constant.value());
  }

  public int size() {
    return values.size();
  }

  public Constant get(int index) {
    return new Constant(values.types().get(0), Values.get(values.column(0), index));
  }

  public DataType comparedAs() {
    return comparedAs;
  }

  /** Whether a value that is held as {@link #comparedAs} is among the constants. */
  public Expression contains(Expression value) {
    return values.types().get(0).equals(comparedAs)
        ? test(value, Optional.empty(), () -> values.column(0))
        : new InZone(value, this);
  }

  private Expression test(Expression value, Optional<ZoneId> zone, Supplier<Vector> members) {
    Map.Entry<Optional<ZoneId>, ValueSet> known = set;
    if (known == null || !known.getKey().equals(zone)) {
      known = Map.entry(zone, new ValueSet(members.get(), size()));
      set = known;
    }
    return Constant.fold(new Membership(value, known.getValue(), false));
  }

  private Vector instants(Parameters parameters) {
    Evaluator cast =
        Casts.cast(new ColumnReference(0, values.types().get(0)), comparedAs).evaluator(parameters);
    Vector instants = new Vector(comparedAs);
    instants.reset(size());
    Selection one = new Selection(values.types());
    for (int i = 0; i < size(); i++) {
      instants.set(i, cast.evaluate(one.of(values, new int[] {i}, 1)), 0);
    }
    return instants;
  }

  private record InZone(Expression value, ValueList list) implements Expression {
    @Override
    public DataType type() {
      return DataType.BOOLEAN;
    }

    @Override
    public List<Expression> operands() {
      return List.of(value, new SessionZone());
    }

    @Override
    public Evaluator evaluator(Parameters parameters) {
      return list.test(
              value, Optional.of(parameters.statementZone()), () -> list.instants(parameters))
          .evaluator(parameters);
    }
  }
}
