package dev.tenon.operators.join.bt;

import java.util.Arrays;

/**
 * A node of a join's tree. Each key is a word that sorts as the key does, and a build row that has
 * the key, by which equal words are told apart. In a leaf, that row heads the key's list of build
 * rows.
 */
final class Node {
  static final int LEAF_KEYS = 128;

  long[] words;
  int[] rows;
  int size;
  Node[] children = {};

  /** A leaf's place among all leaves. */
  int number;

  /**
   * In a leaf, how many probe rows each key has; and, once all have come, where its list starts.
   */
  int[] probeStarts = {};

  /** A leaf's lists of probe rows, one after another. */
  int[] probeLists = {};

  /** Copies of the first and last word, which spare a search two cache lines. */
  long least;

  long greatest;

  /** Positions for each unit of the words, if they were spread evenly. */
  private double slope;

  Node(int capacity) {
    words = new long[capacity];
    rows = new int[capacity];
  }

  /** The last position whose word is not above the given one, or -1; found by interpolation. */
  int floor(long word) {
    long[] keys = words;
    if (size == 0 || word < least) {
      return -1;
    } else if (word >= greatest) {
      return size - 1;
    }
    int guess = Math.min(size - 2, (int) (((double) word - least) * slope));
    int low = guess;
    int high = guess + 1;
    for (int step = 1; keys[low] > word; step *= 2) {
      high = low;
      low = Math.max(0, low - step);
    }
    for (int step = 1; keys[high] <= word; step *= 2) {
      low = high;
      high = Math.min(size - 1, high + step);
    }
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      boolean notAbove = keys[middle] <= word;
      low = notAbove ? middle : low;
      high = notAbove ? high : middle;
    }
    return low;
  }

  /** In a node of distinct words, the position of one that lies within its bounds, or -1. */
  int positionOf(long word) {
    if (greatest - least == size - 1) {
      return (int) (word - least);
    }
    int at = floor(word);
    return words[at] == word ? at : -1;
  }

  void insert(int at, long word, int row) {
    if (size == words.length) {
      words = Arrays.copyOf(words, 2 * size);
      rows = Arrays.copyOf(rows, 2 * size);
    }
    if (at < size) {
      System.arraycopy(words, at, words, at + 1, size - at);
      System.arraycopy(rows, at, rows, at + 1, size - at);
    }
    size++;
    set(at, word, row);
  }

  /** Inserts a child under its least key. */
  void insert(int at, Node child) {
    if (size >= children.length) {
      children = Arrays.copyOf(children, 2 * size + 1);
    }
    System.arraycopy(children, at, children, at + 1, size - at);
    children[at] = child;
    insert(at, child.words[0], child.rows[0]);
  }

  void set(int at, long word, int row) {
    words[at] = word;
    rows[at] = row;
    least = words[0];
    greatest = words[size - 1];
    // A hair over, so that rounding does not put a key of a dense node one place too low.
    slope = 1.000001 * (size - 1) / ((double) greatest - least);
  }

  /** Moves the keys of a leaf from a position on to a new one. */
  Node split(int from) {
    Node right = new Node(LEAF_KEYS);
    for (int at = from; at < size; at++) {
      right.insert(right.size, words[at], rows[at]);
    }
    size = from;
    set(0, words[0], rows[0]);
    return right;
  }
}
