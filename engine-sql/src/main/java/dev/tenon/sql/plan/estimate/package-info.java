/** Rows, widths, keys and order of logical plans, from statistics, samples and declared keys. */
@NullMarked
package dev.tenon.sql.plan.estimate;

import org.jspecify.annotations.NullMarked;
