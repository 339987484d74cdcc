package dev.tenon.sql.session;

import com.google.common.collect.ImmutableSet;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.pipeline.StopSignal;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.statement.Arguments;
import dev.tenon.sql.statement.Changes;
import dev.tenon.sql.statement.CompiledQuery;
import dev.tenon.sql.statement.LockingSelect;
import dev.tenon.sql.statement.RowChange;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.Usage;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.storage.store.Version;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds a statement's compiled forms in the plan cache, or makes them. */
final class Compilation {
  /** Ends a run that may not compile, and would have to. */
  static final StopSignal NOT_COMPILED = new StopSignal();

  private final StatementContext context;
  private final PlanCache.Parsed parsed;
  private final boolean mayCompile;

  Compilation(StatementContext context, PlanCache.Parsed parsed, boolean mayCompile) {
    this.context = context;
    this.parsed = parsed;
    this.mayCompile = mayCompile;
  }

  private <T> @Nullable T find(Class<T> kind, Map<Integer, DataType> stated, Version version) {
    return parsed.find(kind, context.settings(), stated, version);
  }

  private void checkMayCompile() {
    if (!mayCompile) {
      throw NOT_COMPILED;
    }
  }

  /** A query, typed for some arguments. */
  CompiledQuery query(Version version, List<@Nullable Object> arguments) {
    CompiledQuery plain = find(CompiledQuery.class, Map.of(), version);
    Variant variant = plain != null ? new Variant(plain.parameterTypes(), plain) : plain(version);
    Map<Integer, DataType> stated = Arguments.typesToState(variant.types, arguments);
    return stated.isEmpty() && variant.query != null ? variant.query : query(version, stated);
  }

  /** A query under the types that its markers' surroundings give; null if it needs their values. */
  private record Variant(ParameterTypes types, @Nullable CompiledQuery query) {}

  private Variant plain(Version version) {
    ParameterTypes types = find(ParameterTypes.class, Map.of(), version);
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
      // Binding stopped part of the way, so any relation may matter.
      Usage all = new Usage(ImmutableSet.copyOf(version.catalog().relations()), false);
      parsed.offer(types, context.settings(), Map.of(), version, all);
    }
    return new Variant(types, query.get());
  }

  private CompiledQuery query(Version version, Map<Integer, DataType> stated) {
    CompiledQuery query = find(CompiledQuery.class, stated, version);
    if (query == null) {
      checkMayCompile();
      query =
          context
              .compile(version.catalog(), ((SqlStatement.Query) parsed.statement()).query(), stated)
              .forReader();
      parsed.offer(query, context.settings(), stated, version, Usage.of(query, List.of()));
    }
    return query;
  }

  RowChange change(Version version, List<List<@Nullable Object>> runs) {
    RowChange known = find(RowChange.class, Map.of(), version);
    if (known != null) {
      return known;
    }
    checkMayCompile();
    RowChange change =
        RowChange.of(context, version.catalog(), (SqlStatement.Change) parsed.statement());
    change
        .usage(context, runs)
        .ifPresent(usage -> parsed.offer(change, context.settings(), Map.of(), version, usage));
    return change;
  }

  /** Takes the arguments of its first run, or none if it is only to be described. */
  LockingSelect lockingSelect(Version version, List<List<@Nullable Object>> runs) {
    LockingSelect known = find(LockingSelect.class, Map.of(), version);
    if (known != null) {
      return known;
    }
    checkMayCompile();
    LockingSelect select =
        new LockingSelect(
            context.path(), version.catalog(), (SqlStatement.LockingQuery) parsed.statement());
    select
        .usage(context, runs)
        .ifPresent(usage -> parsed.offer(select, context.settings(), Map.of(), version, usage));
    return select;
  }

  /** Takes the columns of a statement that neither queries nor changes rows. */
  Description describe(Version version, Supplier<List<Column>> fixedColumns) {
    SqlStatement statement = parsed.statement();
    if (statement instanceof SqlStatement.Query) {
      Variant plain = plain(version);
      return new Description(plain.types, plain.query == null ? List.of() : plain.query.columns());
    } else if (statement instanceof SqlStatement.LockingQuery) {
      LockingSelect select = lockingSelect(version, List.of());
      return new Description(select.parameterTypes(context), select.columns(context));
    } else if (statement instanceof SqlStatement.Change) {
      RowChange change = change(version, List.of());
      return new Description(change.parameterTypes(context), change.columns(context));
    }
    checkMayCompile();
    return new Description(
        Changes.parameterTypes(context, version.catalog(), statement), fixedColumns.get());
  }
}
