package dev.tenon.sql.binder;

import dev.tenon.core.type.Column;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Hint;
import dev.tenon.sql.plan.logical.Query;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.sql.typing.Quotients;
import java.util.List;
import java.util.Set;

/**
 * A query whose names and types are resolved.
 *
 * @param query its logical plan, with an output for each of the columns
 * @param planColumns every column of that plan, by its number
 * @param relationsUsed every table and view read, also through views; those outside the public
 *     schema as {@code schema.name}
 */
public record BoundQuery(
    Query query,
    Columns planColumns,
    List<Column> columns,
    ParameterTypes parameterTypes,
    Set<String> relationsUsed,
    List<Hint> hints,
    Quotients.Risk overflow) {}
