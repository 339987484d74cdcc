/**
 * The search for the cheapest operators, by Calcite's Volcano planner. Each kind of logical node
 * has a class that lists its alternatives, and {@code CostModel} prices them all.
 */
@NullMarked
package dev.tenon.sql.plan.physical;

import org.jspecify.annotations.NullMarked;
