/** The command that runs a query under each join algorithm, through JDBC. */
@NullMarked
package dev.tenon.shell.compare;

import org.jspecify.annotations.NullMarked;
