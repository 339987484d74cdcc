/**
 * The logical plan. Expressions are Calcite's, but name each column by a number that is unique in
 * the query, so a rewrite never has to renumber them.
 */
@NullMarked
package dev.tenon.sql.plan.logical;

import org.jspecify.annotations.NullMarked;
