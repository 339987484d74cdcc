/** What a statement cost. */
@NullMarked
package dev.tenon.sql.statement.meter;

import org.jspecify.annotations.NullMarked;
