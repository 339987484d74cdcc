package dev.tenon.operators.sort;

import dev.tenon.core.vector.Scratch;
import java.util.Arrays;

/** A stable sort of rows by a signed 64-bit word each: by radix, a byte that varies at a time. */
final class WordSort {
  private static final int INSERTION_ROWS = 40;
  private static final int RADIX = 256;

  private int[] counts = Scratch.NO_INTS;
  private long[] spareWords = {};
  private int[] spareRows = {};

  /** Sorts both arrays from {@code from} up to {@code to}. */
  void sort(long[] words, int[] rows, int from, int to) {
    if (to - from <= INSERTION_ROWS) {
      insertionSort(words, rows, from, to);
      return;
    }
    long min = words[from];
    long max = min;
    boolean sorted = true;
    for (int i = from + 1; i < to; i++) {
      sorted &= words[i] >= max;
      min = Math.min(min, words[i]);
      max = Math.max(max, words[i]);
    }
    if (sorted) {
      return;
    }
    // Most significant digit first: buckets soon fit the cache, and most end after a few digits.
    int shift = firstShift(min, max);
    distribute(words, rows, from, to, min, shift);
    for (int start = from, end; shift > 0 && start < to; start = end) {
      long digit = (words[start] - min) >>> shift;
      end = start + 1;
      while (end < to && (words[end] - min) >>> shift == digit) {
        end++;
      }
      sort(words, rows, start, end);
    }
  }

  /** Sorts by the first digit alone, and returns where each digit's rows end; none if all tie. */
  int[] cut(long[] words, int[] rows, int from, int to) {
    long min = words[from];
    long max = min;
    for (int i = from + 1; i < to; i++) {
      min = Math.min(min, words[i]);
      max = Math.max(max, words[i]);
    }
    if (min == max) {
      return Scratch.NO_INTS;
    }
    distribute(words, rows, from, to, min, firstShift(min, max));
    spareWords = Scratch.NO_LONGS;
    spareRows = Scratch.NO_INTS;
    return Arrays.stream(counts, 0, RADIX).map(end -> from + end).toArray();
  }

  private static int firstShift(long min, long max) {
    return Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(max - min) - Byte.SIZE);
  }

  private void distribute(long[] words, int[] rows, int from, int to, long min, int shift) {
    int count = to - from;
    if (spareRows.length < count) {
      spareWords = new long[count];
      spareRows = new int[count];
    }
    counts = counts.length == 0 ? new int[RADIX + 1] : counts;
    Arrays.fill(counts, 0);
    for (int i = from; i < to; i++) {
      counts[(int) ((words[i] - min) >>> shift) + 1]++;
    }
    for (int digit = 1; digit < RADIX; digit++) {
      counts[digit] += counts[digit - 1];
    }
    for (int i = from; i < to; i++) {
      int at = counts[(int) ((words[i] - min) >>> shift)]++;
      spareWords[at] = words[i];
      spareRows[at] = rows[i];
    }
    System.arraycopy(spareWords, 0, words, from, count);
    System.arraycopy(spareRows, 0, rows, from, count);
  }

  private static void insertionSort(long[] words, int[] rows, int from, int to) {
    for (int i = from + 1; i < to; i++) {
      long word = words[i];
      int row = rows[i];
      int at = i;
      for (; at > from && words[at - 1] > word; at--) {
        words[at] = words[at - 1];
        rows[at] = rows[at - 1];
      }
      words[at] = word;
      rows[at] = row;
    }
  }
}
