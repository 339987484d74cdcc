package dev.tenon.sql.schema;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.TemporaryTables;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.FileDevice;
import dev.tenon.storage.device.FileVolume;
import dev.tenon.storage.device.PartialFile;
import dev.tenon.storage.device.Volume;
import dev.tenon.storage.store.Reserve;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.upkeep.TableRewriter;
import dev.tenon.storage.upkeep.Upkeep;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** VACUUM, CHECKPOINT and BACKUP TO. */
public final class Maintenance {
  private Maintenance() {}

  /** Stores every recent change in pages, and gives up the log. */
  public static void checkpoint(StatementContext context) {
    alone(
        context,
        "CHECKPOINT",
        transaction -> Upkeep.checkpoint(context.worker(), transaction, WriteTransaction.Log.DROP));
  }

  /**
   * Rewrites every table twice: past the end of the file, which frees its start, and then there.
   * Each is a commit, so a crash loses nothing. Without room for that, it rewrites those tables
   * that fit, one by one.
   */
  public static void vacuum(StatementContext context) {
    alone(
        context,
        "VACUUM",
        transaction -> {
          context.transactions().compactor().abandon();
          transaction.keepNoReserve();
          transaction.allocateAtEnd();
          Set<String> all = transaction.catalog().tables().keySet();
          boolean startIsFree = tryRewrite(context, transaction, all);
          if (startIsFree && tryRewrite(context, transaction, all)) {
            return;
          }
          for (String table : all) {
            if (!tryRewrite(context, transaction, Set.of(table))) {
              context.meter().feedback().warn("VACUUM had no room to rewrite table " + table);
            }
          }
        });
  }

  private static boolean tryRewrite(
      StatementContext context, WriteTransaction transaction, Set<String> tables) {
    try {
      for (String name : tables) {
        Table table = transaction.table(name);
        TableRewriter.replace(
            context.worker(), transaction, table, table.emptied(), UnaryOperator.identity());
      }
      Upkeep.checkpoint(context.worker(), transaction, WriteTransaction.Log.DROP);
      return true;
    } catch (TenonException failure) {
      if (!Reserve.isExhausted(failure)) {
        throw failure;
      }
      transaction.startAfresh();
      return false;
    }
  }

  private static void alone(
      StatementContext context, String verb, Consumer<WriteTransaction> work) {
    if (context.transactions().hasStarted()) {
      throw new TenonException(
          SqlState.ACTIVE_TRANSACTION, verb + " cannot run inside a transaction");
    }
    try {
      context.write(
          transaction -> {
            work.accept(transaction);
            return transaction;
          });
    } finally {
      context.transactions().rollBack();
    }
  }

  /** Copies the last commit to a new file, which is as private as the database. */
  public static void backUp(StatementContext context, String name) {
    Path target = context.files().resolve("BACKUP", name).toAbsolutePath();
    try {
      if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
        throw new FileAlreadyExistsException(name);
      }
      try (PartialFile partial = PartialFile.create(target, context.store().path().orElse(null))) {
        copy(context, partial.volume());
        partial.publish();
      }
    } catch (FileAlreadyExistsException taken) {
      throw new TenonException(
          SqlState.DUPLICATE_FILE,
          "cannot back up to " + name + ": it exists, and is left as it was",
          taken);
    } catch (IOException cause) {
      throw new TenonException(
          SqlState.IO_ERROR, "cannot back up to " + name + ": " + FileVolume.reason(cause), cause);
    }
  }

  private static void copy(StatementContext context, Volume volume) {
    Store source = context.store();
    try (Snapshot snapshot = source.snapshot();
        Store copy =
            Store.open(
                volume,
                new FileDevice(),
                new MemoryBudget(source.pendingLimitBytes()),
                source.file().pageBytes(),
                false);
        WriteTransaction transaction = copy.beginWrite(context.worker(), context.meter().io())) {
      Catalog catalog = snapshot.catalog();
      catalog.devices().forEach(transaction::createDevice);
      transaction.setCatalog(catalog.withTables(Map.of()));
      for (Table table : catalog.tables().values()) {
        TableRewriter.copy(
            context.worker(),
            source,
            table,
            transaction,
            table.emptied(),
            UnaryOperator.identity());
      }
      TemporaryTables.dropAbandoned(transaction, Set.of());
      transaction.commit(context.worker());
    }
  }
}
