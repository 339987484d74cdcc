/** How a statement finds its tables and columns by name. */
@NullMarked
package dev.tenon.sql.statement.name;

import org.jspecify.annotations.NullMarked;
