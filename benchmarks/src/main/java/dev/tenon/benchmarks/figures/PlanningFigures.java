package dev.tenon.benchmarks.figures;

import com.google.common.collect.ImmutableMap;
import dev.tenon.benchmarks.timing.Sheet;
import dev.tenon.benchmarks.timing.Timing;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.jdbc.JavaTypeFactoryImpl;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.hep.HepMatchOrder;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.RelFactories;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.schema.Statistic;
import org.apache.calcite.schema.Statistics;
import org.apache.calcite.schema.impl.AbstractTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.tools.RelBuilder;

/** The time to plan a large join, beside Calcite's own rule. */
final class PlanningFigures {
  private static final int TABLES = 64;

  private PlanningFigures() {}

  static void measure(Sheet sheet) throws SQLException, IOException {
    try (Connection db = DriverManager.getConnection("jdbc:tenon:mem:")) {
      for (int table = 0; table < TABLES; table++) {
        Timing.run(
            db,
            "CREATE TABLE t"
                + table
                + " AS SELECT g AS id, g % 10 AS link FROM generate_series(1, "
                + rows(table)
                + ") AS x(g)");
      }
      sheet.heading("Planning a join of 64 tables, ms", "Tenon", "Calcite");
      AtomicInteger runs = new AtomicInteger();
      Map<String, IntUnaryOperator> shapes =
          ImmutableMap.of("a chain", table -> table - 1, "a tree", table -> (table - 1) / 3);
      for (Map.Entry<String, IntUnaryOperator> shape : shapes.entrySet()) {
        StringBuilder sql = new StringBuilder("SELECT count(*) FROM t0");
        for (int table = 1; table < TABLES; table++) {
          sql.append(
              " JOIN t"
                  + table
                  + " ON t"
                  + table
                  + ".id = t"
                  + shape.getValue().applyAsInt(table)
                  + ".link");
        }
        // The comment keeps the text from ever being one that was seen before.
        Timing.compare(
            sheet,
            shape.getKey(),
            4,
            3,
            () -> prepare(db, sql + " -- " + runs.incrementAndGet()),
            () -> stockOrder(shape.getValue()).getInputs().isEmpty());
      }
    }
  }

  /** Preparing a statement plans it in full. */
  private static boolean prepare(Connection db, String sql) throws SQLException {
    try (PreparedStatement planned = db.prepareStatement(sql)) {
      return planned.isClosed();
    }
  }

  private static int rows(int table) {
    return 100 + table * 37 % 1000;
  }

  /**
   * Only orders the joins, with LoptOptimizeJoinRule. Tenon's time is from the text to the plan.
   */
  private static RelNode stockOrder(IntUnaryOperator parent) {
    CalciteSchema schema = CalciteSchema.createRootSchema(false, false);
    IntStream.range(0, TABLES).forEach(table -> schema.add("t" + table, new Sized(rows(table))));
    RelDataTypeFactory types = new JavaTypeFactoryImpl();
    HepPlanner planner =
        new HepPlanner(
            HepProgram.builder()
                .addMatchOrder(HepMatchOrder.BOTTOM_UP)
                .addRuleInstance(CoreRules.JOIN_TO_MULTI_JOIN)
                .addRuleInstance(CoreRules.MULTI_JOIN_OPTIMIZE)
                .build());
    RelBuilder builder =
        RelFactories.LOGICAL_BUILDER.create(
            RelOptCluster.create(planner, new RexBuilder(types)),
            new CalciteCatalogReader(schema, List.of(), types, CalciteConnectionConfig.DEFAULT));
    builder.scan("t0");
    for (int table = 1; table < TABLES; table++) {
      builder.scan("t" + table);
      builder.join(
          JoinRelType.INNER,
          builder.equals(
              builder.field(2, 0, 2 * parent.applyAsInt(table) + 1), builder.field(2, 1, 0)));
    }
    planner.setRoot(builder.build());
    return planner.findBestExp();
  }

  private static final class Sized extends AbstractTable {
    private final int rows;

    Sized(int rows) {
      this.rows = rows;
    }

    @Override
    public RelDataType getRowType(RelDataTypeFactory types) {
      return types.builder().add("id", SqlTypeName.BIGINT).add("link", SqlTypeName.BIGINT).build();
    }

    @Override
    public Statistic getStatistic() {
      return Statistics.of(rows, List.of());
    }
  }
}
