package dev.tenon.operators.join.dac;

import dev.tenon.operators.key.Partitioner;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sub-tables that h1 sends to one worker, for both inputs. Any worker may add to it under its
 * lock, which is never held during a write; its owner joins it.
 */
final class SuperTable {
  private final Hierarchy hierarchy;
  private final @Nullable Pair[] resident;

  /** For each sub-table, the run that it was flushed to, or {@link Partitioner#KEPT}. */
  private final int[] runs;

  private int residents;

  /** The sub-tables of the two inputs that hold the same keys. */
  record Pair(SubTable build, SubTable probe) {
    SubTable side(boolean isBuild) {
      return isBuild ? build : probe;
    }

    long countedBytes() {
      return build.countedBytes() + probe.countedBytes();
    }
  }

  /** A pair that has been taken out of memory, and the run that its rows go to from now on. */
  record Flush(Pair rows, int run) {}

  SuperTable(Hierarchy hierarchy, Supplier<Pair> empty) {
    this.hierarchy = hierarchy;
    this.residents = hierarchy.subTablesEach();
    this.resident = Stream.generate(empty).limit(residents).toArray(Pair[]::new);
    this.runs = new int[residents];
    Arrays.fill(runs, Partitioner.KEPT);
  }

  /**
   * Adds a batch's rows that were routed here, and gives each of a flushed sub-table its run.
   * Returns the memory that the others took.
   */
  synchronized long add(boolean isBuild, Router routed, int number) {
    int first = number * hierarchy.subTablesEach();
    for (int i = routed.start(number); i < routed.start(number + 1); i++) {
      int row = routed.row(i);
      int subTable = routed.subTable(row) - first;
      Pair pair = resident[subTable];
      routed.sendTo(row, runs[subTable]);
      if (pair != null) {
        pair.side(isBuild).add(routed.columns(), row);
      }
    }
    long grownBytes = 0;
    for (int i = routed.start(number); i < routed.start(number + 1); i++) {
      Pair pair = resident[routed.subTable(routed.row(i)) - first];
      grownBytes += pair == null ? 0 : pair.side(isBuild).count();
    }
    return grownBytes;
  }

  /** Takes out a sub-table or, if that has gone, the next that has not. */
  synchronized Optional<Flush> take(int wanted, IntSupplier nextRun) {
    for (int subTable = wanted; residents > 0; subTable = (subTable + 1) % resident.length) {
      Pair pair = resident[subTable];
      if (pair != null) {
        resident[subTable] = null;
        residents--;
        runs[subTable] = nextRun.getAsInt();
        return Optional.of(new Flush(pair, runs[subTable]));
      }
    }
    return Optional.empty();
  }

  synchronized List<Pair> residents() {
    return Arrays.stream(resident).filter(Objects::nonNull).toList();
  }

  synchronized IntStream runs() {
    return IntStream.of(runs.clone());
  }
}
