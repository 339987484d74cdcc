/** The ways in which people write numbers and dates, and what each may mean. Internal. */
@NullMarked
package dev.tenon.sql.format.csv.spelling;

import org.jspecify.annotations.NullMarked;
