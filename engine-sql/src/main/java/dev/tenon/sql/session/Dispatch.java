package dev.tenon.sql.session;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.schema.Definitions;
import dev.tenon.sql.schema.Inspection;
import dev.tenon.sql.schema.Maintenance;
import dev.tenon.sql.statement.Arguments;
import dev.tenon.sql.statement.Changes;
import dev.tenon.sql.statement.CompiledQuery;
import dev.tenon.sql.statement.Explanation;
import dev.tenon.sql.statement.Export;
import dev.tenon.sql.statement.LockingSelect;
import dev.tenon.sql.statement.Placement;
import dev.tenon.sql.statement.Returned;
import dev.tenon.sql.statement.RowChange;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.Snapshot;
import dev.tenon.storage.store.Version;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Takes one parsed statement to the code that runs it. */
final class Dispatch {
  private final StatementContext context;
  private final SessionSettings settings;
  private final PlanCache.Parsed parsed;
  private final SqlStatement statement;

  Dispatch(StatementContext context, SessionSettings settings, PlanCache.Parsed parsed) {
    this.context = context;
    this.settings = settings;
    this.parsed = parsed;
    this.statement = parsed.statement();
  }

  /**
   * Runs a statement on its caller's thread, if that needs no planning, and it gives a row or so.
   * Returns whether it did.
   */
  boolean tryBriefly(Request request, Result result) {
    try {
      return runIfBrief(request, result);
    } catch (TenonException failure) {
      retry(failure, request, result);
      return true;
    }
  }

  private boolean runIfBrief(Request request, Result result) {
    try (Snapshot snapshot =
        statement instanceof SqlStatement.Query
            ? context.transactions().read(context)
            : context.transactions().peek()) {
      if (!snapshot.catalog().devices().isEmpty()
          || context.store().device(Table.MAIN_DEVICE).isEmulated()) {
        return false;
      } else if (statement instanceof SqlStatement.Query) {
        List<@Nullable Object> arguments = request.runs().get(0);
        CompiledQuery query = parsed.find(key(snapshot.version(), Map.of()), CompiledQuery.class);
        if (query != null) {
          Map<Integer, DataType> stated = Arguments.typesToState(query.parameterTypes(), arguments);
          query =
              stated.isEmpty()
                  ? query
                  : parsed.find(key(snapshot.version(), stated), CompiledQuery.class);
        }
        if (query == null || !query.plan().isBrief()) {
          return false;
        }
        request.expectation().check(true);
        result.setColumns(query.columns());
        context.run(query.on(snapshot.catalog()), arguments, result::put);
        return true;
      } else if (parsed.find(key(snapshot.version(), Map.of()), RowChange.class) == null) {
        return false;
      }
    }
    request.expectation().check(givesRows());

    changeRows(context, request, result);
    return true;
  }

  void run(Request request, Result result) {
    try {
      runOnce(request, result);
    } catch (TenonException failure) {
      retry(failure, request, result);
    }
  }

  private void retry(TenonException failure, Request request, Result result) {
    if (result.hasHadRows()) {
      throw failure;
    }
    new Dispatch(context.toRetry(failure).orElseThrow(() -> failure), settings, parsed)
        .runOnce(request, result);
    result
        .feedback()
        .warn(
            "a number was too large for quotients of sixteen digits, so this statement's quotients and averages have fewer digits after the point");
  }

  private void runOnce(Request request, Result result) {
    request.expectation().check(givesRows());
    if (statement instanceof SqlStatement.Query) {
      runQuery(request.runs().get(0), result);
      return;
    }
    StatementContext own = settings.suiting(context, statement);
    List<String> devices;
    try (Snapshot snapshot = context.transactions().peek()) {
      devices = Placement.usedBy(own, snapshot.catalog(), statement);
    }
    own.onDevices(devices, placed -> runOther(placed, request, result));
  }

  private boolean givesRows() {
    return statement instanceof SqlStatement.Query
        || statement instanceof SqlStatement.LockingQuery
        || !fixedColumns().isEmpty()
        || (statement instanceof SqlStatement.Change change && !change.returning().isEmpty());
  }

  private List<Column> fixedColumns() {
    if (statement instanceof SqlStatement.Explain) {
      return Explanation.COLUMNS;
    } else if (statement instanceof SqlStatement.Show show) {
      return settings.show(context.settings(), show).columns();
    }
    return statement instanceof SqlStatement.CheckDatabase ? Inspection.COLUMNS : List.of();
  }

  private void runQuery(List<@Nullable Object> arguments, Result result) {
    try (Snapshot snapshot = context.transactions().read(context)) {
      Variant plain = plain(snapshot.version());
      Map<Integer, DataType> stated = Arguments.typesToState(plain.types, arguments);
      CompiledQuery typed =
          (stated.isEmpty() && plain.query != null
                  ? plain.query
                  : query(snapshot.version(), stated))
              .on(snapshot.catalog());
      result.setColumns(typed.columns());
      context.onDevices(
          Placement.usedBy(context, snapshot.catalog(), typed),
          placed -> placed.run(typed, arguments, result::put));
    }
  }

