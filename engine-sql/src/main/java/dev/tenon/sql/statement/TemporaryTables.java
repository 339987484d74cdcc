package dev.tenon.sql.statement;

import com.google.common.collect.Sets;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * A connection's temporary tables are ordinary tables, in a schema that no other connection can
 * name. So they are transactional, and may outgrow memory.
 */
public final class TemporaryTables {
  private TemporaryTables() {}

  /** A name that no schema has, not even one that a crash has left behind. */
  public static String newSchema() {
    return QualifiedName.TEMPORARY + "_" + Long.toHexString(ThreadLocalRandom.current().nextLong());
  }

  /** The key for a new table. The schema of a temporary one is made if need be. */
  public static String keyFor(
      StatementContext context,
      WriteTransaction transaction,
      SqlStatement.TableCreation statement) {
    Catalog catalog = transaction.catalog();
    String schema = context.path().actual(QualifiedName.TEMPORARY);
    if (statement.isTemporary() && !catalog.hasSchema(schema)) {
      transaction.setCatalog(catalog.withSchemas(Sets.union(catalog.schemas(), Set.of(schema))));
    }
    return context.path().forNew(transaction.catalog(), statement.name());
  }

  /** Heeds ON COMMIT, once a table has been made. */
  public static void created(
      StatementContext context,
      WriteTransaction transaction,
      SqlStatement.TableCreation statement,
      String key) {
    if (context.transactions().isOpen()) {
      context.transactions().setDropsOnCommit(key, statement.dropsOnCommit());
    } else if (statement.dropsOnCommit()) {
      drop(transaction, key::equals);
    }
  }

  /** Drops some tables, with the foreign keys to them, and returns the new catalog. */
  static Catalog drop(WriteTransaction transaction, Predicate<String> keys) {
    for (Table table : transaction.catalog().tables().values()) {
      List<ForeignKey> kept =
          table.rules().foreignKeys().stream().filter(key -> !keys.test(key.parent())).toList();
      if (keys.test(table.name())) {
        transaction.dropTable(table);
      } else if (kept.size() < table.rules().foreignKeys().size()) {
        transaction.setTable(table.withRules(table.rules().withForeignKeys(kept)));
      }
    }
    transaction.setCatalog(transaction.catalog().withoutStrayComments());
    return transaction.catalog();
  }

  /** The temporary schemas other than those of connections that are still open. */
  public static Set<String> abandoned(Catalog catalog, Set<String> inUse) {
    return catalog.schemas().stream()
        .filter(schema -> schema.startsWith(QualifiedName.TEMPORARY) && !inUse.contains(schema))
        .collect(Collectors.toSet());
  }

  /** Drops those with their tables, and returns the new catalog. */
  public static Catalog dropAbandoned(WriteTransaction transaction, Set<String> inUse) {
    Catalog before = transaction.catalog();
    Set<String> gone = abandoned(before, inUse);
    if (!gone.isEmpty()) {
      Catalog emptied = drop(transaction, key -> gone.contains(before.nameOf(key).schema()));
      transaction.setCatalog(emptied.withSchemas(Sets.difference(before.schemas(), gone)));
    }
    return transaction.catalog();
  }
}
