/** Times work beside a peer's, and prints the figures. */
@NullMarked
package dev.tenon.benchmarks.timing;

import org.jspecify.annotations.NullMarked;
