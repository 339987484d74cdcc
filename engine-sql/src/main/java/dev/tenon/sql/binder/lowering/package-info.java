/**
 * Builds SQL's many constructs from the few nodes of the logical plan, as the binder meets them.
 */
@NullMarked
package dev.tenon.sql.binder.lowering;

import org.jspecify.annotations.NullMarked;
