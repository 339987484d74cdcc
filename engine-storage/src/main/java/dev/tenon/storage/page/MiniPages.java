package dev.tenon.storage.page;

import dev.tenon.core.vector.Bytes;

/** The bounds and checksums of a PAX page's parts, by which each can be read and trusted alone. */
public final class MiniPages {
  private MiniPages() {}

  public static int start(byte[] page, int column) {
    return Bytes.getUnsignedShort(page, PageFormat.descriptor(column) + PageFormat.CODES);
  }

  public static int end(byte[] page, int column) {
    return column + 1 < columns(page)
        ? start(page, column + 1)
        : Bytes.getUnsignedShort(page, PageFormat.STRIDE_OR_END);
  }

  /** Writes every part's checksum into a finished page. */
  public static void seal(byte[] page, int number) {
    int columns = columns(page);
    for (int column = 0; column < columns; column++) {
      Bytes.putInt(
          page,
          slot(columns, column),
          PageFormat.checksum(page, start(page, column), end(page, column)));
    }
    Bytes.putInt(
        page,
        slot(columns, columns),
        PageFormat.checksum(page, 0, slot(columns, columns)) + number);
  }

  /** Takes how many columns the page's table has, which the page cannot exceed. */
  public static boolean isHeaderIntact(byte[] page, int number, int tableColumns) {
    int slot = slot(columns(page), columns(page));
    return columns(page) <= tableColumns
        && Bytes.getInt(page, slot) == PageFormat.checksum(page, 0, slot) + number;
  }

  /** Checks one mini-page against a header that is known to be intact. */
  public static boolean isIntact(byte[] page, int column) {
    return Bytes.getInt(page, slot(columns(page), column))
        == PageFormat.checksum(page, start(page, column), end(page, column));
  }

  /** How many of its table's first columns the page holds. */
  public static int columns(byte[] page) {
    return Bytes.getUnsignedShort(page, PageFormat.COLUMNS);
  }

  private static int slot(int columns, int column) {
    return PageFormat.descriptor(columns) + column * Integer.BYTES;
  }
}
