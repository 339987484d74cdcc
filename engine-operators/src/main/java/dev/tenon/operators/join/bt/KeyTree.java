package dev.tenon.operators.join.bt;

import com.google.common.math.IntMath;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.operators.join.table.KeyIndex;
import dev.tenon.operators.sort.RowSorter;
import dev.tenon.operators.sort.SortKey;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A B+-tree of build rows in memory. Its root comes from a sample of the keys, so each of the
 * root's key ranges can be built, and later walked, by a worker of its own.
 */
final class KeyTree extends KeyIndex {
  /** A range of so many rows stays in a core's cache while it is built. */
  private static final int RANGE_ROWS = 1 << 14;

  private static final int MIN_RANGE_ROWS = 1 << 10;
  private static final int SAMPLES_PER_RANGE = 4;

  private final KeySearch search;
  private final Batch rows;
  private final Node root = new Node(1);
  private final Node[] leaves;
  private final @Nullable LeafHints hints;

  KeyTree(KeySearch search, Worker worker, int workers) {
    super(search.rows().size());
    this.search = search;
    this.rows = search.rows();
    int size = rows.size();
    long[] words = search.words(rows, new long[search.exact() ? 0 : size]);
    chooseRanges(
        worker,
        words,
        Math.max(size / RANGE_ROWS + 1, Math.min(2 * workers - 1, size / MIN_RANGE_ROWS)));
    int[] starts = new int[root.size + 2];
    int[] byRange = groupByRange(worker, workers, words, starts);
    worker.forEach(
        workers,
        root.size,
        (builder, range) -> {
          for (int i = starts[range]; i < starts[range + 1]; i++) {
            insert(root.children[range], words[byRange[i]], byRange[i]);
          }
          builder.charge(Work.INSERT_ROW, starts[range + 1] - starts[range]);
        });
    leaves =
        IntStream.range(0, root.size)
            .boxed()
            .flatMap(range -> leavesOf(range).stream())
            .toArray(Node[]::new);
    IntStream.range(0, leaves.length).forEach(number -> leaves[number].number = number);
    hints = search.exact() && size > 0 ? new LeafHints(leaves) : null;
  }

  private void chooseRanges(Worker worker, long[] words, int count) {
    int samples = Math.min(rows.size(), count * SAMPLES_PER_RANGE);
    int[] sample = new int[samples];
    Arrays.setAll(sample, i -> (int) ((long) i * rows.size() / samples));
    int[] order =
        new RowSorter(SortKey.leading(search.keyColumns()))
            .sort(worker, new Selection(rows.types()).of(rows, sample, samples));
    for (int i = 0; i < samples; i += SAMPLES_PER_RANGE) {
      int row = sample[order[i]];
      if (!search.isAt(root, root.size - 1, words[row], rows, row)) {
        root.insert(root.size, words[row], row);
      }
    }
    root.children = Stream.generate(() -> new Node(1)).limit(root.size).toArray(Node[]::new);
  }

  /** Lists the rows range by range, and writes where each range starts. */
  private int[] groupByRange(Worker worker, int workers, long[] words, int[] starts) {
    int[] ranges = new int[rows.size()];
    worker.forEach(
        workers,
        IntMath.divide(ranges.length, RANGE_ROWS, RoundingMode.CEILING),
        (lane, part) -> {
          int end = (int) Math.min(ranges.length, (part + 1L) * RANGE_ROWS);
          for (int row = part * RANGE_ROWS, range = 0; row < end; row++) {
            boolean same =
                range + 1 < root.size
                    && words[row] > root.words[range]
                    && words[row] < root.words[range + 1];
            range = same ? range : search.child(root, words[row], rows, row);
            ranges[row] = range;
          }
        });
    for (int range : ranges) {
      starts[range + 2]++;
    }

    for (int range = 2; range < starts.length; range++) {
      starts[range] += starts[range - 1];
    }
    int[] byRange = new int[ranges.length];
    for (int row = 0; row < ranges.length; row++) {
      byRange[starts[ranges[row] + 1]++] = row;
    }
    return byRange;
  }

