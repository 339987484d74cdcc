package dev.tenon.sql.schema;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Vector;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.TargetColumns;
import dev.tenon.sql.write.Numbering;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.transaction.IdentityCounters;
import dev.tenon.storage.upkeep.TableRewriter;
import java.util.List;
import java.util.stream.IntStream;

/** Gives a table's rows more columns or fewer. */
record Reshaping(StatementContext context, WriteTransaction transaction, String name) {
  /** Takes the new definition. Rows are rewritten only if they may differ in its last column. */
  void addColumn(Table wider) {
    Column added = Iterables.getLast(wider.columns());
    TableRules rules = new TableRules(wider);
    if (rules.givesOneValue(added) && transaction.table(name).rows() > 0) {
      Vector value =
          rules.oneDefault(added, context.writeScope(transaction, any -> rules).parameters());
      if (value.isNull(0) && !added.nullable()) {
        throw wider.nullRefused(added);
      } else if (TableRewriter.tryWiden(context.worker(), transaction, wider, value)) {
        return;
      }
    }
    widen(wider);
  }

  /** Takes the new definition, whose last columns get their defaults or generated values. */
  void widen(Table wider) {
    Table old = transaction.table(name);
    TableRules rules = new TableRules(wider);
    WriteScope scope = context.writeScope(transaction, any -> rules);
    TargetColumns targets = new TargetColumns(wider, Lists.transform(old.columns(), Column::name));
    Numbering numbering = new Numbering(wider, IdentityCounters.UNSHARED);
    TableRewriter.replace(
        context.worker(),
        transaction,
        old,
        wider,
        rows -> rules.generate(numbering.fill(targets.widen(scope, rows)), scope.parameters()));
    transaction.setTable(
        transaction.table(name).withRules(wider.rules().withIdentity(numbering.identity())));
  }

  /** Takes columns that no index or foreign key uses. Their rules go with them. */
  void narrow(List<String> dropped) {
    Table old = transaction.table(name);
    List<Integer> kept =
        IntStream.range(0, old.columns().size())
            .filter(at -> !dropped.contains(old.columns().get(at).name()))
            .boxed()
            .toList();
    Rules rules = old.rules();
    Table narrower =
        old.emptied(Lists.transform(kept, old.columns()::get), old.layout(), old.device())
            .withRules(
                rules
                    .withDefaults(
                        Maps.filterKeys(rules.defaults(), column -> !dropped.contains(column)))
                    .withGenerated(
                        Maps.filterKeys(rules.generated(), column -> !dropped.contains(column)))
                    .withChecks(
                        Maps.filterValues(
                            rules.checks(),
                            check ->
                                dropped.stream()
                                    .noneMatch(column -> Queries.mentions(check, column))))
                    .withIdentity(
                        dropped.stream().anyMatch(rules::isIdentity) ? null : rules.identity()))
            .withIndexes(
                Lists.transform(
                    old.indexes(),
                    index ->
                        Index.empty(
                            index.name(),
                            index.kind(),
                            Lists.transform(index.columns(), kept::indexOf),
                            index.orders())));
    ComposedBatch narrow = new ComposedBatch(narrower.types());
    TableRewriter.replace(
        context.worker(),
        transaction,
        old,
        narrower,
        rows -> {
          narrow.setSize(rows.size());
          for (int at = 0; at < kept.size(); at++) {
            narrow.set(at, rows, kept.get(at));
          }
          return narrow;
        });
  }
}
