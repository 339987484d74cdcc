/** The papers' experiments, and our own. */
@NullMarked
package dev.tenon.benchmarks.lab.experiments;

import org.jspecify.annotations.NullMarked;
