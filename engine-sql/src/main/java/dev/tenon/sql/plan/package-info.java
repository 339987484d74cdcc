/**
 * Turns a bound query into operators: its packages hold the logical plan, the estimates, the
 * rewrites and the search for the physical plan.
 */
@NullMarked
package dev.tenon.sql.plan;

import org.jspecify.annotations.NullMarked;
