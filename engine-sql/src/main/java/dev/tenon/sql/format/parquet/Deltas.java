package dev.tenon.sql.format.parquet;

import dev.tenon.core.vector.Bytes;

/**
 * Numbers in the encoding DELTA_BINARY_PACKED: blocks of differences, less their least, in
 * miniblocks.
 */
final class Deltas {
  private static final long MAX_BLOCK_VALUES = 1 << 24;

  private final PageBytes input;
  private final int miniblocks;
  private final int miniblockValues;
  private long left;
  private long value;
  private boolean started;
  private long leastDelta;
  private int widths;
  private int miniblock;
  private int leftInMiniblock;
  private int width;
  private long bit;

  Deltas(PageBytes input) {
    this.input = input;
    long blockValues = input.unsigned();
    long parts = input.unsigned();
    Damage.require(
        parts > 0 && blockValues >= parts && blockValues <= MAX_BLOCK_VALUES,
        "it is damaged; a page states impossible blocks of differences");
    miniblocks = (int) parts;
    miniblockValues = (int) (blockValues / parts);
    miniblock = miniblocks;
    left = input.unsigned();
    value = input.signed();
  }

  /** Reads numbers that other data follows, and moves {@code input} on to that. */
  static Deltas before(PageBytes input) {
    Deltas numbers = new Deltas(input.copy());
    Deltas passed = new Deltas(input);
    for (passed.left--; passed.left > 0; passed.left -= passed.miniblockValues) {
      passed.nextMiniblock();
    }
    return numbers;
  }

  private void nextMiniblock() {
    if (miniblock == miniblocks) {
      leastDelta = input.signed();
      widths = input.take(miniblocks);
      miniblock = 0;
    }
    width = input.bytes[widths + miniblock++] & 0xFF;
    Damage.require(width <= Long.SIZE, "it is damaged; a difference has over 64 bits");
    long needed = (Math.min(left, miniblockValues) * width + 7) / Byte.SIZE;
    long whole = (long) miniblockValues * width / Byte.SIZE;
    bit = (long) input.take(Math.max(needed, Math.min(whole, input.left()))) * Byte.SIZE;
    leftInMiniblock = miniblockValues;
  }

  long next() {
    Damage.require(left > 0, "it is damaged; a page has fewer values than it states");
    if (started) {
      if (leftInMiniblock == 0) {
        nextMiniblock();
      }
      int at = (int) (bit >>> 3);
      int shift = (int) bit & 7;
      long delta = Bytes.getLong(input.bytes, at) >>> shift;
      if (shift + width > Long.SIZE) {
        delta |= Bytes.getLong(input.bytes, at + Long.BYTES) << (Long.SIZE - shift);
      }
      value += leastDelta + (width == Long.SIZE ? delta : delta & ((1L << width) - 1));
      bit += width;
      leftInMiniblock--;
    }
    started = true;
    left--;
    return value;
  }
}
