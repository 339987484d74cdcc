/** Rewrites of the parse tree that spare the validator some forms of SQL. */
@NullMarked
package dev.tenon.sql.binder.syntax;

import org.jspecify.annotations.NullMarked;
