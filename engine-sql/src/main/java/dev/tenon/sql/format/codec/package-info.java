/**
 * Block compression for Parquet's pages. The libraries that have these formats are native, use
 * {@code Unsafe}, or would take the jar past its size. Internal.
 */
@NullMarked
package dev.tenon.sql.format.codec;

import org.jspecify.annotations.NullMarked;
