/** Edits the SQL text that views and defaults are stored as, so that it keeps its meaning. */
@NullMarked
package dev.tenon.sql.parser.stored;

import org.jspecify.annotations.NullMarked;