  private void insert(Node range, long word, int row) {
    if (range.size == 0) {
      Node first = new Node(Node.LEAF_KEYS);
      first.insert(0, word, row);
      range.insert(0, first);
      return;
    }
    Node last = range.children[range.size - 1];
    if (word > last.greatest && last.size < Node.LEAF_KEYS) {
      last.insert(last.size, word, row);
      return;
    }
    int child = search.child(range, word, rows, row);
    Node leaf = range.children[child];
    int before = search.floor(leaf, word, rows, row);
    if (search.isAt(leaf, before, word, rows, row)) {
      link(row, leaf.rows[before] + 1);
      leaf.rows[before] = row;
      return;
    } else if (before < 0) {
      range.set(0, word, row);
    }
    if (leaf.size < Node.LEAF_KEYS) {
      leaf.insert(before + 1, word, row);
      return;
    }
    // Keys that come in order leave full leaves behind them.
    int cut = before == leaf.size - 1 && child == range.size - 1 ? leaf.size : leaf.size / 2;
    Node right = leaf.split(cut);
    if (before + 1 < cut) {
      leaf.insert(before + 1, word, row);
    } else {
      right.insert(before + 1 - cut, word, row);
    }
    range.insert(child + 1, right);
  }

  /**
   * Also writes, for each row that is found, its entry: the key's place among the leaves' places.
   */
  @Override
  protected int find(Batch probe, int[] probeRows, int[] heads, long[] entries) {
    if (hints != null) {
      return findNumbers(hints, probe, probeRows, heads, entries);
    }
    // An entry is written no later in the array than the word that has just been used.
    long[] words = search.words(probe, entries);
    int count = 0;
    for (int row = 0, size = root.size == 0 ? 0 : probe.size(); row < size; row++) {
      Node leaf = descend(words[row], probe, row);
      int at = search.floor(leaf, words[row], probe, row);
      if (search.isAt(leaf, at, words[row], probe, row)) {
        probeRows[count] = row;
        heads[count] = leaf.rows[at];
        entries[count++] = (long) leaf.number * Node.LEAF_KEYS + at;
      }
    }
    return count;
  }

  private Node descend(long word, Batch probe, int row) {
    Node range = root.children[search.child(root, word, probe, row)];
    return range.children[search.child(range, word, probe, row)];
  }

  private int findNumbers(
      LeafHints known, Batch probe, int[] probeRows, int[] heads, long[] entries) {
    long[] words = probe.column(0).values();
    Node leaf = leaves[0];
    int at = 0;
    int count = 0;
    for (int row = 0, size = probe.size(); row < size; row++) {
      long word = words[row];
      // One unsigned comparison, since scattered keys fall on either side of a leaf at random.
      if (Long.compareUnsigned(word - leaf.least, leaf.greatest - leaf.least) <= 0) {
        // Keys that come in order are in the same place as the last, or the next.
        at = Math.max(0, Math.min(leaf.size - 1, at + (at >= 0 && leaf.words[at] != word ? 1 : 0)));
        at = leaf.words[at] == word ? at : leaf.positionOf(word);
      } else if (known.covers(word)) {
        int number = known.leafOf(word);
        leaf = number >= 0 ? leaves[number] : descend(word, probe, row);
        at = word <= leaf.greatest ? leaf.positionOf(word) : -1;
      } else {
        continue;
      }
      if (at >= 0) {
        probeRows[count] = row;
        heads[count] = leaf.rows[at];
        entries[count++] = (long) leaf.number * Node.LEAF_KEYS + at;
      }
    }
    return count;
  }

  Node leafOf(int entry) {
    return leaves[entry / Node.LEAF_KEYS];
  }

  int ranges() {
    return root.size;
  }

  List<Node> leavesOf(int range) {
    return Arrays.asList(root.children[range].children).subList(0, root.children[range].size);
  }

  String describe() {
    return Stream.of(leaves).mapToLong(leaf -> leaf.size).sum()
        + " keys in "
        + leaves.length
        + " leaves and "
        + root.size
        + " ranges";
  }
}
