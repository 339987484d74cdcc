/** Reads Parquet files straight into vectors, and writes them. Internal. */
@NullMarked
package dev.tenon.sql.format.parquet;

import org.jspecify.annotations.NullMarked;
