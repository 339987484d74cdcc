/** Files as tables, in any format and many at once. Internal. */
@NullMarked
package dev.tenon.sql.format;

import org.jspecify.annotations.NullMarked;
