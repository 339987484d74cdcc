/**
 * Regular expressions in RE2's syntax, matched on UTF-8 bytes in time linear in the text. Internal.
 *
 * <p>{@code RegexParser} makes a {@code Term}, and {@code Program} a Thompson automaton of it. A
 * lazy {@code Dfa} runs that forwards to test for a match. To find matches and their groups, {@code
 * Matcher} runs it backwards and then follows the one path that is known to succeed.
 */
@NullMarked
package dev.tenon.operators.expression.regex;

import org.jspecify.annotations.NullMarked;
