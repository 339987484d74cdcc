package dev.tenon.sql.format.codec;

import dev.tenon.core.vector.Bytes;

/** The states of a finite state entropy decoder (RFC 8878, section 4.1). */
final class FseTable {
  private static final int MIN_LOG = 5;

  private final int log;

  /** For each state: the base of the next one, above the bits to add to it, above its symbol. */
  private final int[] states;

  /** The bytes of the description that it was read from. */
  final int describedBytes;

  /** Takes each symbol's share of the states, where -1 stands for less than one. */
  FseTable(int log, int[] counts, int describedBytes) {
    this.log = log;
    this.describedBytes = describedBytes;
    int size = 1 << log;
    states = new int[size];
    int[] next = new int[counts.length];
    int free = size;
    for (int symbol = 0; symbol < counts.length; symbol++) {
      next[symbol] = Math.abs(counts[symbol]);
      if (counts[symbol] < 0) {
        states[--free] = symbol;
      }
    }
    int step = (size >>> 1) + (size >>> 3) + 3;
    for (int symbol = 0, at = 0; symbol < counts.length; symbol++) {
      for (int i = 0; i < counts[symbol]; i++) {
        states[at] = symbol;
        do {
          at = (at + step) & (size - 1);
        } while (at >= free);
      }
    }
    for (int state = 0; state < size; state++) {
      int rank = next[states[state]]++;
      int bits = log - BackwardBits.highestBit(rank);
      states[state] |= ((rank << bits) - size) << Short.SIZE | bits << Byte.SIZE;
    }
  }

  /** A table that gives one symbol for ever. */
  static FseTable of(int symbol, int symbols) {
    int[] counts = new int[symbols];
    counts[symbol] = 1;
    return new FseTable(0, counts, 1);
  }

  static FseTable read(byte[] bytes, int from, int maxLog, int symbols) {
    int log = (bytes[from] & 0xF) + MIN_LOG;
    Lz77.require(log <= maxLog);
    int[] counts = new int[symbols];
    int bit = 4;
    int unassigned = 1 << log;
    for (int symbol = 0; unassigned > 0; symbol++) {
      // Values from 0 to unassigned + 1 take so many bits, and the smallest of them one fewer.
      int width = BackwardBits.highestBit(unassigned + 1) + 1;
      int shortValues = (1 << width) - 2 - unassigned;
      int value = bits(bytes, from, bit, width - 1);
      if (value < shortValues) {
        bit += width - 1;
      } else {
        int whole = bits(bytes, from, bit, width);
        value = whole == value ? value : whole - shortValues;
        bit += width;
      }
      counts[symbol] = value - 1;
      unassigned -= Math.abs(value - 1);
      for (int zeros = value == 1 ? 3 : 0; zeros == 3; bit += 2) {
        zeros = bits(bytes, from, bit, 2);
        symbol += zeros;
      }
    }
    return new FseTable(log, counts, (bit + 7) >>> 3);
  }

  private static int bits(byte[] bytes, int from, int bit, int count) {
    return Bytes.getInt(bytes, from + (bit >>> 3)) >>> (bit & 7) & ((1 << count) - 1);
  }

  int first(BackwardBits input) {
    return input.read(log);
  }

  int symbol(int state) {
    return states[state] & 0xFF;
  }

  int next(int state, BackwardBits input) {
    int entry = states[state];
    return (entry >>> Short.SIZE) + input.read(entry >>> Byte.SIZE & 0xFF);
  }
}
