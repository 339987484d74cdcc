package dev.tenon.sql.binder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.scan.BatchSource;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.binder.relation.TableFunction;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TableFunctionTest {
  private final List<TableFunction.Arguments> calls = new ArrayList<>();

  private final Relations relations =
      new Relations() {
        @Override
        public Relation find(String schema, String name) {
          return null;
        }

        @Override
        public List<String> names(String schema) {
          return List.of();
        }

        @Override
        public TableFunction function(String name) {
          return !name.equals("lines")
              ? null
              : arguments -> {
                calls.add(arguments);
                return new Lines();
              };
        }
      };

  private BoundQuery bind(String sql) {
    return new Binder(relations)
        .bindQuery(((SqlStatement.Query) StatementParser.parse(sql)).query());
  }

  @Test
  void argumentsArriveByPositionAndByName() {
    BoundQuery bound = bind("SELECT lines.n FROM lines('a', -2, Delimiter = ';', header => true)");
    assertThat(calls).hasSize(1);
    assertThat(calls.get(0).positional()).extracting(Constant::value).containsExactly("a", -2);
    assertThat(calls.get(0).named())
        .containsEntry("delimiter", new Constant(DataType.VARCHAR, ";"))
        .containsEntry("header", Constant.TRUE);
    assertThat(bound.relationsUsed()).containsExactly("sys.lines");
  }

  @Test
  void callsTakeAliasesAndMayBeJoined() {
    assertThat(bind("SELECT * FROM lines() AS a(x) JOIN TABLE(lines(1)) b ON x = n").columns())
        .extracting(Column::name)
        .containsExactly("x", "n");
  }

  @Test
  void unknownFunctionsAndComputedArgumentsAreRefused() {
    assertThatThrownBy(() -> bind("SELECT * FROM nothing(1)"))
        .hasMessageContaining("table function nothing does not exist");
    assertThatThrownBy(() -> bind("SELECT * FROM lines(1 + 1)"))
        .hasMessageContaining("not a literal");
  }

  private static final class Lines implements BatchSource {
    @Override
    public List<Column> columns() {
      return List.of(new Column("n", DataType.BIGINT, true));
    }

    @Override
    public double estimatedRows() {
      return 1;
    }

    @Override
    public boolean isCacheable() {
      return false;
    }

    @Override
    public Batch rows(Parameters parameters) {
      return new RowBuffer(Column.types(columns()));
    }
  }
}
