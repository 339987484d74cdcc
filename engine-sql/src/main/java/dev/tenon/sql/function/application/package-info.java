/** A program's own functions, aggregates and collections, in the engine's terms. */
@NullMarked
package dev.tenon.sql.function.application;

import org.jspecify.annotations.NullMarked;
