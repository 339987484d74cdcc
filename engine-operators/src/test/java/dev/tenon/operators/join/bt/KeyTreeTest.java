package dev.tenon.operators.join.bt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.schedule.ThreadScheduler;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedSet;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tree against a sorted map, for keys in every order and spread. */
class KeyTreeTest {
  @ParameterizedTest
  @CsvSource({
    "dense,true",
    "dense,false",
    "descending,true",
    "few,true",
    "extreme,true",
    "extreme,false",
    "skewed,true"
  })
  void findsEveryKeyAndKeepsItsLeavesInOrder(String spread, boolean exact) {
    SplittableRandom random = new SplittableRandom(spread.hashCode());
    IntToLongFunction key =
        row ->
            switch (spread) {
              case "dense" -> row;
              case "descending" -> -3L * row;
              case "few" -> random.nextInt(500);
              case "extreme" ->
                  row % 100 == 0
                      ? Long.MAX_VALUE - row % 3
                      : row % 101 == 0 ? Long.MIN_VALUE + row % 3 : random.nextLong();
              default -> random.nextLong() >>> random.nextInt(Long.SIZE);
            };
    long[] keys = IntStream.range(0, 40_000).mapToLong(key).toArray();
    SortedSet<Long> distinct =
        LongStream.of(keys).boxed().collect(Collectors.toCollection(TreeSet::new));
    new ThreadScheduler(task -> new Thread(task).start())
        .run(
            new Cancellation(),
            worker -> {
              KeyTree tree = new KeyTree(new KeySearch(rows(keys), 1, exact), worker, 3);
              List<Long> walked = new ArrayList<>();
              for (int range = 0; range < tree.ranges(); range++) {
                tree.leavesOf(range)
                    .forEach(leaf -> Arrays.stream(leaf.words, 0, leaf.size).forEach(walked::add));
              }
              assertThat(walked).isEqualTo(List.copyOf(distinct));
              for (int first = 0; first < keys.length; first += 1000) {
                // Each key, and then its neighbour, which may be absent.
                long[] wanted =
                    Arrays.stream(keys, first, first + 1000)
                        .flatMap(one -> LongStream.of(one, one + 1))
                        .toArray();
                int[] heads = new int[wanted.length];
                int count =
                    tree.find(rows(wanted), new int[wanted.length], heads, new long[wanted.length]);
                assertThat(Arrays.stream(heads, 0, count).mapToLong(row -> keys[row]).toArray())
                    .isEqualTo(LongStream.of(wanted).filter(distinct::contains).toArray());
              }
            });
  }

  private static Batch rows(long[] keys) {
    RowBuffer rows = new RowBuffer(List.of(DataType.BIGINT));
    rows.extend(keys.length);
    System.arraycopy(keys, 0, rows.column(0).values(), 0, keys.length);
    return rows;
  }
}