  private void runOther(StatementContext placed, Request request, Result result) {
    if (statement instanceof SqlStatement.Change) {
      changeRows(placed, request, result);
    } else if (statement instanceof SqlStatement.LockingQuery locking) {
      lockRows(placed, locking, request.runs().get(0), result);
    } else if (statement instanceof SqlStatement.Explain explain) {
      result.setRows(Explanation.COLUMNS, Explanation.of(placed, explain, request.runs().get(0)));
    } else if (statement instanceof SqlStatement.Show show) {
      SystemTable shown = settings.show(context.settings(), show);
      result.setRows(shown.columns(), shown.rows(Parameters.NONE));
    } else if (statement instanceof SqlStatement.CheckDatabase) {
      result.setRows(Inspection.COLUMNS, Inspection.of(placed));
    } else if (statement instanceof SqlStatement.CopyTo copy) {
      try (Snapshot snapshot = context.transactions().read(context)) {
        result.setCounts(Export.run(placed, snapshot.catalog(), copy, request.runs()));
      }
    } else if (runCommand(placed)) {
      result.setCounts(Collections.nCopies(request.runs().size(), 0L));
    } else {
      result.setCounts(Changes.apply(placed, statement, request.runs(), Changes.PLAIN));
    }
  }

  /** Returns false if the statement is not one that has neither arguments nor a count. */
  private boolean runCommand(StatementContext placed) {
    if (statement instanceof SqlStatement.Set set) {
      settings.set(context, set);
    } else if (statement instanceof SqlStatement.Reset reset) {
      settings.reset(reset);
    } else if (statement instanceof SqlStatement.Control control) {
      placed.transactions().control(placed, control);
    } else if (statement instanceof SqlStatement.LockTables lock) {
      placed.transactions().lockTables(placed, lock);
    } else if (statement instanceof SqlStatement.Definition definition) {
      Definitions.apply(placed, definition);
    } else if (statement instanceof SqlStatement.PassedOver passed) {
      placed.meter().feedback().warn(passed.warning());
    } else if (statement instanceof SqlStatement.Vacuum) {
      Maintenance.vacuum(placed);
    } else if (statement instanceof SqlStatement.Checkpoint) {
      Maintenance.checkpoint(placed);
    } else if (statement instanceof SqlStatement.Backup backup) {
      Maintenance.backUp(placed, backup.path());
    } else {
      return statement instanceof SqlStatement.Analyze;
    }
    return true;
  }

  private void changeRows(StatementContext placed, Request request, Result result) {
    try (Returned returned = new Returned(context.budget())) {
      result.setCounts(
          Changes.changeRows(
              placed,
              version -> change(version, request.runs()),
              request.runs(),
              Changes.PLAIN,
              returned));
      if (!returned.columns().isEmpty()) {
        result.setRows(returned.columns(), returned.rows());
      }
    }
  }

  private void lockRows(
      StatementContext placed,
      SqlStatement.LockingQuery locking,
      List<@Nullable Object> arguments,
      Result result) {
    try (Returned returned = new Returned(context.budget())) {
      LockingSelect.run(
          placed,
          locking,
          version -> {
            LockingSelect select = parsed.find(key(version, Map.of()), LockingSelect.class);
            if (select == null) {
              select = new LockingSelect(context.path(), version.catalog(), locking);
              parsed.offer(
                  key(version, Map.of()), select, select.relationsUsed(context, arguments));
            }
            return select;
          },
          arguments,
          returned);
      result.setRows(returned.columns(), returned.rows());
    }
  }

  Description describe() {
    try (Snapshot snapshot = context.transactions().peek()) {
      if (statement instanceof SqlStatement.Query) {
        Variant plain = plain(snapshot.version());
        return new Description(
            plain.types, plain.query == null ? List.of() : plain.query.columns());
      } else if (statement instanceof SqlStatement.LockingQuery locking) {
        LockingSelect select = new LockingSelect(context.path(), snapshot.catalog(), locking);
        return new Description(select.parameterTypes(context), select.columns(context));
      } else if (statement instanceof SqlStatement.Change) {
        RowChange change = change(snapshot.version(), List.of());
        return new Description(change.parameterTypes(context), change.columns(context));
      }
      return new Description(
          Changes.parameterTypes(context, snapshot.catalog(), statement), fixedColumns());
    }
  }

  private PlanCache.Key key(Version version, Map<Integer, DataType> stated) {
    return new PlanCache.Key(stated, context.settings(), version.generation());
  }

  /** A query under the types that its markers' surroundings give; null if it needs their values. */
  private record Variant(ParameterTypes types, @Nullable CompiledQuery query) {}

  private Variant plain(Version version) {
    ParameterTypes types = parsed.find(key(version, Map.of()), ParameterTypes.class);
    if (types != null) {
      return new Variant(types, null);
    }
    AtomicReference<@Nullable CompiledQuery> query = new AtomicReference<>();
    types =
        ParameterTypes.of(
            () -> {
              CompiledQuery compiled = query(version, Map.of());
              query.set(compiled);
              return compiled.parameterTypes();
            });
    if (types.needsValues()) {
      parsed.offer(key(version, Map.of()), types, Set.of());
    }
    return new Variant(types, query.get());
  }

  private CompiledQuery query(Version version, Map<Integer, DataType> stated) {
    CompiledQuery query = parsed.find(key(version, stated), CompiledQuery.class);
    if (query == null) {
      query =
          context
              .compile(version.catalog(), ((SqlStatement.Query) statement).query(), stated)
              .forReader();
      parsed.offer(key(version, stated), query, query.relationsUsed());
      parsed.brief = query.plan().isBrief();
    }
    return query;
  }

  private RowChange change(Version version, List<List<@Nullable Object>> runs) {
    RowChange change = parsed.find(key(version, Map.of()), RowChange.class);
    if (change == null) {
      change = RowChange.of(context, version.catalog(), (SqlStatement.Change) statement);
      Optional<CompiledQuery> query = change.query(context, runs);
      if (query.isPresent()) {
        parsed.offer(key(version, Map.of()), change, query.get().relationsUsed());
        parsed.brief = change.isBrief(query.get());
      }
    }
    return change;
  }
}
