package dev.tenon.storage.page;

import dev.tenon.core.vector.Bytes;
import java.util.zip.CRC32C;

/** Positions within a row page. docs/file-format.md describes it. */
public final class PageFormat {
  /** Also the slack that lets a gather read a whole word at the last value. */
  public static final int TRAILER_BYTES = 8;

  /** Bounds the rows that a loader must hold to fill a page of very narrow rows. */
  public static final int MAX_ROWS = 8192;

  static final int LAYOUT = 0;
  static final int ROWS = 2;
  static final int STRIDE_OR_END = 4;
  static final int COLUMNS = 6;
  static final int DESCRIPTORS = 8;
  static final int DESCRIPTOR_BYTES = 16;

  static final int BASE = 0;
  static final int CODES = 8;
  static final int NULLS = 10;
  static final int EXTRA = 12;
  static final int WIDTH = 14;

  /** A descriptor, a mini-page checksum, and the most that one value needs outside overflow. */
  private static final int WORST_COLUMN_BYTES = DESCRIPTOR_BYTES + Integer.BYTES + 16;

  private PageFormat() {}

  /** The most columns for which any row fits a page. */
  public static int maxColumns(int pageBytes) {
    return leastTextBytes(pageBytes, 0) / WORST_COLUMN_BYTES;
  }

  /** The room that is surely left for the strings of a row that has a page to itself. */
  public static int leastTextBytes(int pageBytes, int columns) {
    return pageBytes - DESCRIPTORS - Integer.BYTES - TRAILER_BYTES - columns * WORST_COLUMN_BYTES;
  }

  /** The bytes before the first value. */
  public static int headerBytes(Layout layout, int columns) {
    return descriptor(columns) + (layout == Layout.PAX ? (columns + 1) * Integer.BYTES : 0);
  }

  static int descriptor(int column) {
    return DESCRIPTORS + column * DESCRIPTOR_BYTES;
  }

  /** Writes the trailer. The page's number is in the checksum, so a misplaced page is caught. */
  public static void seal(byte[] page, int number) {
    Bytes.putInt(
        page, page.length - Integer.BYTES, checksum(page, 0, page.length - Integer.BYTES) + number);
  }

  public static boolean isIntact(byte[] page, int number) {
    return Bytes.getInt(page, page.length - Integer.BYTES)
        == checksum(page, 0, page.length - Integer.BYTES) + number;
  }

  public static int checksum(byte[] bytes, int from, int to) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, from, to - from);
    return (int) crc.getValue();
  }
}
