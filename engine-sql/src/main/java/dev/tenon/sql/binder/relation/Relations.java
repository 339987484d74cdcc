package dev.tenon.sql.binder.relation;

import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.function.FunctionRegistry;
import dev.tenon.storage.catalog.QualifiedName;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The tables, views and functions that a statement can name. */
public interface Relations {
  /** The built-in functions alone: for what a table stores, which must work for any program. */
  Relations BUILT_IN =
      new Relations() {
        @Override
        public @Nullable Relation find(String schema, String name) {
          return null;
        }

        @Override
        public List<String> names(String schema) {
          return List.of();
        }
      };

  /** The schema of the collections that a program has registered. It ends every search path. */
  String APPLICATION = "pg_application";

  /** The value of CURRENT_USER. There are no users, so every connection has this name. */
  String USER = "tenon";

  /** The schemas that a name can give, with the system's. */
  default List<String> schemas() {
    return List.of(QualifiedName.PUBLIC);
  }

  /** Those in which a name that gives none is sought. */
  default List<String> searchPath() {
    return List.of(QualifiedName.PUBLIC);
  }

  /** The value of CURRENT_SCHEMA. */
  default Optional<String> currentSchema() {
    throw TenonException.unsupported("CURRENT_SCHEMA in a table's definition");
  }

  /** What may have been meant by a name that does not exist, as the end of a message. */
  default String hint(String name) {
    return Suggestions.didYouMean(name, names(QualifiedName.PUBLIC));
  }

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
