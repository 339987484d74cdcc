package dev.tenon.operators.join.bt;

import java.util.Arrays;

/**
 * For keys that are numbers, the leaf at which each equal stretch of them begins. Where keys are
 * spread about evenly it spares the descent, whose branches no processor can predict.
 */
final class LeafHints {
  private static final int STRETCHES_PER_LEAF = 4;

  private final long[] least;
  private final long greatest;
  private final int shift;
  private final int[] firstLeaves;

  /** Takes at least one leaf, in order. */
  LeafHints(Node[] leaves) {
    least = new long[leaves.length + 2];
    Arrays.setAll(least, leaf -> leaf < leaves.length ? leaves[leaf].least : Long.MAX_VALUE);
    greatest = leaves[leaves.length - 1].greatest;
    long span = greatest - least[0];
    shift =
        Math.max(
            0,
            Long.numberOfLeadingZeros((long) STRETCHES_PER_LEAF * leaves.length)
                - Long.numberOfLeadingZeros(span));
    firstLeaves = new int[(int) (span >>> shift) + 1];
    for (int stretch = 0, leaf = 0; stretch < firstLeaves.length; stretch++) {
      while (leaf + 1 < leaves.length && least[leaf + 1] <= least[0] + ((long) stretch << shift)) {
        leaf++;
      }
      firstLeaves[stretch] = leaf;
    }
  }

  boolean covers(long word) {
    return word >= least[0] && word <= greatest;
  }

  /** The leaf of a word that is covered, or -1 if its stretch has too many leaves to tell. */
  int leafOf(long word) {
    int leaf = firstLeaves[(int) ((word - least[0]) >>> shift)];
    leaf += word >= least[leaf + 1] ? 1 : 0;
    return word >= least[leaf + 1] ? -1 : leaf;
  }
}
