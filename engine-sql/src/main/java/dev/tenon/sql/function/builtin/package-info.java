/** The functions and operators that Tenon comes with, a family to a file. Internal. */
@NullMarked
package dev.tenon.sql.function.builtin;

import org.jspecify.annotations.NullMarked;
