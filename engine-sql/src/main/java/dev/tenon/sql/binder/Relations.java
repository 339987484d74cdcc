package dev.tenon.sql.binder;

import dev.tenon.sql.function.FunctionRegistry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The tables, views and functions that a statement can name. */
public interface Relations {
  /** The schema of all that users make. */
  String PUBLIC = "public";

  /** The schema is "public", "sys" or "information_schema". */
  @Nullable Relation find(String schema, String name);

  List<String> names(String schema);

  /** The table function with a lower-case name. */
  default @Nullable TableFunction function(String name) {
    return null;
  }

  default FunctionRegistry functions() {
    return FunctionRegistry.shared();
  }
}
