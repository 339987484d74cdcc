/** Text files as bytes: compression, encodings, and replacing a file all at once. Internal. */
@NullMarked
package dev.tenon.sql.format.file;

import org.jspecify.annotations.NullMarked;
