package dev.tenon.sql.format.codec;

import java.util.Arrays;

/** The prefix codes of a block's literals (RFC 8878, section 4.2). */
final class HuffmanTable {
  private static final int MAX_BITS = 11;
  private static final int SYMBOLS = 256;
  private static final int WEIGHT_LOG = 6;

  /** From this value on, the first byte counts weights of four bits each. */
  private static final int DIRECT = 128;

  private final int bits;

  /** For each value of the next bits: its code's length, above its symbol. */
  private final short[] codes;

  /** The bytes of the description that it was read from. */
  final int describedBytes;

  HuffmanTable(byte[] bytes, int from) {
    int header = bytes[from] & 0xFF;
    int[] weights = new int[SYMBOLS];
    int count;
    if (header < DIRECT) {
      describedBytes = 1 + header;
      count = readWeights(bytes, from + 1, from + describedBytes, weights);
    } else {
      count = header - DIRECT + 1;
      describedBytes = 1 + (count + 1) / 2;
      for (int i = 0; i < count; i++) {
        weights[i] = bytes[from + 1 + i / 2] >>> (i % 2 == 0 ? 4 : 0) & 0xF;
      }
    }
    int total = Arrays.stream(weights).map(weight -> 1 << weight >>> 1).sum();
    bits = BackwardBits.highestBit(total) + 1;
    int rest = (1 << bits) - total;
    Lz77.require(total > 0 && bits <= MAX_BITS && Integer.bitCount(rest) == 1);
    // The last symbol's weight is the one that completes the tree.
    weights[count] = BackwardBits.highestBit(rest) + 1;
    codes = new short[1 << bits];
    int at = 0;
    for (int weight = 1; weight <= bits; weight++) {
      for (int symbol = 0; symbol <= count; symbol++) {
        if (weights[symbol] == weight) {
          int end = at + (1 << (weight - 1));
          Arrays.fill(codes, at, end, (short) ((bits + 1 - weight) << Byte.SIZE | symbol));
          at = end;
        }
      }
    }
  }

  /** Two states take turns, until one reads past the stream's start. */
  private static int readWeights(byte[] bytes, int from, int to, int[] weights) {
    FseTable table = FseTable.read(bytes, from, WEIGHT_LOG, MAX_BITS + 2);
    BackwardBits input = new BackwardBits(bytes, from + table.describedBytes, to);
    int current = table.first(input);
    int other = table.first(input);
    int count = 0;
    do {
      weights[count++] = table.symbol(current);
      int moved = table.next(current, input);
      current = other;
      other = moved;
    } while (input.left() >= 0);
    weights[count++] = table.symbol(current);
    return count;
  }

  /** Decodes one whole stream. */
  void decode(byte[] bytes, int from, int to, byte[] output, int start, int end) {
    BackwardBits input = new BackwardBits(bytes, from, to);
    for (int at = start; at < end; at++) {
      int code = codes[input.peek(bits)];
      output[at] = (byte) code;
      input.skip(code >>> Byte.SIZE);
    }
    Lz77.require(input.left() == 0);
  }
}
