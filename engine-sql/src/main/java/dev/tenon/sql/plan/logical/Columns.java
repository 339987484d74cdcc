package dev.tenon.sql.plan.logical;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Expression;
import dev.tenon.sql.expression.ExpressionTranslator;
import dev.tenon.sql.expression.RexText;
import dev.tenon.sql.function.Functions;
import dev.tenon.sql.typing.Literals;
import dev.tenon.sql.typing.Types;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;

/** Every column of one query, by its number, and the making of expressions over them. */
public final class Columns {
  /** A name quotes those of the columns that it is made from, so it could grow without bound. */
  private static final int MAX_NAME_LENGTH = 80;

  private final RexBuilder rex;
  private final List<String> names = new ArrayList<>();
  private final BitSet aliased = new BitSet();
  private final Map<Integer, String> tables = new HashMap<>();
  private final Map<String, Integer> tableColumnsNamed = new HashMap<>();
  private final List<RexInputRef> references = new ArrayList<>();

  public Columns(RexBuilder rex) {
    this.rex = rex;
  }

  public RexBuilder rex() {
    return rex;
  }

  /** A new column. Any may come to hold NULL, when a rewrite puts it under an outer join. */
  public int add(String name, RelDataType type) {
    Cancellation.poll();
    names.add(name);
    references.add(
        new RexInputRef(
            references.size(), rex.getTypeFactory().createTypeWithNullability(type, true)));
    return references.size() - 1;
  }

  public int add(String name, DataType type) {
    return add(name, relType(type));
  }

  /** A new column of a table. */
  public int add(String table, Column column) {
    tables.put(references.size(), table);
    tableColumnsNamed.merge(column.name(), 1, Integer::sum);
    return add(column.name(), column.type());
  }

  /** A new column with the name and type of another. */
  public int addCopy(int column) {
    String table = tables.get(column);
    if (table != null) {
      tables.put(references.size(), table);
    }
    return add(names.get(column), reference(column).getType());
  }

  /** Calls a column by a table's alias, and by its name in that table. */
  public void qualify(int column, String table, String name) {
    tables.put(column, table);
    names.set(column, name);
    tableColumnsNamed.merge(name, 1, Integer::sum);
  }

  /** Calls a column what another is called. */
  public void nameAfter(int column, int other) {
    names.set(column, names.get(other));
    tables.compute(column, (any, table) -> tables.get(other));
  }

  /** The name, without its table's. */
  public String bareName(int column) {
    return names.get(column);
  }

  /** Calls a computed column by the alias that the query gave it. */
  public void alias(int column, String alias) {
    names.set(column, alias);
    aliased.set(column);
  }

  /** A new column for the value of an expression, named after it. */
  public int add(RexNode value) {
    return add(Ascii.truncate(describe(value), MAX_NAME_LENGTH, "..."), value.getType());
  }

  /** The column that holds an expression: itself if it is one, else a new one, put in the map. */
  public int hold(RexNode value, Map<Integer, RexNode> computed) {
    return value instanceof RexInputRef reference ? reference.getIndex() : compute(value, computed);
  }

  /** Like {@link #hold}, but an outer query's column gets a copy, to be a column of these rows. */
  public int holdIn(Node rows, RexNode value, Map<Integer, RexNode> computed) {
    if (value instanceof RexInputRef reference && rows.columns().get(reference.getIndex())) {
      return reference.getIndex();
    }
    return compute(value, computed);
  }

  private int compute(RexNode value, Map<Integer, RexNode> computed) {
    int column = add(value);
    computed.put(column, value);
    return column;
  }

  /** New columns that stand for others, as a map from each new column to its source. */
  public Map<Integer, RexNode> copies(Iterable<Integer> columns) {
    Map<Integer, RexNode> copies = new LinkedHashMap<>();
    columns.forEach(column -> copies.put(add(reference(column)), reference(column)));
    return copies;
  }

  public RexNode reference(int column) {
    return references.get(column);
  }

  public List<RexNode> references(Iterable<Integer> columns) {
    return ImmutableList.copyOf(Iterables.transform(columns, this::reference));
  }

  public DataType type(int column) {
    return Types.toDataType(reference(column).getType());
  }

