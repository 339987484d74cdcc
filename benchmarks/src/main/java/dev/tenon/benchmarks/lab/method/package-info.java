/** What every experiment is made of: trials, sweeps, claims and their verdicts. */
@NullMarked
package dev.tenon.benchmarks.lab.method;

import org.jspecify.annotations.NullMarked;
