package dev.tenon.operators.join;

import dev.tenon.core.api.Offered;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Selection;
import dev.tenon.operators.key.Keys;
import dev.tenon.storage.spill.SpillRun;
import java.util.List;
import java.util.Optional;

/**
 * One run of one join.
 *
 * <p>The keys are the first {@link #keyColumns} columns of both inputs. Treat NULL as equal to
 * NULL: where SQL says otherwise, rows with a NULL key have been dealt with and never arrive.
 */
@Offered
public interface JoinRun {
  /** What the planner expected. It may be far from the truth. */
  @Offered
  JoinFacts facts();

  @Offered
  default JoinKind kind() {
    return facts().kind();
  }

  @Offered
  default int keyColumns() {
    return facts().keyTypes().size();
  }

  /** Whether NULL never reaches the algorithm in a key column. */
  boolean neverHasNullKey(int keyColumn);

  @Offered
  JoinInput build();

  @Offered
  JoinInput probe();

  /** The worker that {@link JoinAlgorithm#run} is called on. */
  @Offered
  Worker worker();

  /** How many workers a parallel step may use. */
  @Offered
  int workers();

  /** The join's memory. Count here whatever grows with the inputs. */
  @Offered
  Reservation memory();

  /**
   * An empty run on the spill device.
   *
   * @param blockBytes the size of its transfers, from 4 KB to 256 KB
   * @param doubleBuffered whether work goes on while one block is written or read
   */
  @Offered
  SpillRun newSpillRun(List<DataType> types, int blockBytes, boolean doubleBuffered);

  /** A well-mixed hash of each row's keys, the same for equal keys of either input. */
  @Offered
  default long[] hashKeys(Batch rows) {
    long[] hashes = new long[rows.size()];
    Keys.hash(rows, keyColumns(), hashes);
    return hashes;
  }

  /** Compares the keys of two rows, of either input: ascending, with NULLs last. */
  @Offered
  default int compareKeys(Batch left, int leftRow, Batch right, int rightRow) {
    return Keys.compare(left, leftRow, right, rightRow, keyColumns());
  }

  /**
   * A view, for one worker, of the rows {@code chosen[0]} to {@code chosen[count - 1]}. It is valid
   * while neither the batch nor the array changes.
   */
  @Offered
  default Batch select(Batch rows, int[] chosen, int count) {
    return new Selection(rows.types()).of(rows, chosen, count);
  }

  /**
   * Joins and frees two finished runs within the memory that is free, whatever their size and
   * however frequent a key. Call it on {@link #worker}.
   */
  @Offered
  void joinSpilled(SpillRun buildRows, SpillRun probeRows);

  /** What {@link #keep} was given in an earlier round of the recursion that this join is in. */
  default <T> Optional<T> kept(Class<T> kind) {
    return Optional.empty();
  }

  /** Under {@link JoinAdvice#buildRepeats}, holds on to something, and to the join's memory. */
  default void keep(Object value) {}

  /** The matcher that belongs to a worker. */
  @Offered
  Matcher matcher(Worker worker);

  /** Adds a line to the join's part of EXPLAIN ANALYZE. */
  @Offered
  void note(String label, String text);
}
