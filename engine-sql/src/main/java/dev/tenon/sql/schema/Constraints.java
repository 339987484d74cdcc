package dev.tenon.sql.schema;

import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.parser.IndexKeys;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.parser.TableElement;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.write.ForeignKeys;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Adds constraints to a table, once the rows that it has are known to meet them. */
final class Constraints {
  private final StatementContext context;
  private final WriteTransaction transaction;
  private final WriteScope scope;
  private final String name;

  Constraints(StatementContext context, WriteTransaction transaction, String table) {
    this.context = context;
    this.transaction = transaction;
    this.scope = context.writeScope(transaction, TableRules::new);
    this.name = table;
  }

  private Table table() {
    return transaction.table(name);
  }

  /** Keys come first, since a table's foreign key may refer to its own. */
  void add(List<TableElement> elements) {
    for (TableElement element : elements) {
      if (element instanceof TableElement.Key key) {
        addKey(key);
      } else if (element instanceof TableElement.Check check) {
        Map<String, String> checks = new HashMap<>(table().rules().checks());
        checks.put(
            freeName(check.name(), List.of(), "check"),
            transaction.catalog().nameOf(name).isPublic()
                ? check.condition()
                : Queries.unqualified(check.condition()));
        transaction.setTable(table().withRules(table().rules().withChecks(checks)));
      }
    }
    checkRows();
    Iterables.filter(elements, TableElement.Reference.class).forEach(this::addForeignKey);
  }

  /** Binds the defaults and checks, and tries the checks and NOT NULL on every row. */
  void checkRows() {
    TableRules rules = new TableRules(table());
    scope
        .readAll(table())
        .forEachLive(context.worker(), 0, rows -> rules.check(rows, scope.parameters()));
  }

  private void addKey(TableElement.Key key) {
    if (key.primary()) {
      if (table().primaryKey().isPresent()) {
        throw new TenonException(
            SqlState.INVALID_DEFINITION, table().label() + " cannot have two primary keys");
      }
      Names.columns(table(), key.columns())
          .forEach(column -> transaction.setTable(withNullable(table(), column, false)));
    }
    new Indexes(context, transaction, name)
        .add(
            key.name(),
            key.primary() ? Index.Kind.PRIMARY_KEY : Index.Kind.UNIQUE_CONSTRAINT,
            IndexKeys.ascending(key.columns()));
  }

  static Table withNullable(Table table, int position, boolean nullable) {
    List<Column> columns = new ArrayList<>(table.columns());
    columns.set(position, columns.get(position).withNullable(nullable));
    return table.described(table.name(), columns);
  }

  private void addForeignKey(TableElement.Reference reference) {
    Catalog catalog = transaction.catalog();
    Table parent = context.path().table(catalog, reference.parent());
    if (catalog.nameOf(name).isTemporary() != catalog.nameOf(parent.name()).isTemporary()) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION,
          "a foreign key cannot join a temporary table and a permanent one");
    }
    boolean sets =
        !Set.of(ForeignKey.Action.NO_ACTION, ForeignKey.Action.RESTRICT)
                .contains(reference.onUpdate())
            || Set.of(ForeignKey.Action.SET_NULL, ForeignKey.Action.SET_DEFAULT)
                .contains(reference.onDelete());
    if (sets && !Collections.disjoint(reference.columns(), table().rules().generated().keySet())) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION, "the action of a foreign key cannot set a generated column");
    }
    List<Integer> own = Names.columns(table(), reference.columns());
    List<Integer> theirs =
        reference.parentColumns().isEmpty()
            ? parent.primaryKey().map(Index::columns).orElse(List.of())
            : Names.columns(parent, reference.parentColumns());
    Index index =
        parent.indexes().stream()
            .filter(
                candidate ->
                    candidate.isUnique()
                        && Set.copyOf(candidate.columns()).equals(Set.copyOf(theirs))
                        && own.size() == theirs.size())
            .findFirst()
            .orElseThrow(
                () ->
                    new TenonException(
                        SqlState.INVALID_FOREIGN_KEY,
                        parent.label()
                            + " has no primary key or unique index that matches the foreign key ("
                            + String.join(", ", reference.columns())
                            + ")"));
    List<String> columns = new ArrayList<>();
    for (int position : index.columns()) {
      Column column = table().columns().get(own.get(theirs.indexOf(position)));
      checkCanRefer(column, parent.columns().get(position));
      columns.add(column.name());
    }
    ForeignKey key =
        new ForeignKey(
            freeName(reference.name(), reference.columns(), "fkey"),
            List.copyOf(columns),
            parent.name(),
            index.name(),
            reference.onDelete(),
            reference.onUpdate());
    ForeignKeys.checkParents(scope, table(), key, 0);
    transaction.setTable(
        table()
            .withRules(
                table()
                    .rules()
                    .withForeignKeys(
                        Expressions.concat(table().rules().foreignKeys(), List.of(key)))));
  }

  private static void checkCanRefer(Column column, Column target) {
    if (!DataType.areHeldAlike(column.type(), target.type())) {
      throw new TenonException(
          SqlState.TYPE_MISMATCH,
          "column "
              + column.name()
              + " is "
              + column.type()
              + ", and cannot refer to "
              + target.name()
              + ", which is "
              + target.type());
    }
  }

  /** Checks again the foreign keys, from this table or to it, that rest on some of its columns. */
  void checkForeignKeysOn(Set<String> changed) {
    if (changed.isEmpty()) {
      return;
    }
    for (Table child : transaction.catalog().tables().values()) {
      for (ForeignKey key : child.rules().foreignKeys()) {
        Table parent = transaction.table(key.parent());
        List<Integer> targets = parent.index(key.parentIndex()).columns();
        if ((child.name().equals(name) && !Collections.disjoint(changed, key.columns()))
            || (parent.name().equals(name)
                && !Collections.disjoint(changed, parent.names(targets)))) {
          List<Integer> own = child.positions(key.columns());
          for (int at = 0; at < own.size(); at++) {
            checkCanRefer(child.columns().get(own.get(at)), parent.columns().get(targets.get(at)));
          }
          ForeignKeys.checkParents(scope, child, key, 0);
        }
      }
    }
  }

  /** The name that was given, or one made as PostgreSQL would. */
  String freeName(@Nullable String given, List<String> columns, String suffix) {
    Set<String> taken = table().constraintNames();
    if (given != null) {
      if (taken.contains(given)) {
        throw new TenonException(
            SqlState.DUPLICATE_OBJECT,
            table().label() + " already has a constraint or index named " + given);
      }
      return given;
    }
    String stem =
        String.join(
            "_",
            Iterables.concat(
                List.of(transaction.catalog().nameOf(name).name()), columns, List.of(suffix)));
    String made = stem;
    for (int number = 1;
        taken.contains(made) || new Indexes(context, transaction, name).isTaken(made);
        number++) {
      made = stem + number;
    }
    return made;
  }

  static Table withoutForeignKeys(Table table, Predicate<ForeignKey> dropped) {
    return table.withRules(
        table
            .rules()
            .withForeignKeys(
                table.rules().foreignKeys().stream().filter(dropped.negate()).toList()));
  }
}
