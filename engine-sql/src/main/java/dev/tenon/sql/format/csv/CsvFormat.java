package dev.tenon.sql.format.csv;

import java.util.List;

/**
 * How a file writes its fields. Its special characters are ASCII, so UTF-8 never hides one.
 *
 * @param nullTexts those that mean NULL; the first is the one that is written
 * @param trim whether spaces around a field, outside any quotes, are padding
 * @param forceNull whether the text for NULL means that even in quotes
 */
record CsvFormat(
    byte delimiter,
    byte quote,
    byte escape,
    List<String> nullTexts,
    boolean trim,
    boolean forceNull) {
  /** The delimiters that are found without being named. */
  static final String USUAL_DELIMITERS = ",;\t|";

  /** For a file of one column: ASCII's unit separator, which text does not hold. */
  static final byte NO_DELIMITER = 0x1F;

  String nullText() {
    return nullTexts.get(0);
  }

  boolean endsField(byte value) {
    return value == delimiter || ByteSearch.isLineBreak(value);
  }

  /** Whether a quote that is outside all quotes is the first thing in its field. */
  boolean opensField(byte[] bytes, int at) {
    int start = at;
    while (trim && start > 0 && bytes[start - 1] == ' ') {
      start--;
    }
    return start == 0 || endsField(bytes[start - 1]);
  }

  /** Whether, inside quotes, the byte at {@code at} only makes the next one literal. */
  boolean escapes(byte[] bytes, int at, int limit) {
    return bytes[at] == escape
        && at + 1 < limit
        && (bytes[at + 1] == quote || bytes[at + 1] == escape);
  }

  /** The quote that closes a field whose content starts at {@code from}, or {@code limit}. */
  int closingQuote(byte[] bytes, int from, int limit) {
    int at = from;
    while ((at = ByteSearch.find(bytes, at, limit, quote, escape, escape)) < limit) {
      if (escapes(bytes, at, limit)) {
        at += 2;
      } else if (bytes[at] == quote) {
        return at;
      } else {
        at++;
      }
    }
    return limit;
  }

  /** The line break that ends the record which starts at {@code from}, or {@code limit}. */
  int recordEnd(byte[] bytes, int from, int limit) {
    int at = ByteSearch.find(bytes, from, limit, quote, '\n', '\r');
    while (at < limit && bytes[at] == quote) {
      int passed = opensField(bytes, at) ? closingQuote(bytes, at + 1, limit) : at;
      at = ByteSearch.find(bytes, passed + 1, limit, quote, '\n', '\r');
    }
    return at;
  }
}
