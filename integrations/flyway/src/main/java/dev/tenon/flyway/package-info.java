/** Support for Flyway, which finds it by itself. All of it is internal. */
@NullMarked
package dev.tenon.flyway;

import org.jspecify.annotations.NullMarked;
