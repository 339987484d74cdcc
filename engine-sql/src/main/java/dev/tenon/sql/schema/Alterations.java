package dev.tenon.sql.schema;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.sql.parser.Alteration;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.TableElement;
import dev.tenon.sql.statement.Names;
import dev.tenon.sql.statement.Placement;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.TargetColumns;
import dev.tenon.sql.statement.Views;
import dev.tenon.sql.write.Numbering;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.transaction.IdentityCounters;
import dev.tenon.storage.upkeep.TableRewriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * ALTER TABLE. Adding, dropping or retyping a column, like moving the table, writes its rows
 * afresh.
 */
final class Alterations {
  private final StatementContext context;
  private final WriteTransaction transaction;
  private final Set<String> retyped = new HashSet<>();
  private String name;

  private Alterations(StatementContext context, WriteTransaction transaction, String table) {
    this.context = context;
    this.transaction = transaction;
    this.name = table;
  }

  static void apply(
      StatementContext context, WriteTransaction transaction, SqlStatement.AlterTable statement) {
    Catalog before = transaction.catalog();
    String name = Names.of(statement.name());
    if (!statement.ifExists() || !Names.isFree(before, name, true)) {
      Alterations alterations =
          new Alterations(context, transaction, Names.table(before, name).name());
      statement.actions().forEach(alterations::apply);
      // Only now, since one statement may change both sides of a table's reference to itself.
      new Constraints(context, transaction, alterations.name)
          .checkForeignKeysOn(alterations.retyped);
      transaction.setCatalog(
          Views.rebindDependents(
              context, "alter table " + name, name, before, transaction.catalog()));
    }
  }

  private Table table() {
    return transaction.table(name);
  }

  private int position(String column) {
    return Names.columns(table(), List.of(column)).get(0);
  }

  private void apply(Alteration action) {
    if (action instanceof Alteration.Add add) {
      add(add);
    } else if (action instanceof Alteration.DropColumn drop) {
      if (!drop.ifExists() || table().position(drop.name()) >= 0) {
        dropColumn(drop.name());
      }
    } else if (action instanceof Alteration.DropConstraint drop) {
      dropConstraint(drop);
    } else if (action instanceof Alteration.Rename rename) {
      rename(rename.name());
    } else if (action instanceof Alteration.RenameColumn rename) {
      renameColumn(rename.name(), rename.newName());
    } else if (action instanceof Alteration.SetDefault set) {
      setDefault(set);
    } else if (action instanceof Alteration.SetNotNull set) {
      setNotNull(set);
    } else if (action instanceof Alteration.SetType set) {
      new TypeChange(context, transaction, table(), set).apply();
      retyped.add(set.column());
    } else {
      Table moved =
          Placement.placed(
              transaction.catalog(), table(), ((Alteration.SetOptions) action).options());
      if (!moved.indexes().isEmpty()) {
        Placement.refuseOnTape(context, moved, "an index or key");
      }
      if (moved.layout() != table().layout() || !moved.device().equals(table().device())) {
        TableRewriter.replace(
            context.worker(), transaction, table(), moved, UnaryOperator.identity());
      }
    }
  }

  private void add(Alteration.Add add) {
    if (add.elements().get(0) instanceof TableElement.ColumnDefinition column) {
      if (add.ifNotExists() && table().position(column.name()) >= 0) {
        return;
      }
      Table old = table();
      transaction.setCatalog(
          Views.hideNewColumns(
              transaction.catalog(),
              name,
              Lists.transform(old.columns(), Column::name),
              List.of(column.name())));
      Table wider = Constraints.withColumns(old, List.of(column));
      boolean allNull =
          !column.notNull() && column.defaultText() == null && column.identity() == null;
      if (!allNull || !TableRewriter.tryWiden(context.worker(), transaction, wider)) {
        rewriteWider(old, wider);
      }
    }
    new Constraints(context, transaction, name).add(add.elements());
  }

  private void rewriteWider(Table old, Table wider) {
    TableRules rules = new TableRules(wider);
    WriteScope scope = context.writeScope(transaction, any -> rules);
    TargetColumns targets = new TargetColumns(wider, Lists.transform(old.columns(), Column::name));
    Numbering numbering = new Numbering(wider, IdentityCounters.UNSHARED);
    TableRewriter.replace(
        context.worker(),
        transaction,
        old,
        wider,
        rows -> numbering.fill(targets.widen(scope, rows)));
    transaction.setTable(table().withRules(wider.rules().withIdentity(numbering.identity())));
  }

