/** Columns of hot tables, held compactly in the cache beside their row pages. */
@NullMarked
package dev.tenon.storage.column;

import org.jspecify.annotations.NullMarked;
