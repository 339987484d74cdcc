package dev.tenon.sql.session;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.ByteSize;
import dev.tenon.core.setting.Setting;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.sql.plan.estimate.Selectivity;
import dev.tenon.sql.statement.Placement;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.Transactions;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.transaction.Isolation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One connection's settings, and the statements that change and show them. */
final class SessionSettings {
  private final Database database;
  private final Settings initial;
  private volatile Settings own;
  private Map.Entry<Settings, Settings> narrowed = Map.entry(Settings.DEFAULTS, Settings.DEFAULTS);

  /** The values that SET LOCAL has hidden until the transaction ends. */
  private final Map<Setting<?>, String> hidden = new HashMap<>();

  SessionSettings(Database database, Settings given) {
    this.database = database;
    if (database.isReadOnly() && !given.get(Settings.READ_ONLY)) {
      throw new TenonException(
          SqlState.OBJECT_IN_USE,
          "the database "
              + database.file()
              + " is open with read_only=on; close those connections to write to it");
    }
    if (given.isGiven(Settings.JOIN_ALGORITHM)) {
      checkJoinAlgorithm(given);
    }
    Settings adopted = database.mainDevice().adopt(given);
    checkTempDevice(given, database.newTransactions());
    if (given.isGiven(Settings.MEMORY_LIMIT)) {
      database.setMemoryLimit(given);
    }
    initial =
        database
            .complete(adopted)
            .with(Settings.PAGE_SIZE, ByteSize.format(database.store().file().pageBytes()));
    own = initial;
  }

  synchronized Settings current() {
    own = database.complete(own);
    return own;
  }

  void set(StatementContext context, SqlStatement.Set statement) {
    Setting<?> setting = changeable(statement.name());
    adopt(setting, changed(context, setting, statement.value()));
  }

  private Settings changed(StatementContext context, Setting<?> setting, String value) {
    if (setting.equals(Settings.TEMP_DIRECTORY)) {
      context.files().checkAllowed("setting temp_directory");
    }
    Settings changed = own.with(setting, value);
    if (setting.equals(Settings.JOIN_ALGORITHM)) {
      checkJoinAlgorithm(changed);
    } else if (setting.equals(Settings.TEMP_DEVICE)) {
      checkTempDevice(changed, context.transactions());
    }
    return changed;
  }

  /** The transaction's monitor is always taken before this one, never inside it. */
  void setLocal(StatementContext context, SqlStatement.Set statement) {
    Setting<?> setting = changeable(statement.name());
    if (setting.equals(Settings.MEMORY_LIMIT)) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          "all connections share memory_limit, so SET LOCAL cannot change it");
    }
    context.transactions().whenEnded("SET LOCAL", this::uncover);
    Settings changed = changed(context, setting, statement.value());
    synchronized (this) {
      hidden.putIfAbsent(setting, own.text(setting));
      own = changed;
    }
  }

  private synchronized void uncover() {
    hidden.forEach((setting, value) -> own = own.with(setting, value));
    hidden.clear();
  }

  /** A statement's context, with a schema for temporary tables if it makes the first. */
  synchronized StatementContext suiting(StatementContext context, SqlStatement statement) {
    if (statement instanceof SqlStatement.Explain explain) {
      return suiting(context, explain.statement());
    } else if (statement instanceof SqlStatement.TableCreation create
        && create.isTemporary()
        && !own.isGiven(Settings.TEMPORARY_SCHEMA)) {
      own = own.with(Settings.TEMPORARY_SCHEMA, database.openTemporarySchema());
      return context.with(own);
    }
    return context;
  }

  synchronized void setSchema(String schema) {
    own = own.with(Settings.SEARCH_PATH, SqlText.name(schema));
  }

  /**
   * Some settings with {@link Selectivity#NARROW_RANGES}. The last answer is kept, with its parsed
   * values.
   */
  synchronized Settings narrow(Settings plain) {
    if (!narrowed.getKey().equals(plain)) {
      narrowed = Map.entry(plain, plain.with(Selectivity.NARROW_RANGES, "true"));
    }
    return narrowed.getValue();
  }

  synchronized void setIsolation(Isolation level) {
    own = own.with(Settings.ISOLATION, level.label());
  }

  /** Goes back to the values at connection. RESET ALL leaves alone what others share. */
  synchronized void reset(SqlStatement.Reset statement) {
    if (statement.name() == null) {
      hidden.clear();
      own =
          own.isGiven(Settings.TEMPORARY_SCHEMA)
              ? initial.with(Settings.TEMPORARY_SCHEMA, own.text(Settings.TEMPORARY_SCHEMA))
              : initial;
    } else {
      Setting<?> setting = changeable(statement.name());
      adopt(setting, own.with(setting, initial.text(setting)));
    }
  }

  private synchronized void adopt(Setting<?> setting, Settings changed) {
    hidden.remove(setting);
    if (setting.equals(Settings.MEMORY_LIMIT)) {
      database.setMemoryLimit(changed);
    } else {
      own = changed;
    }
  }

  private Setting<?> changeable(String name) {
    Setting<?> setting = Settings.named(name, database.algorithms().settings());
    if (setting.scope() == Setting.Scope.URL) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          setting.name() + " can be given only in the URL or the connection's properties");
    }
    return setting;
  }

  private static void checkTempDevice(Settings settings, Transactions transactions) {
    try (Snapshot snapshot = transactions.peek()) {
      Placement.device(snapshot.catalog(), settings.get(Settings.TEMP_DEVICE));
    }
  }

  private void checkJoinAlgorithm(Settings settings) {
    String name = settings.get(Settings.JOIN_ALGORITHM);
    if (!name.equals(JoinAlgorithms.AUTO)) {
      SystemTables.checkPlugIns(database.algorithms());
      database.algorithms().named(name);
    }
  }

  /** What SHOW gives: one setting under its own name, or all of them. */
  SystemTable show(Settings settings, SqlStatement.Show statement) {
    JoinAlgorithms algorithms = database.algorithms();
    if (statement.name() == null) {
      return SystemTables.settings(settings, algorithms);
    }
    Setting<?> setting = Settings.named(statement.name(), algorithms.settings());
    return new SystemTable(
        List.of(new Column(setting.name(), DataType.VARCHAR, false)),
        () -> List.of(List.of(settings.text(setting))));
  }
}
