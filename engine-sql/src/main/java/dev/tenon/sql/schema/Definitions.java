package dev.tenon.sql.schema;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.statement.Names;
import dev.tenon.sql.statement.Placement;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.write.ForeignKeys;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.View;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.store.WriteTransaction;
import java.util.List;
import java.util.Optional;

/** CREATE, DROP and TRUNCATE of tables and indexes. */
public final class Definitions {
  private Definitions() {}

  public static void apply(StatementContext context, SqlStatement.Definition statement) {
    context.write(
        transaction -> {
          if (statement instanceof SqlStatement.CreateTable create) {
            createTable(context, transaction, create);
          } else if (statement instanceof SqlStatement.DropTable drop) {
            dropTable(transaction, drop);
          } else if (statement instanceof SqlStatement.AlterTable alter) {
            Alterations.apply(context, transaction, alter);
          } else if (statement instanceof SqlStatement.CreateIndex create) {
            createIndex(context, transaction, create);
          } else if (statement instanceof SqlStatement.DefineSequence define) {
            SequenceDefinitions.define(transaction, define);
          } else if (statement instanceof SqlStatement.DropSequence drop) {
            SequenceDefinitions.drop(transaction, drop);
          } else if (statement instanceof SqlStatement.DropIndex drop) {
            dropIndex(transaction, drop);
          } else {
            truncate(transaction, (SqlStatement.Truncate) statement);
          }
          return transaction;
        });
  }

  private static void createTable(
      StatementContext context, WriteTransaction transaction, SqlStatement.CreateTable statement) {
    String name = Names.of(statement.name());
    if (!Names.isFree(transaction.catalog(), name, statement.ifNotExists())) {
      return;
    } else if (statement.columns().isEmpty()) {
      throw new TenonException(SqlState.INVALID_DEFINITION, "a table needs at least one column");
    }
    Table table = Table.empty(name, List.of(), Layout.ROW, Table.MAIN_DEVICE);
    transaction.createTable(
        Placement.placed(
            transaction.catalog(),
            Constraints.withColumns(table, statement.columns()),
            statement.options()));
    new Constraints(context, transaction, name).add(statement.elements());
  }

  private static void dropTable(WriteTransaction transaction, SqlStatement.DropTable statement) {
    String name = Names.of(statement.name());
    if (statement.ifExists() && Names.isFree(transaction.catalog(), name, true)) {
      return;
    }
    Table table = Names.table(transaction.catalog(), name);
    if (statement.cascade()) {
      for (View view : transaction.catalog().views().values()) {
        if (view.relationsUsed().contains(name)) {
          transaction.setCatalog(transaction.catalog().withView(view.name(), null));
        }
      }
    }
    Names.checkUnused(transaction.catalog(), "table", name);
    transaction.dropTable(table);
    for (ForeignKeys.Link link : ForeignKeys.linksTo(transaction.catalog(), name)) {
      if (!statement.cascade()) {
        throw Constraints.needed("drop " + table.label(), link);
      }
      transaction.setTable(
          Constraints.withoutForeignKeys(transaction.table(link.child()), link.key()::equals));
    }
  }

  private static void truncate(WriteTransaction transaction, SqlStatement.Truncate statement) {
    List<String> names = Lists.transform(statement.tables(), Names::of);
    for (String name : names) {
      Table table = Names.table(transaction.catalog(), name);
      for (ForeignKeys.Link link : ForeignKeys.linksTo(transaction.catalog(), name)) {
        if (!names.contains(link.child()) && transaction.table(link.child()).rows() > 0) {
          throw Constraints.needed("truncate " + table.label(), link);
        }
      }
      Rules.Identity identity = table.rules().identity();
      boolean restarts = identity != null && statement.restartIdentity();
      transaction.dropTable(table);
      transaction.createTable(
          table
              .emptied()
              .withRules(
                  table
                      .rules()
                      .withIdentity(
                          restarts
                              ? requireNonNull(identity).withNext(identity.start())
                              : identity)));
    }
  }

  private static void createIndex(
      StatementContext context, WriteTransaction transaction, SqlStatement.CreateIndex statement) {
    Table table = Names.table(transaction.catalog(), Names.of(statement.table()));
    String name = statement.name();
    if (name == null
        || !statement.ifNotExists()
        || Constraints.ownerOfIndex(transaction.catalog(), name).isEmpty()) {
      new Constraints(context, transaction, table.name())
          .addIndex(
              name,
              statement.unique() ? Index.Kind.UNIQUE_INDEX : Index.Kind.PLAIN_INDEX,
              statement.columns(),
              statement.orders());
    }
  }

  private static void dropIndex(WriteTransaction transaction, SqlStatement.DropIndex statement) {
    String name = Names.of(statement.name());
    Optional<Table> owner = Constraints.ownerOfIndex(transaction.catalog(), name);
    if (owner.isEmpty() && !statement.ifExists()) {
      throw new TenonException(SqlState.UNDEFINED_OBJECT, "there is no index " + name);
    } else if (owner.isPresent() && owner.get().index(name).isConstraint()) {
      throw new TenonException(
          SqlState.DEPENDENT_OBJECTS,
          "index "
              + name
              + " is a constraint; use ALTER TABLE "
              + owner.get().name()
              + " DROP CONSTRAINT "
              + name);
    }
    owner.ifPresent(table -> Constraints.dropIndex(transaction, table.name(), name));
  }
}
