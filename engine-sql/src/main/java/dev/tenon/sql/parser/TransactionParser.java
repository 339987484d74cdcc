package dev.tenon.sql.parser;

import com.google.common.collect.ImmutableMap;
import dev.tenon.sql.parser.SqlStatement.Control;
import dev.tenon.storage.transaction.Isolation;
import dev.tenon.storage.transaction.LockMode;
import dev.tenon.storage.transaction.RowLocks;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;

/** Reads the statements and clauses that begin and end transactions, and that take locks. */
final class TransactionParser {
  /** PostgreSQL's modes. Readers never wait, so some of them come to the same. */
  private static final ImmutableMap<String, LockMode> TABLE_MODES =
      ImmutableMap.of(
          "ACCESS SHARE", LockMode.INTENTION_SHARED,
          "ROW SHARE", LockMode.INTENTION_SHARED,
          "ROW EXCLUSIVE", LockMode.INTENTION_EXCLUSIVE,
          "SHARE", LockMode.SHARED,
          "SHARE ROW EXCLUSIVE", LockMode.SHARED_INTENTION_EXCLUSIVE,
          "EXCLUSIVE", LockMode.EXCLUSIVE,
          "ACCESS EXCLUSIVE", LockMode.EXCLUSIVE);

  private final TokenCursor tokens;

  TransactionParser(TokenCursor tokens) {
    this.tokens = tokens;
  }

  /** Reads what follows a verb. */
  SqlStatement after(String verb) {
    if (!tokens.accept("TRANSACTION")) {
      tokens.accept("WORK");
    }
    return switch (verb) {
      case "BEGIN", "START" -> modes(Control.Action.BEGIN);
      case "SET" -> modes(Control.Action.SET_MODES);
      case "COMMIT", "END" -> new Control(Control.Action.COMMIT, "");
      case "SAVEPOINT" -> new Control(Control.Action.SAVEPOINT, tokens.name());
      case "RELEASE" -> new Control(Control.Action.RELEASE, savepoint());
      default ->
          tokens.accept("TO")
              ? new Control(Control.Action.ROLLBACK_TO, savepoint())
              : new Control(Control.Action.ROLLBACK, "");
    };
  }

  private String savepoint() {
    tokens.accept("SAVEPOINT");
    return tokens.name();
  }

  private Control modes(Control.Action action) {
    Isolation level = null;
    Boolean readOnly = null;
    while (true) {
      if (tokens.accept("ISOLATION", "LEVEL")) {
        level = level();
      } else if (tokens.accept("READ", "ONLY")) {
        readOnly = true;
      } else if (tokens.accept("READ", "WRITE")) {
        readOnly = false;
      } else if (!tokens.accept(",")) {
        break;
      }
    }
    if (action == Control.Action.SET_MODES && level == null && readOnly == null) {
      throw tokens.expected("ISOLATION LEVEL, READ ONLY or READ WRITE");
    }
    return new Control(action, "", level, readOnly);
  }

  Isolation level() {
    if (tokens.accept("SERIALIZABLE")) {
      return Isolation.SERIALIZABLE;
    } else if (tokens.accept("REPEATABLE", "READ")) {
      return Isolation.REPEATABLE_READ;
    } else if (tokens.accept("READ", "COMMITTED") || tokens.accept("READ", "UNCOMMITTED")) {
      return Isolation.READ_COMMITTED;
    }
    throw tokens.expected("an isolation level");
  }

  /** Reads what follows LOCK. */
  SqlStatement lockTables() {
    tokens.accept("TABLE");
    List<SqlIdentifier> tables = names();
    LockMode mode = tokens.accept("IN") ? tableMode() : LockMode.EXCLUSIVE;
    return new SqlStatement.LockTables(tables, mode, !tokens.accept("NOWAIT"));
  }

  private LockMode tableMode() {
    for (Map.Entry<String, LockMode> mode : TABLE_MODES.entrySet()) {
      if (tokens.accept((mode.getKey() + " MODE").split(" ", -1))) {
        return mode.getValue();
      }
    }
    throw tokens.expected("a lock mode, such as SHARE MODE or EXCLUSIVE MODE");
  }

  private List<SqlIdentifier> names() {
    List<SqlIdentifier> names = new ArrayList<>();
    do {
      names.add(tokens.qualifiedName());
    } while (tokens.accept(","));
    return List.copyOf(names);
  }

  /** Reads the locking clause after a query, if it has one. */
  SqlStatement afterQuery(SqlNode query) {
    LockMode mode;
    if (tokens.accept("FOR", "UPDATE") || tokens.accept("FOR", "NO", "KEY", "UPDATE")) {
      mode = LockMode.EXCLUSIVE;
    } else if (tokens.accept("FOR", "SHARE") || tokens.accept("FOR", "KEY", "SHARE")) {
      mode = LockMode.SHARED;
    } else {
      return new SqlStatement.Query(query);
    }
    List<SqlIdentifier> tables = tokens.accept("OF") ? names() : List.of();
    RowLocks.Waiting waiting = RowLocks.Waiting.WAIT;
    if (tokens.accept("NOWAIT")) {
      waiting = RowLocks.Waiting.NOWAIT;
    } else if (tokens.accept("SKIP", "LOCKED")) {
      waiting = RowLocks.Waiting.SKIP_LOCKED;
    }
    return new SqlStatement.LockingQuery(query, mode, tables, waiting);
  }
}
