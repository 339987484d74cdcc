package dev.tenon.sql.function;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.aggregate.Aggregation;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.window.WindowCall;
import dev.tenon.sql.binder.Binder;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.expression.ExpressionTranslator;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.junit.jupiter.api.Test;

/** How definitions are found, and what a bound call knows of its own. */
class FunctionRegistryTest {
  private final List<String> loaded = new ArrayList<>();

  private FunctionFamily family(String... names) {
    return () -> {
      loaded.add(names[0]);
      return List.of(ScalarFunction.scalar(names));
    };
  }

  @Test
  void aFamilyIsLoadedOnlyWhenThoseBeforeItLackTheName() {
    FunctionRegistry registry =
        new FunctionRegistry(List.of(family("a"), family("b", "bee"), family("c")));
    assertThat(loaded).isEmpty();
    assertThat(registry.find("BEE")).isNotNull().isSameAs(registry.find("b"));
    assertThat(loaded).containsExactly("a", "b");
    assertThat(registry.find("d")).isNull();
    assertThat(loaded).containsExactly("a", "b", "c");
  }

  @Test
  void aNameThatIsDefinedTwiceIsRefused() {
    FunctionRegistry registry = new FunctionRegistry(List.of(family("a"), family("b", "a")));
    assertThatThrownBy(registry::names).hasMessage("a is defined twice");
  }

  @Test
  void oneDefinitionIsEnoughToBindAndRunACallWhichIsTypedOnce() {
    AtomicInteger typings = new AtomicInteger();
    TypeRule counted =
        call -> {
          typings.incrementAndGet();
          return FixedTypes.takes(DataType.BIGINT).gives(DataType.BIGINT).resolve(call);
        };
    RexNode call =
        bind(
            ScalarFunction.scalar("twice").byRow(counted, row -> 2 * row.whole(0)),
            "SELECT twice(21)");
    assertThat(ExpressionTranslator.translate(call)).isEqualTo(new Constant(DataType.BIGINT, 42L));
    assertThat(call.getType().isNullable()).isFalse();
    assertThat(typings).hasValue(1);
  }

  @Test
  void aVolatileCallIsNotFolded() {
    RexNode call =
        bind(
            ScalarFunction.scalar("next")
                .with(Volatility.VOLATILE)
                .byRow(
                    FixedTypes.takes(DataType.BIGINT).gives(DataType.BIGINT), row -> row.whole(0)),
            "SELECT \"next\"(1)");
    assertThat(RexUtil.isDeterministic(call)).isFalse();
    assertThat(ExpressionTranslator.translate(call)).isNotInstanceOf(Constant.class);
  }

  @Test
  void oneDefinitionIsEnoughToBindAnAggregateForAGroupOrAWindow() {
    AggregateFunction spread =
        AggregateFunction.aggregate("spread")
            .valued(
                call ->
                    call.apply(
                        SqlStdOperatorTable.MINUS,
                        call.type(),
                        List.of(
                            call.fold(Aggregation.Kind.MAX, call.argument(0), call.type()),
                            call.fold(Aggregation.Kind.MIN, call.argument(0), call.type()))));
    FunctionFamily family =
        new FunctionFamily() {
          @Override
          public List<ScalarFunction> functions() {
            return List.of();
          }

          @Override
          public List<AggregateFunction> aggregates() {
            return List.of(spread);
          }
        };
    FunctionRegistry registry = new FunctionRegistry(List.of(family));
    Node grouped =
        plan(registry, "SELECT spread(n) FROM (VALUES 1, 2) v(n)").node().inputs().get(0);
    assertThat(((Node.Group) grouped).calls())
        .map(Node.Group.Call::kind)
        .containsExactly(Aggregation.Kind.MAX, Aggregation.Kind.MIN);
    Node windowed =
        plan(registry, "SELECT spread(n) OVER (ORDER BY n) FROM (VALUES 1, 2) v(n)")
            .node()
            .inputs()
            .get(0);
    assertThat(((Node.Window) windowed).calls().values())
        .map(WindowCall::kind)
        .containsExactly(WindowCall.Kind.MAX, WindowCall.Kind.MIN);
  }

  private static Query plan(FunctionRegistry registry, String sql) {
    SqlNode query = ((SqlStatement.Query) StatementParser.parse(sql)).query();
    return new Binder(new OnlyFunctions(registry)).bindQuery(query).query();
  }

  private static RexNode bind(ScalarFunction function, String sql) {
    Query bound = plan(new FunctionRegistry(List.of(() -> List.of(function))), sql);
    return ((Node.Compute) bound.node()).values().get(bound.outputs().get(0));
  }

  private record OnlyFunctions(FunctionRegistry functions) implements Relations {
    @Override
    public Relation find(String schema, String name) {
      return null;
    }

    @Override
    public List<String> names(String schema) {
      return List.of();
    }
  }
}
