package dev.tenon.sql.statement;

import dev.tenon.core.type.Column;
import dev.tenon.sql.plan.Plan;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.storage.catalog.Catalog;
import java.util.List;
import java.util.Set;

/**
 * A planned query, or the rows of a change, with what a caller must know to run it.
 *
 * @param catalog the state that it reads
 */
public record CompiledQuery(
    Plan plan,
    List<Column> columns,
    ParameterTypes parameterTypes,
    Set<String> relationsUsed,
    Catalog catalog) {
  /** The same plan over another state of its generation. */
  public CompiledQuery on(Catalog state) {
    return new CompiledQuery(plan, columns, parameterTypes, relationsUsed, state);
  }
}
