package dev.tenon.sql.schema;

import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.sql.parser.Alteration;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.typing.Types;
import dev.tenon.sql.write.IndexBuilder;
import dev.tenon.sql.write.RowProgram;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.upkeep.TableRewriter;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParserPos;

/**
 * ALTER COLUMN TYPE. The table is rewritten with the column's new values, which must meet its
 * checks and keys as new rows would. Its foreign keys are left for the caller to check.
 */
final class TypeChange {
  private final StatementContext context;
  private final WriteTransaction transaction;
  private final Alteration.SetType change;
  private final Table old;
  private final int position;
  private final Column column;

  TypeChange(
      StatementContext context,
      WriteTransaction transaction,
      Table table,
      Alteration.SetType change) {
    this.context = context;
    this.transaction = transaction;
    this.change = change;
    old = table;
    position = Names.columns(table, List.of(change.column())).get(0);
    column = Types.column(change.column(), change.type(), table.columns().get(position).nullable());
  }

  void apply() {
    if (change.using() == null && column.equals(old.columns().get(position))) {
      return;
    }
    for (String other : old.rules().generated().keySet()) {
      if (other.equals(column.name()) || NewColumns.reads(old, other, column.name())) {
        throw TenonException.unsupported(
            "changing the type of generated column "
                + other
                + ", or of one that it uses (drop it, and add it again),");
      }
    }
    Rules.Identity identity = old.rules().identity();
    if (identity != null && identity.column().equals(column.name()) && !column.type().isInteger()) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION,
          "identity column " + column.name() + " must have an integer type");
    }
    RowProgram conversion = conversion();
    List<Column> columns = new ArrayList<>(old.columns());
    columns.set(position, column);
    Table changed = old.emptied(columns, old.layout(), old.device());
    WriteScope scope = context.writeScope(transaction, TableRules::new);
    rewrite(changed, conversion, rules(changed), scope.parameters());
    rebuildIndexes(scope);
  }

  private RowProgram conversion() {
    String using = change.using();
    SqlNode value =
        using == null
            ? new SqlIdentifier(column.name(), SqlParserPos.ZERO)
            : StatementParser.parseExpression(using);
    RowProgram program;
    try {
      program =
          RowProgram.bind(
              "USING",
              context.relations().apply(transaction.catalog()),
              old.emptied()
                  .described(transaction.catalog().nameOf(old.name()).name(), old.columns()),
              List.of(value),
              List.of(column));
    } catch (TenonException misfit) {
      throw using == null ? refusal("give the new value with USING", misfit) : misfit;
    }
    if (!program.parameterTypes().isEmpty()) {
      throw new TenonException(SqlState.INVALID_STATEMENT, "USING cannot have ? parameters");
    }
    return program;
  }

  private TableRules rules(Table changed) {
    try {
      return new TableRules(changed);
    } catch (TenonException misfit) {
      throw refusal("first drop the DEFAULT or CHECK that does not suit it", misfit);
    }
  }

  private TenonException refusal(String advice, TenonException cause) {
    return new TenonException(
        cause.state(),
        "cannot change column "
            + column.name()
            + " to "
            + column.type()
            + ": "
            + cause.getMessage()
            + "; "
            + advice,
        cause);
  }

  private void rewrite(
      Table changed, RowProgram conversion, TableRules rules, Parameters parameters) {
    ComposedBatch converted = new ComposedBatch(changed.types());
    converted.setSize(1);
    try {
      // A default such as 'none' binds to any type, and fails only when it is read.
      rules.defaults(column, converted, parameters);
    } catch (TenonException misfit) {
      throw refusal("first drop its DEFAULT", misfit);
    }
    TableRewriter.replace(
        context.worker(),
        transaction,
        old,
        changed.withIndexes(changed.indexes().stream().filter(index -> !covers(index)).toList()),
        rows -> {
          converted.setSize(rows.size());
          for (int at = 0; at < changed.columns().size(); at++) {
            if (at != position) {
              converted.set(at, rows, at);
            }
          }
          converted.set(position, conversion.apply(rows, parameters).column(0));
          rules.check(converted, parameters);
          return converted;
        });
  }

  /**
   * The column's keys may have changed their order, or come to clash, so they are sorted afresh.
   */
  private void rebuildIndexes(WriteScope scope) {
    Table rewritten = transaction.table(old.name());
    transaction.setTable(
        rewritten.withIndexes(
            Lists.transform(
                old.indexes(),
                index -> covers(index) ? index.emptied() : rewritten.index(index.name()))));
    for (Index index : old.indexes()) {
      if (covers(index)) {
        IndexBuilder.extend(scope, transaction, old.name(), index.name(), 0);
      }
    }
  }

  private boolean covers(Index index) {
    return index.columns().contains(position);
  }
}
