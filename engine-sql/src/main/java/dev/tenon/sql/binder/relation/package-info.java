/** What the names in FROM stand for. */
@NullMarked
package dev.tenon.sql.binder.relation;

import org.jspecify.annotations.NullMarked;
