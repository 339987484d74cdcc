/** The functions and operators of JSON. */
@NullMarked
package dev.tenon.sql.function.json;

import org.jspecify.annotations.NullMarked;
