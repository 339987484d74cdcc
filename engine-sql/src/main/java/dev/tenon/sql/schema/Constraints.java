package dev.tenon.sql.schema;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.parser.TableElement;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.statement.Names;
import dev.tenon.sql.statement.Placement;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.typing.Types;
import dev.tenon.sql.write.ForeignKeys;
import dev.tenon.sql.write.IndexBuilder;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.btree.KeyOrder;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.upkeep.Upkeep;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Adds constraints and indexes to a table, once the rows that it has are known to meet them. */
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

  /** A table without rows that has more columns, with their defaults and identity. */
  static Table withColumns(Table table, List<TableElement.ColumnDefinition> added) {
    List<Column> columns = new ArrayList<>(table.columns());
    Map<String, String> defaults = new HashMap<>(table.rules().defaults());
    Rules.Identity identity = table.rules().identity();
    for (TableElement.ColumnDefinition column : added) {
      DataType type = Types.resolve(column.type());
      columns.add(Types.column(column.name(), column.type(), !column.notNull()));
      TableElement.Identity numbering = column.identity();
      if (numbering != null) {
        if (identity != null
            || !type.isInteger()
            || column.defaultText() != null
            || numbering.step() == 0) {
          throw new TenonException(
              SqlState.INVALID_DEFINITION,
              "column "
                  + column.name()
                  + " cannot be an identity: a table may have one, of an integer type, with no DEFAULT and a step other than 0");
        }
        identity =
            new Rules.Identity(
                column.name(),
                numbering.always(),
                numbering.start(),
                numbering.step(),
                numbering.start());
      } else if (column.defaultText() != null) {
        defaults.put(column.name(), column.defaultText());
      }
    }
    Names.checkDistinct(Lists.transform(columns, Column::name));
    return table
        .emptied(columns, table.layout(), table.device())
        .withRules(table.rules().withDefaults(defaults).withIdentity(identity));
  }

  /** Keys come first, since a table's foreign key may refer to its own. */
  void add(List<TableElement> elements) {
    for (TableElement element : elements) {
      if (element instanceof TableElement.Key key) {
        addKey(key);
      } else if (element instanceof TableElement.Check check) {
        Map<String, String> checks = new HashMap<>(table().rules().checks());
        checks.put(freeName(check.name(), List.of(), "check"), check.condition());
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
      if (primaryKey(table()).isPresent()) {
        throw new TenonException(
            SqlState.INVALID_DEFINITION, table().label() + " cannot have two primary keys");
      }
      Names.columns(table(), key.columns())
          .forEach(column -> transaction.setTable(withNullable(table(), column, false)));
    }
    addIndex(
        key.name(),
        key.primary() ? Index.Kind.PRIMARY_KEY : Index.Kind.UNIQUE_CONSTRAINT,
        key.columns(),
        KeyOrder.ascending(key.columns().size()));
  }

  static Optional<Index> primaryKey(Table table) {
    return table.indexes().stream()
        .filter(index -> index.kind() == Index.Kind.PRIMARY_KEY)
        .findFirst();
  }

  static Table withNullable(Table table, int position, boolean nullable) {
    List<Column> columns = new ArrayList<>(table.columns());
    columns.set(position, columns.get(position).withNullable(nullable));
    return table.described(table.name(), columns);
  }

  void addIndex(
      @Nullable String given, Index.Kind kind, List<String> columns, List<KeyOrder> orders) {
    Placement.refuseOnTape(context, table(), "an index or key");
    String index =
        switch (kind) {
          case PRIMARY_KEY -> freeName(given, List.of(), "pkey");
          case UNIQUE_CONSTRAINT -> freeName(given, columns, "key");
          case UNIQUE_INDEX, PLAIN_INDEX -> freeName(given, columns, "idx");
        };
    Index empty = Index.empty(index, kind, Names.columns(table(), columns), orders);
    if (ownerOfIndex(transaction.catalog(), index).isPresent()) {
      throw new TenonException(SqlState.DUPLICATE_OBJECT, "index " + index + " already exists");
    }
    Upkeep.storeTail(context.worker(), transaction, name);
    transaction.setTable(
        table().withIndexes(Expressions.concat(table().indexes(), List.of(empty))));
    IndexBuilder.extend(scope, transaction, name, index, 0);
  }

  private void addForeignKey(TableElement.Reference reference) {
    Table parent = Names.table(transaction.catalog(), Names.of(reference.parent()));
    List<Integer> own = Names.columns(table(), reference.columns());
    List<Integer> theirs =
        reference.parentColumns().isEmpty()
            ? primaryKey(parent).map(Index::columns).orElse(List.of())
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
  private String freeName(@Nullable String given, List<String> columns, String suffix) {
    Set<String> taken = new HashSet<>(table().rules().checks().keySet());
    table().rules().foreignKeys().forEach(key -> taken.add(key.name()));
    table().indexes().forEach(index -> taken.add(index.name()));
    if (given != null) {
      if (taken.contains(given)) {
        throw new TenonException(
            SqlState.DUPLICATE_OBJECT,
            table().label() + " already has a constraint or index named " + given);
      }
      return given;
    }
    String stem = String.join("_", Iterables.concat(List.of(name), columns, List.of(suffix)));
    String made = stem;
    for (int number = 1;
        taken.contains(made) || ownerOfIndex(transaction.catalog(), made).isPresent();
        number++) {
      made = stem + number;
    }
    return made;
  }

  static Optional<Table> ownerOfIndex(Catalog catalog, String name) {
    return catalog.tables().values().stream()
        .filter(table -> table.indexes().stream().anyMatch(index -> index.name().equals(name)))
        .findFirst();
  }

  static void dropIndex(WriteTransaction transaction, String owner, String name) {
    for (ForeignKeys.Link link : ForeignKeys.linksTo(transaction.catalog(), owner)) {
      if (link.key().parentIndex().equals(name)) {
        throw needed("drop " + name, link);
      }
    }
    Table table = transaction.table(owner);
    transaction.dropMetadata(table.index(name).pages());
    transaction.setTable(
        table.withIndexes(
            table.indexes().stream().filter(index -> !index.name().equals(name)).toList()));
  }

  static Table withoutForeignKeys(Table table, Predicate<ForeignKey> dropped) {
    return table.withRules(
        table
            .rules()
            .withForeignKeys(
                table.rules().foreignKeys().stream().filter(dropped.negate()).toList()));
  }

  static TenonException needed(String action, ForeignKeys.Link link) {
    return new TenonException(
        SqlState.DEPENDENT_OBJECTS,
        "cannot "
            + action
            + ": foreign key "
            + link.key().name()
            + " of table "
            + link.child()
            + " depends on it");
  }
}
