/**
 * Plans a join again while it runs, when its build input turns out far larger than expected.
 * Internal.
 */
@NullMarked
package dev.tenon.operators.join.adaptive;

import org.jspecify.annotations.NullMarked;
