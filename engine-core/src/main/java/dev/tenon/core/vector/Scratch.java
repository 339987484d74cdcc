package dev.tenon.core.vector;

/**
 * Working arrays that are as long as the batches seen so far, so that a statement of a few rows
 * does not pay for full ones. An array that is exchanged loses its contents.
 */
@SuppressWarnings("MutablePublicArray") // They are empty.
public final class Scratch {
  public static final int[] NO_INTS = {};
  public static final long[] NO_LONGS = {};
  public static final byte[] NO_BYTES = {};

  /** Whoever has seen a longer batch will soon see a full one. */
  private static final int FEW_ROWS = 128;

  private Scratch() {}

  public static int[] fit(int[] array, int rows) {
    return array.length >= rows ? array : new int[length(rows)];
  }

  public static long[] fit(long[] array, int rows) {
    return array.length >= rows ? array : new long[length(rows)];
  }

  public static byte[] fit(byte[] array, int rows) {
    return array.length >= rows ? array : new byte[length(rows)];
  }

  private static int length(int rows) {
    return rows <= FEW_ROWS ? rows + rows / 2 : Math.max(rows, Batch.CAPACITY);
  }
}
