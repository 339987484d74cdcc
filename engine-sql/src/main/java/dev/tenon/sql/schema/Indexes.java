package dev.tenon.sql.schema;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.IndexKeys;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.statement.Placement;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.sql.write.IndexBuilder;
import dev.tenon.sql.write.TableRules;
import dev.tenon.storage.btree.KeyOrder;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.upkeep.Upkeep;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/** Makes and drops the indexes of one table, with the hidden columns that some stand on. */
record Indexes(StatementContext context, WriteTransaction transaction, String name) {
  static void create(
      StatementContext context, WriteTransaction transaction, SqlStatement.CreateIndex statement) {
    Table table = context.path().table(transaction.catalog(), statement.table());
    Indexes indexes = new Indexes(context, transaction, table.name());
    String given = statement.name();
    if (given == null || !statement.ifNotExists() || !indexes.isTaken(given)) {
      indexes.add(
          given,
          statement.unique() ? Index.Kind.UNIQUE_INDEX : Index.Kind.PLAIN_INDEX,
          statement.keys());
    }
  }

  static void drop(
      StatementContext context, WriteTransaction transaction, SqlStatement.Drop statement) {
    for (SqlIdentifier name : statement.names()) {
      if (statement.ifExists() && owner(context.path(), transaction.catalog(), name).isEmpty()) {
        continue;
      }
      Table table = requireOwner(context.path(), transaction.catalog(), name);
      String index = Iterables.getLast(name.names);
      if (table.index(index).isConstraint()) {
        throw new TenonException(
            SqlState.DEPENDENT_OBJECTS,
            "index "
                + index
                + " is a constraint; use ALTER TABLE "
                + table.name()
                + " DROP CONSTRAINT "
                + index);
      }
      new Indexes(context, transaction, table.name()).drop(index, statement.cascade());
    }
  }

  /** The table that has an index. Each schema has its own names for them. */
  static Optional<Table> owner(Catalog catalog, QualifiedName index) {
    return catalog.tables().values().stream()
        .filter(
            table ->
                table.indexes().stream().anyMatch(own -> own.name().equals(index.name()))
                    && catalog.nameOf(table.name()).schema().equals(index.schema()))
        .findFirst();
  }

  static Optional<Table> owner(SearchPath path, Catalog catalog, SqlIdentifier index) {
    return path.candidates(index).stream()
        .flatMap(candidate -> owner(catalog, candidate).stream())
        .findFirst();
  }

  static Table requireOwner(SearchPath path, Catalog catalog, SqlIdentifier index) {
    return owner(path, catalog, index)
        .orElseThrow(
            () ->
                new TenonException(
                    SqlState.UNDEFINED_OBJECT,
                    "there is no index " + String.join(".", index.names)));
  }

  private Table table() {
    return transaction.table(name);
  }

  /** Whether an index in the table's schema has a name. */
  boolean isTaken(String index) {
    return owner(transaction.catalog(), transaction.catalog().nameOf(name).withName(index))
        .isPresent();
  }

  void checkFree(String index) {
    if (isTaken(index)) {
      throw new TenonException(SqlState.DUPLICATE_OBJECT, "index " + index + " already exists");
    }
  }

  void add(@Nullable String given, Index.Kind kind, IndexKeys keys) {
    Placement.refuseOnTape(context, table(), "an index or key");
    Constraints constraints = new Constraints(context, transaction, name);
    List<String> words =
        Lists.transform(keys.parts(), part -> part.isColumn() ? part.text() : "expr");
    String index =
        switch (kind) {
          case PRIMARY_KEY -> constraints.freeName(given, List.of(), "pkey");
          case UNIQUE_CONSTRAINT -> constraints.freeName(given, words, "key");
          case UNIQUE_INDEX, PLAIN_INDEX -> constraints.freeName(given, words, "idx");
        };
    checkFree(index);

    NewColumns maker = new NewColumns(context, transaction);
    Table wider = table().emptied();
    List<String> columns = new ArrayList<>();
    List<KeyOrder> orders = new ArrayList<>();
    String condition = keys.condition();
    if (condition != null) {
      wider = maker.addHidden(wider, "WHERE " + condition, "TRUE", condition);
      columns.add(Iterables.getLast(wider.columns()).name());
      orders.addAll(KeyOrder.ascending(1));
    }
    for (IndexKeys.Part part : keys.parts()) {
      wider = part.isColumn() ? wider : maker.addHidden(wider, part.text(), part.text(), condition);
      columns.add(part.isColumn() ? part.text() : Iterables.getLast(wider.columns()).name());
      orders.add(part.order());
    }
    Index empty = Index.empty(index, kind, Names.columns(wider, columns), orders);
    if (wider.columns().size() > table().columns().size()) {
      new Reshaping(context, transaction, name).widen(wider);
    }
    Upkeep.storeTail(context.worker(), transaction, name);
    transaction.setTable(
        table().withIndexes(Expressions.concat(table().indexes(), List.of(empty))));
    IndexBuilder.extend(
        context.writeScope(transaction, TableRules::new), transaction, name, index, 0);
  }

  void drop(String index, boolean cascade) {
    new Drops(transaction, cascade).foreignKeysOn(name, index);
    Table table = table();
    Index dropped = table.index(index);
    transaction.dropMetadata(dropped.pages());
    transaction.setTable(
        table.withIndexes(
            table.indexes().stream().filter(other -> !other.name().equals(index)).toList()));
    List<String> hidden =
        table.names(dropped.columns()).stream().filter(table.rules()::hides).toList();
    if (!hidden.isEmpty()) {
      new Reshaping(context, transaction, name).narrow(hidden);
    }
    transaction.setCatalog(transaction.catalog().withoutStrayComments());
  }

  /** The indexes that read a column in an expression or a condition. */
  List<Index> computedFrom(String column) {
    Table table = table();
    return table.indexes().stream()
        .filter(
            index ->
                table.names(index.columns()).stream()
                    .anyMatch(
                        own -> table.rules().hides(own) && NewColumns.reads(table, own, column)))
        .toList();
  }
}
