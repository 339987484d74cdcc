/** The figures for querying and loading files of other formats. */
@NullMarked
package dev.tenon.benchmarks.files;

import org.jspecify.annotations.NullMarked;
