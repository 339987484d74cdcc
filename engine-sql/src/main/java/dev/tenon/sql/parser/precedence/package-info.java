/** How the generated grammar turns a flat list of operands and operators into a tree. Internal. */
@NullMarked
package dev.tenon.sql.parser.precedence;

import org.jspecify.annotations.NullMarked;
