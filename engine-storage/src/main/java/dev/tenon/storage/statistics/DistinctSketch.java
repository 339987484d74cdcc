package dev.tenon.storage.statistics;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * A HyperLogLog count of distinct values (Flajolet and others, 2007), good to about 2%. Its
 * registers are stored in the catalog, and it takes the engine's hashes a vector at a time.
 */
public final class DistinctSketch {
  private static final int INDEX_BITS = 11;
  private static final int REGISTERS = 1 << INDEX_BITS;

  private final byte[] ranks = new byte[REGISTERS];

  public void add(long hash) {
    int register = (int) (hash >>> (Long.SIZE - INDEX_BITS));
    int rank = Long.numberOfLeadingZeros(hash << INDEX_BITS | 1) + 1;
    if (rank > ranks[register]) {
      ranks[register] = (byte) rank;
    }
  }

  DistinctSketch union(DistinctSketch other) {
    DistinctSketch union = new DistinctSketch();
    for (int i = 0; i < REGISTERS; i++) {
      union.ranks[i] = (byte) Math.max(ranks[i], other.ranks[i]);
    }
    return union;
  }

  public double estimate() {
    int[] registers = new int[Long.SIZE + 1];
    for (byte rank : ranks) {
      registers[Math.min(Byte.toUnsignedInt(rank), Long.SIZE)]++;
    }
    double sum = 0;
    for (int rank = 0; rank < registers.length; rank++) {
      sum += Math.scalb((double) registers[rank], -rank);
    }
    int empty = registers[0];
    double raw = 0.7213 / (1 + 1.079 / REGISTERS) * REGISTERS * REGISTERS / sum;
    // Counting the empty registers is the better estimate while there are some.
    return raw <= 2.5 * REGISTERS && empty > 0
        ? REGISTERS * Math.log((double) REGISTERS / empty)
        : raw;
  }

  void write(DataOutput out) throws IOException {
    out.write(ranks);
  }

  static DistinctSketch read(DataInput in) throws IOException {
    DistinctSketch sketch = new DistinctSketch();
    in.readFully(sketch.ranks);
    return sketch;
  }
}
