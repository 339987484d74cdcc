package dev.tenon.sql.statement;

import dev.tenon.sql.binder.Relation;
import dev.tenon.sql.binder.Relations;
import dev.tenon.sql.binder.TableFunction;
import dev.tenon.sql.function.FunctionRegistry;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The usual relations, and some tables with their row ids, under names that no unquoted name can
 * be. A scan's row id follows its columns, so one more column names it.
 */
record WithTargets(Relations others, Map<String, Relation> targets) implements Relations {
  @Override
  public @Nullable Relation find(String schema, String name) {
    return targets.containsKey(name) ? targets.get(name) : others.find(schema, name);
  }

  @Override
  public List<String> names(String schema) {
    return others.names(schema);
  }

  @Override
  public @Nullable TableFunction function(String name) {
    return others.function(name);
  }

  @Override
  public FunctionRegistry functions() {
    return others.functions();
  }
}
