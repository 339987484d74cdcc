/** Nodes of the parse tree for what Calcite's own cannot say. */
@NullMarked
package dev.tenon.sql.parser.syntax;

import org.jspecify.annotations.NullMarked;
