/** Transactions that run side by side: their locks, what they have read, and their commits. */
@NullMarked
package dev.tenon.storage.transaction;

import org.jspecify.annotations.NullMarked;
