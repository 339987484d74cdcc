package dev.tenon.sql.session;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.pipeline.BriefWorker;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.schema.Definitions;
import dev.tenon.sql.schema.Inspection;
import dev.tenon.sql.schema.Maintenance;
import dev.tenon.sql.statement.Changes;
import dev.tenon.sql.statement.CompiledQuery;
import dev.tenon.sql.statement.Explanation;
import dev.tenon.sql.statement.Export;
import dev.tenon.sql.statement.LockingSelect;
import dev.tenon.sql.statement.Pace;
import dev.tenon.sql.statement.Placement;
import dev.tenon.sql.statement.Returned;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.storage.store.Snapshot;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes one parsed statement to the code that runs it. */
final class Dispatch {
  private final StatementContext context;
  private final SessionSettings settings;
  private final PlanCache.Parsed parsed;
  private final SqlStatement statement;
  private final Compilation compilation;

  Dispatch(
      StatementContext context,
      SessionSettings settings,
      PlanCache.Parsed parsed,
      boolean mayCompile) {
    this.context = context;
    this.settings = settings;
    this.parsed = parsed;
    this.statement = parsed.statement();
    this.compilation = new Compilation(context, parsed, mayCompile);
  }

  /** Whether a statement can be run {@link Pace#BRIEF}ly. */
  static boolean mayBeBrief(SqlStatement statement) {
    return statement instanceof SqlStatement.Query
        || statement instanceof SqlStatement.Change
        || statement instanceof SqlStatement.LockingQuery
        || statement instanceof SqlStatement.Constants
        || statement instanceof SqlStatement.Control;
  }

  void run(Request request, Result result) {
    try {
      runOnce(request, result);
    } catch (TenonException failure) {
      retry(failure, request, result);
    }
  }

  private void retry(TenonException failure, Request request, Result result) {
    if (context.pace() == Pace.BRIEF) {
      throw context.toRetry(failure).isPresent() ? BriefWorker.TOO_LARGE : failure;
    } else if (result.hasHadRows()) {
      throw failure;
    }
    new Dispatch(context.toRetry(failure).orElseThrow(() -> failure), settings, parsed, true)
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
    if (context.pace() == Pace.BRIEF) {
      runOther(context, request, result);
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
    if (statement instanceof SqlStatement.Constants constants) {
      return constants.columns();
    } else if (statement instanceof SqlStatement.Explain) {
      return Explanation.COLUMNS;
    } else if (statement instanceof SqlStatement.Show show) {
      return settings.show(context.settings(), show).columns();
    }
    return statement instanceof SqlStatement.CheckDatabase ? Inspection.COLUMNS : List.of();
  }

  private void runQuery(List<@Nullable Object> arguments, Result result) {
    try (Snapshot snapshot = context.transactions().read(context)) {
      CompiledQuery typed = compilation.query(snapshot.version(), arguments).on(snapshot.catalog());
      result.setColumns(typed.columns());
      if (context.pace() == Pace.BRIEF) {
        context.run(typed, arguments, result::keep);
        return;
      }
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
    } else if (statement instanceof SqlStatement.Constants constants) {
      // Like any query, it fixes its transaction's snapshot.
      context.transactions().read(context).close();
      result.setRows(
          constants.columns(),
          RowBuffer.of(Column.types(constants.columns()), List.of(constants.values())));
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
    } else if (statement instanceof SqlStatement.SetLocal local) {
      settings.setLocal(context, local.change());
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
              version -> compilation.change(version, request.runs()),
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
          version -> compilation.lockingSelect(version, List.of(arguments)),
          arguments,
          returned);
      result.setRows(returned.columns(), returned.rows());
    }
  }

  Description describe() {
    try (Snapshot snapshot = context.transactions().peek()) {
      return compilation.describe(snapshot.version(), this::fixedColumns);
    }
  }
}
