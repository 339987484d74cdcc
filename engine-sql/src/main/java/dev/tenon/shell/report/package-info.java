/** Charts, tables and pages, as SVG, CSV, HTML and text. All text given to them stays text. */
@NullMarked
package dev.tenon.shell.report;

import org.jspecify.annotations.NullMarked;
