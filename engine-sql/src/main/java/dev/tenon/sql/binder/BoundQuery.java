package dev.tenon.sql.binder;

import dev.tenon.core.type.Column;
import dev.tenon.sql.typing.ParameterTypes;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.RelNode;

/**
 * A query whose names and types are resolved.
 *
 * @param rel yields exactly the columns
 * @param relationsUsed every table and view read, also through views; those outside the public
 *     schema as {@code schema.name}
 */
public record BoundQuery(
    RelNode rel,
    List<Column> columns,
    ParameterTypes parameterTypes,
    Set<String> relationsUsed,
    Hints hints) {}
