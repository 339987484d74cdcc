package dev.tenon.operators.sort;

import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Doubles;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Finds the order of a batch's rows without comparing rows. A key is a series of words: whether it
 * is NULL, then its number, or seven bytes of text at a time. Rows are sorted by one word, and each
 * stretch that ties by the next. Ties keep their order.
 */
public final class RowSorter {
  /** The order, the words, and the radix sort's copy of both. */
  public static final int BYTES_PER_ROW = 2 * (Integer.BYTES + Long.BYTES);

  private static final int MIN_SHARED_ROWS = 1 << 14;
  private static final int STRETCHES_PER_WORKER = 8;
  private static final int TEXT_STEP = 7;
  private static final int NULL_WORD = -2;
  private static final int EXCESS_WORD = -1;

  private final List<SortKey> keys;
  private final WordSort wordSort = new WordSort();
  private final Deque<Stretch> pending = new ArrayDeque<>(0);
  private long[] words = {};
  private int[] order = {};

  /** Rows that tie on all words before the given one. */
  private record Stretch(int from, int to, int key, int word) {}

  public RowSorter(List<SortKey> keys) {
    this.keys = keys;
  }

  /** The rows in order, in an array that is valid until the next call and may be longer. */
  public int[] sort(Worker worker, Batch batch) {
    start(batch);
    worker.charge(Work.COMPARE_KEYS, (long) (batch.size() * passes(batch.size())));
    drain(batch);
    return order;
  }

  /**
   * The same on several workers, for a batch that all may read. One of them cuts the rows into
   * ranges of keys, which then need no merge.
   */
  public int[] sort(Worker worker, int workers, RowBuffer rows) {
    int most = Math.max(MIN_SHARED_ROWS, rows.size() / workers / STRETCHES_PER_WORKER);
    start(rows);
    List<Stretch> small = new ArrayList<>();
    while (!pending.isEmpty()) {
      Stretch next = pending.pop();
      if (next.to - next.from <= most) {
        small.add(next);
      } else {
        worker.awaitTurn();
        worker.charge(Work.COMPARE_KEYS, next.to - next.from);
        sort(rows, next, true);
      }
    }
    PerWorker<RowSorter> sorters = new PerWorker<>(() -> new RowSorter(keys));
    worker.forEach(
        workers,
        small.size(),
        (lane, i) -> {
          RowSorter sorter = sorters.get(lane);
          int count = small.get(i).to - small.get(i).from;
          lane.charge(Work.COMPARE_KEYS, (long) (count * passes(count)));
          sorter.words = words;
          sorter.order = order;
          sorter.pending.push(small.get(i));
          sorter.drain(rows);
        });
    return order;
  }

  private void start(Batch batch) {
    int count = batch.size();
    if (order.length < count) {
      order = new int[count];
      words = new long[count];
    }
    for (int row = 0; row < count; row++) {
      order[row] = row;
    }
    if (count > 1 && !keys.isEmpty()) {
      pending.push(new Stretch(0, count, 0, NULL_WORD));
    }
  }

  private void drain(Batch batch) {
    while (!pending.isEmpty()) {
      sort(batch, pending.pop(), false);
    }
  }

  /** The work for each row of a sort, in comparisons: a radix pass does that of four. */
  public static double passes(double rows) {
    return 2 + Math.log(Math.max(rows, 1)) / Math.log(16);
  }

  /** With {@code cutOnly}, it orders the rows by just the first digit in which they differ. */
  private void sort(Batch batch, Stretch stretch, boolean cutOnly) {
    SortKey key = keys.get(stretch.key);
    Vector vector = batch.column(key.column());
    int word = stretch.word == NULL_WORD && vector.nulls() == null ? EXCESS_WORD : stretch.word;
    word = word == EXCESS_WORD && vector.orderedExcess() == null ? 0 : word;
    boolean reversed = word == NULL_WORD ? key.nullsFirst() : key.descending();
    long flip = reversed ? -1L : 0;
    loadWords(vector, word, flip, stretch.from, stretch.to);
    int[] ends = cutOnly ? wordSort.cut(words, order, stretch.from, stretch.to) : Scratch.NO_INTS;
    for (int i = 0, start = stretch.from; i < ends.length; start = ends[i++]) {
      if (ends[i] - start > 1) {
        pending.push(new Stretch(start, ends[i], stretch.key, word));
      }
    }
    if (ends.length > 0) {
      return;
    }
    wordSort.sort(words, order, stretch.from, stretch.to);
    boolean lastKey = stretch.key == keys.size() - 1;
    if (lastKey && word == 0 && !vector.type().isText()) {
      return;
    }
    for (int start = stretch.from, end; start < stretch.to; start = end) {
      end = start + 1;
      while (end < stretch.to && words[end] == words[start]) {
        end++;
      }
      long tied = words[start] ^ flip;
      boolean more =
          word == NULL_WORD
              ? tied == 0
              : word == EXCESS_WORD || (vector.type().isText() && (tied & 0xFF) > TEXT_STEP);
      if (end - start > 1 && (more || !lastKey)) {
        pending.push(
            more
                ? new Stretch(start, end, stretch.key, word + 1)
                : new Stretch(start, end, stretch.key + 1, NULL_WORD));
      }
    }
  }

  private void loadWords(Vector vector, int word, long flip, int from, int to) {
    long[] values = vector.values();
    if (word < 0) {
      for (int i = from; i < to; i++) {
        words[i] =
            (word == EXCESS_WORD ? vector.excessAt(order[i]) : vector.isNull(order[i]) ? 1 : 0)
                ^ flip;
      }
    } else if (vector.type().isText()) {
      for (int i = from; i < to; i++) {
        words[i] = textWord(vector.bytes(), values[order[i]], word * TEXT_STEP) ^ flip;
      }
    } else if (vector.type().isFloating()) {
      for (int i = from; i < to; i++) {
        words[i] = Doubles.sortable(values[order[i]]) ^ flip;
      }
    } else {
      for (int i = from; i < to; i++) {
        words[i] = values[order[i]] ^ flip;
      }
    }
  }

  /** Seven bytes from an offset on, then how many are left, up to eight; it sorts as they do. */
  public static long textWord(byte[] bytes, long reference, int skipped) {
    int left = Math.min(Text.length(reference) - skipped, TEXT_STEP + 1);
    long next =
        Bytes.getLong(bytes, Text.offset(reference) + skipped)
            & Bytes.mask(Math.min(left, TEXT_STEP));
    return (Long.reverseBytes(next) | left) ^ Long.MIN_VALUE;
  }
}
