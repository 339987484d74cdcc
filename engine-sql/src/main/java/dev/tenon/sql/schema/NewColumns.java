package dev.tenon.sql.schema;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.sql.binder.row.RowExpressions;
import dev.tenon.sql.function.Functions;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.parser.TableElement;
import dev.tenon.sql.parser.stored.StoredNames;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.typing.Types;
import dev.tenon.sql.write.RowProgram;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.jspecify.annotations.Nullable;

/** Adds columns, with their rules, to the definition of a table. It moves no rows. */
record NewColumns(StatementContext context, WriteTransaction transaction) {
  /** What does not look at the time zone, though it takes or gives an instant. */
  private static final Set<SqlKind> ZONELESS =
      Sets.union(
          SqlKind.BINARY_COMPARISON,
          Set.of(SqlKind.IS_NULL, SqlKind.IS_NOT_NULL, SqlKind.CASE, SqlKind.COALESCE));

  /** A table without rows that has more columns. */
  Table addTo(Table table, List<TableElement.ColumnDefinition> added) {
    List<Column> columns = new ArrayList<>(table.columns());
    added.forEach(
        column -> columns.add(Types.column(column.name(), column.type(), !column.notNull())));
    Names.checkDistinct(Lists.transform(columns, Column::name));
    Table wider = table.emptied(columns, table.layout(), table.device());
    for (TableElement.ColumnDefinition column : added) {
      String initial = column.defaultText();
      String generation = column.generatedText();
      TableElement.Identity identity = column.identity();
      if (generation != null && (initial != null || identity != null)) {
        throw new TenonException(
            SqlState.INVALID_DEFINITION,
            "generated column " + column.name() + " cannot have a DEFAULT or an identity");
      }
      wider = initial == null ? wider : withDefault(wider, column.name(), initial);
      wider =
          identity == null
              ? wider
              : new Identities(context.path(), transaction)
                  .withIdentity(wider, column.name(), identity);
      wider =
          generation == null
              ? wider
              : with(
                  wider,
                  column.name(),
                  new Rules.Generated(Queries.unqualified(generation), null, false));
    }
    for (TableElement.ColumnDefinition column : added) {
      if (column.generatedText() != null) {
        checkGenerated(wider, column.name(), column.generatedText());
      }
    }
    return wider;
  }

  /** A table with a column's default set or, if null, dropped. */
  Table withDefault(Table table, String column, @Nullable String text) {
    Map<String, String> defaults = new HashMap<>(table.rules().defaults());
    defaults.compute(
        column,
        (same, old) ->
            text == null
                ? null
                : StoredNames.inExpression(
                    text, name -> context.path().resolve(transaction.catalog(), name)));
    return table.withRules(table.rules().withDefaults(defaults));
  }

  private static void checkGenerated(Table table, String column, String text) {
    for (String other : table.rules().generated().keySet()) {
      if (reads(table, column, other)) {
        throw new TenonException(
            SqlState.INVALID_DEFINITION,
            "generated column " + column + " cannot use " + other + ", which is generated too");
      }
    }
    checkImmutable(table, Queries.unqualified(text));
  }

  /** A table without rows whose last column is a hidden one, for an index. */
  Table addHidden(Table table, String label, String expression, @Nullable String condition) {
    Rules.Generated rule =
        new Rules.Generated(expression, condition, true).withTexts(Queries::unqualified);
    DataType type = Types.toDataType(checkImmutable(table, rule.text()).getType());
    String name = label;
    while (table.position(name) >= 0) {
      name += " ";
    }
    List<Column> columns =
        Expressions.concat(table.columns(), List.of(new Column(name, type, true)));
    return with(table.emptied(columns, table.layout(), table.device()), name, rule);
  }

  private static Table with(Table table, String column, Rules.Generated rule) {
    Map<String, Rules.Generated> generated = new HashMap<>(table.rules().generated());
    generated.put(column, rule);
    return table.withRules(table.rules().withGenerated(generated));
  }

  /** Whether one column of a table is generated from another. */
  static boolean reads(Table table, String generated, String column) {
    Rules.Generated rule = table.rules().generated().get(generated);
    return rule != null && Queries.mentions(rule.text(), column);
  }

  /** Binds an expression whose value is to be stored, and so must depend on its row alone. */
  private static RexNode checkImmutable(Table table, String text) {
    if (RowProgram.hasSubquery(StatementParser.parseExpression(text))) {
      throw TenonException.unsupported("a subquery in an index or a generated column");
    }
    RexNode value = RowExpressions.value(table, text);
    if (Functions.calls(
            value, operator -> !operator.isDeterministic() || operator.isDynamicFunction())
        || usesZone(value)) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION,
          text
              + " cannot be stored: its value may change with the time, the time zone or by chance");
    }
    return value;
  }

  private static boolean usesZone(RexNode value) {
    if (!(value instanceof RexCall call)) {
      return false;
    }
    boolean instant =
        Stream.concat(Stream.of(value), call.getOperands().stream())
            .anyMatch(NewColumns::isInstant);
    boolean mixed =
        call.getOperands().stream()
            .anyMatch(
                operand ->
                    !isInstant(operand)
                        && Casts.isDateOrTimestamp(Types.toDataType(operand.getType())));
    boolean zoneless =
        (call.isA(ZONELESS) && !mixed) || call.getOperator().getName().equals("TIMEZONE");
    return (instant && !zoneless) || call.getOperands().stream().anyMatch(NewColumns::usesZone);
  }

  private static boolean isInstant(RexNode value) {
    return DataType.TIMESTAMPTZ.equals(Types.find(value.getType()));
  }
}