  /** The table's own indexes and constraints that use the column go with it. */
  private void dropColumn(String column) {
    int dropped = position(column);
    if (table().columns().size() == 1) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION, "cannot drop the only column of " + table().label());
    }
    transaction.setTable(
        Constraints.withoutForeignKeys(table(), key -> key.columns().contains(column)));
    for (Index index : table().indexes()) {
      if (index.columns().contains(dropped)) {
        Constraints.dropIndex(transaction, name, index.name());
      }
    }
    Table old = table();
    List<Column> columns = new ArrayList<>(old.columns());
    columns.remove(dropped);
    Rules rules = old.rules();
    Rules.Identity identity = rules.identity();
    Table narrower =
        old.emptied(columns, old.layout(), old.device())
            .withRules(
                rules
                    .withDefaults(Maps.filterKeys(rules.defaults(), key -> !key.equals(column)))
                    .withChecks(
                        Maps.filterValues(
                            rules.checks(), check -> !Queries.mentions(check, column)))
                    .withIdentity(
                        identity != null && identity.column().equals(column) ? null : identity))
            .withIndexes(
                Lists.transform(
                    old.indexes(),
                    index ->
                        Index.empty(
                            index.name(),
                            index.kind(),
                            Lists.transform(index.columns(), at -> at > dropped ? at - 1 : at),
                            index.orders())));
    ComposedBatch kept = new ComposedBatch(narrower.types());
    TableRewriter.replace(
        context.worker(),
        transaction,
        old,
        narrower,
        rows -> {
          kept.setSize(rows.size());
          for (int at = 0; at < columns.size(); at++) {
            kept.set(at, rows, at < dropped ? at : at + 1);
          }
          return kept;
        });
  }

  private void dropConstraint(Alteration.DropConstraint drop) {
    Rules rules = table().rules();
    if (table().indexes().stream().anyMatch(index -> index.name().equals(drop.name()))) {
      Constraints.dropIndex(transaction, name, drop.name());
      return;
    }
    Table without =
        Constraints.withoutForeignKeys(
            table()
                .withRules(
                    rules.withChecks(
                        Maps.filterKeys(rules.checks(), key -> !key.equals(drop.name())))),
            key -> key.name().equals(drop.name()));
    if (without.rules().equals(rules) && !drop.ifExists()) {
      throw new TenonException(
          SqlState.UNDEFINED_OBJECT, table().label() + " has no constraint " + drop.name());
    }
    transaction.setTable(without);
  }

  private void rename(String newName) {
    Names.isFree(transaction.catalog(), newName, false);
    Table old = table();
    if (context.store().profile(old.device()).isTape()) {
      // A cartridge goes by its table's name.
      TableRewriter.replace(
          context.worker(),
          transaction,
          old,
          old.emptied().described(newName, old.columns()),
          UnaryOperator.identity());
    } else {
      transaction.setCatalog(
          transaction
              .catalog()
              .withTable(name, null)
              .withTable(newName, old.described(newName, old.columns())));
    }
    for (Table table : transaction.catalog().tables().values()) {
      transaction.setTable(
          withForeignKeys(
              table,
              key ->
                  new ForeignKey(
                      key.name(),
                      key.columns(),
                      key.parent().equals(old.name()) ? newName : key.parent(),
                      key.parentIndex(),
                      key.onDelete(),
                      key.onUpdate())));
    }
    name = newName;
    // A check may have put the table's name before a column's.
    old.columns()
        .forEach(
            column ->
                transaction.setTable(
                    withChecks(
                        table(),
                        check ->
                            check.contains(".")
                                ? Queries.rename(check, column.name(), column.name())
                                : check)));
  }

  private void renameColumn(String column, String newName) {
    UnaryOperator<String> renamed = any -> any.equals(column) ? newName : any;
    position(column);
    if (retyped.remove(column)) {
      retyped.add(newName);
    }
    List<Column> columns =
        Lists.transform(table().columns(), old -> old.withName(renamed.apply(old.name())));
    Names.checkDistinct(Lists.transform(columns, Column::name));
    Map<String, String> defaults = new HashMap<>();
    table().rules().defaults().forEach((key, text) -> defaults.put(renamed.apply(key), text));
    Rules.Identity identity = table().rules().identity();
    Rules rules =
        table()
            .rules()
            .withDefaults(defaults)
            .withIdentity(
                identity == null
                    ? null
                    : new Rules.Identity(
                        renamed.apply(identity.column()),
                        identity.always(),
                        identity.start(),
                        identity.step(),
                        identity.next()));
    Table table =
        withChecks(
            table().described(name, columns).withRules(rules),
            check -> Queries.rename(check, column, newName));
    transaction.setTable(
        withForeignKeys(
            table,
            key ->
                new ForeignKey(
                    key.name(),
                    key.columns().stream().map(renamed).toList(),
                    key.parent(),
                    key.parentIndex(),
                    key.onDelete(),
                    key.onUpdate())));
  }

  private static Table withForeignKeys(Table table, UnaryOperator<ForeignKey> change) {
    return table.withRules(
        table.rules().withForeignKeys(table.rules().foreignKeys().stream().map(change).toList()));
  }

  private static Table withChecks(Table table, UnaryOperator<String> change) {
    return table.withRules(
        table.rules().withChecks(Maps.transformValues(table.rules().checks(), change::apply)));
  }

  private void setDefault(Alteration.SetDefault set) {
    position(set.column());
    if (isIdentity(set.column())) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION,
          "identity column " + set.column() + " cannot have a DEFAULT");
    }
    Map<String, String> defaults = new HashMap<>(table().rules().defaults());
    defaults.compute(set.column(), (column, old) -> set.text());
    transaction.setTable(table().withRules(table().rules().withDefaults(defaults)));
    new Constraints(context, transaction, name).checkRows();
  }

  private boolean isIdentity(String column) {
    Rules.Identity identity = table().rules().identity();
    return identity != null && identity.column().equals(column);
  }

  private void setNotNull(Alteration.SetNotNull set) {
    int position = position(set.column());
    if (!set.notNull()
        && (isIdentity(set.column())
            || Constraints.primaryKey(table())
                .filter(key -> key.columns().contains(position))
                .isPresent())) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION,
          "column "
              + set.column()
              + " is an identity or part of the primary key, and must be NOT NULL");
    }
    transaction.setTable(Constraints.withNullable(table(), position, !set.notNull()));
    new Constraints(context, transaction, name).checkRows();
  }
}
