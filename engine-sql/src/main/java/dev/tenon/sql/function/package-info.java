/**
 * What defines a scalar function or operator, and the registry in which a database finds them by
 * name. Internal.
 */
@NullMarked
package dev.tenon.sql.function;

import org.jspecify.annotations.NullMarked;
