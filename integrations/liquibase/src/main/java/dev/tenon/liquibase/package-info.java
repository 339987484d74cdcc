/** Support for Liquibase, which finds it by itself. All of it is internal. */
@NullMarked
package dev.tenon.liquibase;

import org.jspecify.annotations.NullMarked;
