package dev.tenon.sql.schema;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.sql.statement.Placement;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.TemporaryTables;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.sql.write.ForeignKeys;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Takes a definition to the code that makes it. */
public final class Definitions {
  private Definitions() {}

  public static void apply(StatementContext context, SqlStatement.Definition statement) {
    context.write(
        transaction -> {
          if (statement instanceof SqlStatement.CreateTable create) {
            createTable(context, transaction, create);
          } else if (statement instanceof SqlStatement.Drop drop
              && drop.kind() == SqlStatement.ObjectKind.INDEX) {
            Indexes.drop(context, transaction, drop);
          } else if (statement instanceof SqlStatement.Drop drop) {
            new Drops(transaction, drop.cascade()).apply(context.path(), drop);
          } else if (statement instanceof SqlStatement.AlterTable alter) {
            Alterations.apply(context, transaction, alter);
          } else if (statement instanceof SqlStatement.CreateIndex create) {
            Indexes.create(context, transaction, create);
          } else if (statement instanceof SqlStatement.DefineSequence define) {
            SequenceDefinitions.define(context.path(), transaction, define);
          } else if (statement instanceof SqlStatement.CreateSchema create) {
            createSchema(context, transaction, create);
          } else if (statement instanceof SqlStatement.Rename rename) {
            new Renames(context, transaction).apply(rename);
          } else if (statement instanceof SqlStatement.Comment comment) {
            Comments.set(context.path(), transaction, comment);
          } else {
            truncate(context.path(), transaction, (SqlStatement.Truncate) statement);
          }
          return transaction;
        });
  }

  private static void createTable(
      StatementContext context, WriteTransaction transaction, SqlStatement.CreateTable statement) {
    String name = TemporaryTables.keyFor(context, transaction, statement);
    if (!Names.isFree(transaction.catalog(), name, statement.ifNotExists())) {
      return;
    } else if (statement.columns().isEmpty()) {
      throw new TenonException(SqlState.INVALID_DEFINITION, "a table needs at least one column");
    }
    Table table = Table.empty(name, List.of(), Layout.ROW, Table.MAIN_DEVICE);
    Table whole = new NewColumns(context, transaction).addTo(table, statement.columns());
    transaction.createTable(Placement.placed(transaction.catalog(), whole, statement.options()));
    new Constraints(context, transaction, name).add(statement.elements());
    TemporaryTables.created(context, transaction, statement, name);
  }

  private static void createSchema(
      StatementContext context, WriteTransaction transaction, SqlStatement.CreateSchema statement) {
    Catalog catalog = transaction.catalog();
    String name = statement.name();
    if (catalog.hasSchema(name) || SearchPath.isSystemSchema(name)) {
      if (name.equals(QualifiedName.PUBLIC) && !statement.ifNotExists()) {
        context.meter().feedback().warn("CREATE SCHEMA public was passed over: it always exists");
      } else if (!statement.ifNotExists()) {
        throw new TenonException(SqlState.DUPLICATE_SCHEMA, "schema " + name + " already exists");
      }
      return;
    } else if (name.startsWith("pg_") || name.contains(".")) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION,
          "the name of a schema cannot begin with pg_ or hold a point");
    }
    for (String key : catalog.relations()) {
      if (key.startsWith(name + ".")) {
        throw new TenonException(
            SqlState.DUPLICATE_OBJECT,
            "cannot create schema "
                + name
                + ": "
                + SqlText.quoted(key)
                + " would seem to be in it; rename that first");
      }
    }
    transaction.setCatalog(catalog.withSchemas(Sets.union(catalog.schemas(), Set.of(name))));
  }

  private static void truncate(
      SearchPath path, WriteTransaction transaction, SqlStatement.Truncate statement) {
    List<String> names =
        new ArrayList<>(
            Lists.transform(
                statement.tables(), name -> path.table(transaction.catalog(), name).name()));
    for (int at = 0; at < names.size(); at++) {
      Table table = transaction.table(names.get(at));
      for (ForeignKeys.Link link : ForeignKeys.linksTo(transaction.catalog(), table.name())) {
        if (!names.contains(link.child()) && statement.cascade()) {
          names.add(link.child());
        } else if (!names.contains(link.child()) && transaction.table(link.child()).rows() > 0) {
          throw Drops.needed("truncate " + table.label(), link);
        }
      }
      transaction.dropTable(table);
      transaction.createTable(table.emptied());
      if (statement.restartIdentity()) {
        Identities.restartAll(transaction, table.name());
      }
    }
  }
}
