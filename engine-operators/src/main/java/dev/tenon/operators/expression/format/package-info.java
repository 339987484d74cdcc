/** The patterns by which numbers and times are written and read. Internal. */
@NullMarked
package dev.tenon.operators.expression.format;

import org.jspecify.annotations.NullMarked;
