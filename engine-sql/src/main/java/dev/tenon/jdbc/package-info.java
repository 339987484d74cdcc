/**
 * The JDBC driver, for URLs that begin {@code jdbc:tenon:}. Applications use it through the
 * interfaces of {@code java.sql}; the only classes that they may name are {@link
 * dev.tenon.jdbc.TenonDriver}, {@link dev.tenon.jdbc.TenonDataSource} and {@link
 * dev.tenon.jdbc.TenonExtensions}. Every other type of this module is internal, even if it is
 * public, and may change in any release.
 */
@NullMarked
package dev.tenon.jdbc;

import org.jspecify.annotations.NullMarked;
