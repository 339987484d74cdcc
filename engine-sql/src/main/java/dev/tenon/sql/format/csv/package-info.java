/** Reads CSV files into tables, from bytes straight to vectors, on many workers. Internal. */
@NullMarked
package dev.tenon.sql.format.csv;

import org.jspecify.annotations.NullMarked;
