/**
 * Rewrites of the logical plan: decorrelation, sharing, simplification, pushdown and join order.
 * None knows of an algorithm or a device.
 */
@NullMarked
package dev.tenon.sql.plan.rewrite;

import org.jspecify.annotations.NullMarked;
