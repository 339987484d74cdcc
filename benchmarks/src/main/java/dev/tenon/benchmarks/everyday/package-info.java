/** An application's statements and transactions, beside H2 and SQLite. */
@NullMarked
package dev.tenon.benchmarks.everyday;

import org.jspecify.annotations.NullMarked;