  public RelDataType relType(DataType type) {
    return Types.toRelType(rex.getTypeFactory(), type, true);
  }

  /** The name, with its table's if another table of the query has a column of the same name. */
  public String name(int column) {
    String name = names.get(column);
    return tables.containsKey(column) && tableColumnsNamed.getOrDefault(name, 0) > 1
        ? tables.get(column) + "." + name
        : name;
  }

  /** An expression as SQL text. */
  public String describe(RexNode expression) {
    return RexText.describe(
        expression, Lists.transform(references, reference -> name(reference.getIndex())));
  }

  /** The same, followed by its column's name if that is an alias. */
  public String describeAs(RexNode expression, int column) {
    String text = Ascii.truncate(describe(expression), MAX_NAME_LENGTH, "...");
    return text.equals(names.get(column)) || !aliased.get(column)
        ? text
        : text + " AS " + names.get(column);
  }

  /** Conditions that must all hold, as SQL text. */
  public String describeAll(List<RexNode> conditions) {
    return describe(
        conditions.size() == 1
            ? conditions.get(0)
            : test(SqlStdOperatorTable.AND, conditions.toArray(RexNode[]::new)));
  }

  public String describe(List<RexNode> expressions, String separator) {
    return expressions.stream().map(this::describe).collect(Collectors.joining(separator));
  }

  /** A call that yields a BOOLEAN. */
  public RexNode test(SqlOperator operator, RexNode... operands) {
    return call(relType(DataType.BOOLEAN), operator, operands);
  }

  public RexNode call(RelDataType type, SqlOperator operator, RexNode... operands) {
    return rex.makeCall(type, operator, List.of(operands));
  }

  /** Conditions that two lists of columns are the same, NULLs included. */
  public List<RexNode> notDistinct(List<Integer> left, List<Integer> right) {
    return IntStream.range(0, left.size())
        .mapToObj(
            i ->
                test(
                    SqlStdOperatorTable.IS_NOT_DISTINCT_FROM,
                    reference(left.get(i)),
                    reference(right.get(i))))
        .toList();
  }

  public RexNode nullLike(int column) {
    return rex.makeNullLiteral(reference(column).getType());
  }

  public RexNode bigint(long value) {
    return rex.makeBigintLiteral(BigDecimal.valueOf(value));
  }

  public RexNode zeroIfNull(RexNode count) {
    return call(
        count.getType(),
        SqlStdOperatorTable.CASE,
        test(SqlStdOperatorTable.IS_NULL, count),
        bigint(0),
        count);
  }

  /** The value where the condition is TRUE, else NULL. */
  public RexNode onlyIf(RexNode condition, RexNode value) {
    return Functions.onlyIf(rex, condition, value);
  }

  /** An expression for the engine, over a batch whose columns are those listed. */
  public Expression translate(RexNode expression, List<Integer> layout) {
    Cancellation.poll();
    return ExpressionTranslator.translate(
        Expressions.substitute(
            expression,
            column -> {
              checkState(layout.contains(column), "column %s is out of reach", name(column));
              return new RexInputRef(layout.indexOf(column), reference(column).getType());
            }));
  }

  /**
   * Whether a value may be computed for rows that an earlier condition would have kept from it: it
   * cannot fail, or only by overflowing.
   */
  public boolean isSafe(RexNode value) {
    if (!(value instanceof RexCall call)) {
      return true;
    }
    boolean dividesByConstant =
        call.isA(Set.of(SqlKind.DIVIDE, SqlKind.MOD))
            && call.getOperands().get(1) instanceof RexLiteral divisor
            && Literals.toConstant(divisor).value() instanceof Number number
            && number.doubleValue() != 0;
    ImmutableBitSet read = Expressions.columns(value);
    boolean onlyOverflows =
        dividesByConstant
            || call.isA(Set.of(SqlKind.PLUS, SqlKind.MINUS, SqlKind.MINUS_PREFIX, SqlKind.TIMES));
    return onlyOverflows
        ? call.getOperands().stream().allMatch(this::isSafe)
        : read.isEmpty() || !translate(value, read.asList()).canFail();
  }
}
