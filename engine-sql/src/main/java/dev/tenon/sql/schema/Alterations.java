package dev.tenon.sql.schema;

import com.google.common.base.Ascii;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.sql.parser.Alteration;
import dev.tenon.sql.parser.IndexKeys;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.TableElement;
import dev.tenon.sql.statement.Placement;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.Views;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Subject;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.upkeep.TableRewriter;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** ALTER TABLE. Dropping or retyping a column, like moving the table, writes its rows afresh. */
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
    Optional<String> found = context.path().find(before, statement.name());
    if (found.isPresent()
        && !before.tables().containsKey(found.get())
        && statement.actions().size() == 1
        && statement.actions().get(0) instanceof Alteration.Rename rename) {
      // As in PostgreSQL, this renames a view or a sequence too.
      SqlStatement.ObjectKind kind =
          SqlStatement.ObjectKind.valueOf(Ascii.toUpperCase(Names.kindOf(before, found.get())));
      new Renames(context, transaction)
          .apply(new SqlStatement.Rename(kind, statement.name(), false, rename.name()));
    } else if (!statement.ifExists() || found.isPresent()) {
      String name = context.path().table(before, statement.name()).name();
      Alterations alterations = new Alterations(context, transaction, name);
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
        droppingViewsIf(drop.cascade(), () -> dropColumn(drop.name(), drop.cascade()));
      }
    } else if (action instanceof Alteration.DropConstraint drop) {
      droppingViewsIf(drop.cascade(), () -> dropConstraint(drop));
    } else if (action instanceof Alteration.IfColumnExists guarded) {
      if (table().position(guarded.column()) >= 0) {
        apply(guarded.action());
      }
    } else if (action instanceof Alteration.Rename rename) {
      name =
          new Renames(context, transaction)
              .relation(name, transaction.catalog().nameOf(name).withName(rename.name()));
    } else if (action instanceof Alteration.SetSchema set) {
      setSchema(set.name());
    } else if (action instanceof Alteration.RenameColumn rename) {
      position(rename.name());
      if (retyped.remove(rename.name())) {
        retyped.add(rename.newName());
      }
      new Renames(context, transaction).column(name, rename.name(), rename.newName());
    } else if (action instanceof Alteration.RenameConstraint rename) {
      if (hasConstraint(rename.name(), rename.ifExists())) {
        new Renames(context, transaction).constraint(name, rename.name(), rename.newName());
      }
    } else if (action instanceof Alteration.OfIdentity change) {
      new Identities(context.path(), transaction).alter(name, change);
    } else if (action instanceof Alteration.SetDefault set) {
      setDefault(set);
    } else if (action instanceof Alteration.SetNotNull set) {
      setNotNull(set);
    } else if (action instanceof Alteration.SetType set) {
      setType(set);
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
              Lists.transform(old.visibleColumns(), Column::name),
              List.of(column.name())));
      new Reshaping(context, transaction, name)
          .addColumn(new NewColumns(context, transaction).addTo(old, List.of(column)));
    } else if (add.ifNotExists()
        && table().constraintNames().contains(add.elements().get(0).name())) {
      return;
    }
    new Constraints(context, transaction, name).add(add.elements());
  }

  /** Makes a change. Under CASCADE, the views that it breaks go. */
  private void droppingViewsIf(boolean cascade, Runnable change) {
    Catalog before = transaction.catalog();
    change.run();
    if (cascade) {
      new Drops(transaction, true)
          .relations(Set.copyOf(Views.brokenBy(context, name, before, transaction.catalog())));
    }
    transaction.setCatalog(transaction.catalog().withoutStrayComments());
  }

  /** The table's own indexes, constraints and sequences that use the column go with it. */
  private void dropColumn(String column, boolean cascade) {
    position(column);
    if (table().visibleColumns().size() == 1) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION, "cannot drop the only column of " + table().label());
    }
    for (Column other : table().visibleColumns()) {
      if (NewColumns.reads(table(), other.name(), column)) {
        if (!cascade) {
          throw new TenonException(
              SqlState.DEPENDENT_OBJECTS,
              "cannot drop column "
                  + column
                  + ": generated column "
                  + other.name()
                  + " uses it; add CASCADE to drop that too");
        }
        dropColumn(other.name(), true);
      }
    }
    transaction.setTable(
        Constraints.withoutForeignKeys(table(), key -> key.columns().contains(column)));
    Indexes indexes = new Indexes(context, transaction, name);
    indexes.computedFrom(column).forEach(index -> indexes.drop(index.name(), cascade));
    Table indexed = table();
    for (Index index : indexed.indexes()) {
      if (indexed.names(index.columns()).contains(column)) {
        indexes.drop(index.name(), cascade);
      }
    }
    new Reshaping(context, transaction, name).narrow(List.of(column));
    new Drops(transaction, cascade).relations(Identities.ownedBy(table(), column));
  }

  private boolean hasConstraint(String constraint, boolean tolerateAbsent) {
    boolean has = table().constraintNames().contains(constraint);
    if (!has && !tolerateAbsent) {
      throw new TenonException(
          SqlState.UNDEFINED_OBJECT, table().label() + " has no constraint " + constraint);
    }
    return has;
  }

  private void dropConstraint(Alteration.DropConstraint drop) {
    String dropped =
        drop.name() != null
            ? drop.name()
            : table().primaryKey().map(Index::name).orElse("PRIMARY KEY");
    Rules rules = table().rules();
    if (table().indexes().stream().anyMatch(index -> index.name().equals(dropped))) {
      new Indexes(context, transaction, name).drop(dropped, drop.cascade());
    } else if (hasConstraint(dropped, drop.ifExists())) {
      transaction.setTable(
          Constraints.withoutForeignKeys(
              table()
                  .withRules(
                      rules.withChecks(
                          Maps.filterKeys(rules.checks(), key -> !key.equals(dropped)))),
              key -> key.name().equals(dropped)));
    }
  }

  /** The sequences that the table owns move with it. */
  private void setSchema(String schema) {
    Catalog catalog = transaction.catalog();
    if (catalog.nameOf(name).isTemporary() || schema.startsWith(QualifiedName.TEMPORARY)) {
      throw TenonException.unsupported("moving a table into or out of a temporary schema");
    } else if (catalog.nameOf(name).schema().equals(schema)) {
      return;
    }
    for (Index index : table().indexes()) {
      if (Indexes.owner(catalog, new QualifiedName(schema, index.name())).isPresent()) {
        throw new TenonException(
            SqlState.DUPLICATE_OBJECT,
            "index " + index.name() + " already exists in schema " + schema);
      }
    }
    Renames renames = new Renames(context, transaction);
    table()
        .rules()
        .ownedSequences()
        .keySet()
        .forEach(
            sequence ->
                renames.relation(
                    sequence, new QualifiedName(schema, catalog.nameOf(sequence).name())));
    name = renames.relation(name, new QualifiedName(schema, catalog.nameOf(name).name()));
  }

  /** An index that computes from the column is made anew, since its keys may change their type. */
  private void setType(Alteration.SetType set) {
    Table old = table();
    Map<Subject, String> comments = transaction.catalog().comments();
    Indexes indexes = new Indexes(context, transaction, name);
    List<Index> computed = indexes.computedFrom(set.column());
    computed.forEach(index -> indexes.drop(index.name(), false));
    new TypeChange(context, transaction, table(), set).apply();
    computed.forEach(index -> indexes.add(index.name(), index.kind(), IndexKeys.of(old, index)));
    transaction.setCatalog(transaction.catalog().withComments(comments));
    retyped.add(set.column());
  }

  private void setDefault(Alteration.SetDefault set) {
    position(set.column());
    if (table().rules().isIdentity(set.column())
        || table().rules().generated().containsKey(set.column())) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION,
          (table().rules().isIdentity(set.column()) ? "identity" : "generated")
              + " column "
              + set.column()
              + " cannot have a DEFAULT");
    }
    transaction.setTable(
        new NewColumns(context, transaction).withDefault(table(), set.column(), set.text()));
    new Constraints(context, transaction, name).checkRows();
  }

  private void setNotNull(Alteration.SetNotNull set) {
    int position = position(set.column());
    if (!set.notNull()
        && (table().rules().isIdentity(set.column())
            || table().primaryKey().filter(key -> key.columns().contains(position)).isPresent())) {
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
