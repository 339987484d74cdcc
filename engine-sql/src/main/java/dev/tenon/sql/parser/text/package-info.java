/** SQL as characters: quotes, escapes and the ends of statements. */
@NullMarked
package dev.tenon.sql.parser.text;

import org.jspecify.annotations.NullMarked;
