package dev.tenon.sql.expression;

import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.operators.expression.Expression;
import dev.tenon.sql.binder.Binder;
import dev.tenon.sql.binder.BoundQuery;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.Layout;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.calcite.rex.RexNode;

/** A table {@code t} of seeded rows, rich in NULLs, and the means to run expressions over it. */
public final class Sample implements Relations {
  static final List<Column> COLUMNS =
      List.of(
          new Column("i", DataType.INTEGER, true),
          new Column("j", DataType.SMALLINT, true),
          new Column("b", DataType.BIGINT, true),
          new Column("d", DataType.decimal(12, 2), true),
          new Column("e", DataType.decimal(8, 4), true),
          new Column("w", DataType.decimal(25, 3), true),
          new Column("f", DataType.DOUBLE, true),
          new Column("s", DataType.VARCHAR, true),
          new Column("t", DataType.varchar(3), true),
          new Column("p", DataType.BOOLEAN, true),
          new Column("dt", DataType.DATE, true),
          new Column("ts", DataType.TIMESTAMP, true));

  private final Map<String, Relation> relations = new HashMap<>();

  public Sample() {
    add(table("t", COLUMNS));
  }

  public Sample add(Relation relation) {
    relations.put(relation.name(), relation);
    return this;
  }

  @Override
  public Relation find(String schema, String name) {
    return schema.equals("public") ? relations.get(name) : null;
  }

  @Override
  public List<String> names(String schema) {
    return List.copyOf(relations.keySet());
  }

  public BoundQuery bind(String sql) {
    return new Binder(this).bindQuery(((SqlStatement.Query) StatementParser.parse(sql)).query());
  }

  static RexNode rex(String expression) {
    BoundQuery bound = new Sample().bind("SELECT " + expression + " FROM t");
    int column = bound.query().outputs().get(0);
    // The table's columns are the first to be numbered, so a number is also a position in a row.
    return bound.query().node() instanceof Node.Compute compute
        ? compute.values().get(column)
        : bound.planColumns().reference(column);
  }

  public static Relation table(String name, List<Column> columns) {
    return new Relation.Stored(Table.empty(name, columns, Layout.ROW, Table.MAIN_DEVICE), columns);
  }

  static Expression expression(String sql) {
    return ExpressionTranslator.translate(rex(sql));
  }

  static RowBuffer rows(int count) {
    Random random = new Random(7);
    List<List<Object>> rows = new ArrayList<>();
    for (int row = 0; row < count; row++) {
      List<Object> values =
          Arrays.asList(
              random.nextInt(-5, 8),
              (short) random.nextInt(-3, 5),
              random.nextBoolean() ? random.nextLong(-4, 9) : random.nextLong(-1L << 40, 1L << 40),
              BigDecimal.valueOf(random.nextInt(-200, 200) * 5L, 2),
              BigDecimal.valueOf(random.nextInt(-50_000, 50_000), 4),
              random.nextBoolean()
                  ? BigDecimal.valueOf(random.nextInt(-4, 5) * 500L, 3)
                  : new BigDecimal(new BigInteger(78, random).subtract(BigInteger.TWO.pow(77)), 3),
              random.nextInt(-12, 12) / 4.0,
              random.nextInt(20) == 0
                  ? "ab".repeat(6)
                  : text(random, random.nextBoolean() ? 3 : 25),
              text(random, 4),
              random.nextBoolean(),
              LocalDate.ofEpochDay(random.nextInt(-800, 800) * (long) random.nextInt(1, 60)),
              LocalDateTime.ofEpochSecond(
                  random.nextInt(), random.nextInt(4) * 250_000, ZoneOffset.UTC));
      values.replaceAll(value -> random.nextInt(6) == 0 ? null : value);
      rows.add(values);
    }
    return RowBuffer.of(Column.types(COLUMNS), rows);
  }

  private static String text(Random random, int limit) {
    int[] alphabet = "aaabbbAZé _%𝄞".codePoints().toArray();
    int[] text =
        random.ints(random.nextInt(limit), 0, alphabet.length).map(i -> alphabet[i]).toArray();
    return new String(text, 0, text.length);
  }
}
