/** The parse tree: rewrites of it that spare the validator some forms of SQL, and its names. */
@NullMarked
package dev.tenon.sql.binder.syntax;

import org.jspecify.annotations.NullMarked;
