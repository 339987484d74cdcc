/** JSON values in vectors, and the standard's language of paths into them. */
@NullMarked
package dev.tenon.operators.expression.json;

import org.jspecify.annotations.NullMarked;
