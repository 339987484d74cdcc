/** Reads and writes files of JSON objects: one after another, or in one array. Internal. */
@NullMarked
package dev.tenon.sql.format.json;

import org.jspecify.annotations.NullMarked;
