package dev.tenon.sql.binder.relation;

import dev.tenon.sql.function.FunctionRegistry;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The usual relations, and some tables with their row ids, under names that no unquoted name can
 * be. A scan's row id follows its columns, so one more column names it.
 */
public record WithTargets(Relations others, Map<String, Relation> targets) implements Relations {
  @Override
  public @Nullable Relation find(String schema, String name) {
    return targets.containsKey(name) ? targets.get(name) : others.find(schema, name);
  }

  @Override
  public List<String> schemas() {
    return others.schemas();
  }

  @Override
  public List<String> searchPath() {
    return others.searchPath();
  }

  @Override
  public Optional<String> currentSchema() {
    return others.currentSchema();
  }

  @Override
  public String hint(String name) {
    return others.hint(name);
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
