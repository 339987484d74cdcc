/** Binds expressions over one row, such as a check or the key of an index. */
@NullMarked
package dev.tenon.sql.binder.row;

import org.jspecify.annotations.NullMarked;
