package dev.tenon.sql.format.csv;

import java.util.List;

/**
 * Where a file's table is, and what its records look like.
 *
 * @param dataOffset the bytes of UTF-8 before the first record of data
 * @param linesBefore the line breaks among those
 * @param names a name for each field, for errors
 * @param trailingDelimiters whether records may go on with empty fields
 * @param keepEmptyRows whether a record of empty fields is a row of NULLs
 */
record CsvLayout(
    CsvFormat format,
    int dataOffset,
    long linesBefore,
    List<String> names,
    boolean trailingDelimiters,
    boolean keepEmptyRows) {}
