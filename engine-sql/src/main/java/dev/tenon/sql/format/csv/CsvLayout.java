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
    boolean keepEmptyRows,
    Leniency leniency) {

  /**
   * What is done with records that would otherwise be refused.
   *
   * @param padsRecords whether the fields that a record lacks are NULL
   * @param keptRejects how many of the bad records that are left out are remembered; 0 if a bad
   *     record is an error
   * @param paddingOption how the statement would ask for padding, for advice
   */
  record Leniency(boolean padsRecords, int keptRejects, String paddingOption) {
    static final Leniency NONE = new Leniency(false, 0, "");

    boolean skipsBadRecords() {
      return keptRejects > 0;
    }
  }
}
