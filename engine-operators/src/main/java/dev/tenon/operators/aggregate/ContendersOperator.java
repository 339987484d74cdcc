package dev.tenon.operators.aggregate;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.Doubles;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.sort.SortKey;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Drops the rows that so many others of their partition are known to come before. A window that is
 * asked only for the first ranks then sorts the few that are left, and gives them the same ranks.
 *
 * <p>Each worker keeps the best keys that it has seen of each partition. It gives up, and passes
 * everything on, if they outgrow their share of memory.
 *
 * @param partitionColumns how many of the first columns are the partition
 * @param key the first of the window's order, which is not text
 */
public record ContendersOperator(PlanNode input, int partitionColumns, SortKey key, int places)
    implements Operator {
  public static final int MAX_PLACES = 1024;

  private static final int MEMORY_SHARES = 16;

  @Override
  public List<DataType> types() {
    return input.types();
  }

  @Override
  public List<PlanNode> inputs() {
    return List.of(input);
  }

  @Override
  public void run(OperatorRun run, Sink sink) {
    Reservation memory = run.reserve("the best keys of each partition");
    long laneBytes =
        run.execution().settings().get(Settings.MEMORY_LIMIT) / MEMORY_SHARES / run.workers();
    PerWorker<Lane> lanes = new PerWorker<>(() -> new Lane(this, memory.part(laneBytes)));
    run.runInput(
        input,
        run.filters(),
        (worker, batch) -> {
          Batch kept = lanes.get(worker).keep(worker, batch);
          if (kept.size() > 0) {
            sink.accept(worker, kept);
          }
        });
  }

  private static final class Lane {
    private final SortKey key;
    private final int places;
    private final int partitionColumns;
    private final Reservation memory;
    private final Selection selection;
    private @Nullable GroupIndex index;

    /** For each partition, a heap of its least words with the greatest on top. */
    private long[] heaps = Scratch.NO_LONGS;

    private int[] groups = Scratch.NO_INTS;
    private int[] kept = Scratch.NO_INTS;

    Lane(ContendersOperator operator, Reservation memory) {
      this.key = operator.key;
      this.places = operator.places;
      this.partitionColumns = operator.partitionColumns;
      this.memory = memory;
      this.selection = new Selection(operator.types());
      this.index = new GroupIndex(operator.types().subList(0, partitionColumns));
    }

    Batch keep(Worker worker, Batch batch) {
      GroupIndex partitions = index;
      if (partitions == null || batch.column(key.column()).excess() != null) {
        return batch;
      }
      groups = Scratch.fit(groups, batch.size());
      kept = Scratch.fit(kept, batch.size());
      if (partitionColumns > 0) {
        partitions.find(batch, groups);
      }
      worker.charge(Work.HASH_VALUE, (long) batch.size() * (partitionColumns + 1));
      if (!makeRoom(partitions)) {
        index = null;
        heaps = Scratch.NO_LONGS;
        memory.close();
        return batch;
      }
      return selection.subset(batch, kept, select(batch.column(key.column()), batch.size()));
    }

    private boolean makeRoom(GroupIndex partitions) {
      long words = Math.max(1L, partitions.keys().size()) * places;
      long room = words <= heaps.length ? heaps.length : words + words / 2;
      long more = partitions.memoryBytes() + room * Long.BYTES - memory.usedBytes();
      if (room > Integer.MAX_VALUE / 2 || (more > 0 && !memory.tryGrow(more))) {
        return false;
      } else if (room > heaps.length) {
        int known = heaps.length;
        heaps = Arrays.copyOf(heaps, (int) room);
        Arrays.fill(heaps, known, heaps.length, Long.MAX_VALUE);
      }
      return true;
    }

    /** A NULL is always kept, and counts against no other row. */
    private int select(Vector keys, int count) {
      long[] values = keys.values();
      boolean floating = keys.type().isFloating();
      long flip = key.descending() ? -1L : 0;
      int passed = 0;
      for (int row = 0; row < count; row++) {
        long word = (floating ? Doubles.sortable(values[row]) : values[row]) ^ flip;
        int top = groups[row] * places;
        if (keys.isNull(row)) {
          kept[passed++] = row;
        } else if (word <= heaps[top]) {
          kept[passed++] = row;
          replaceTop(top, word);
        }
      }
      return passed;
    }

    private void replaceTop(int top, long word) {
      int at = 0;
      for (int child = 1; child < places; at = child, child = 2 * at + 1) {
        child += child + 1 < places && heaps[top + child + 1] > heaps[top + child] ? 1 : 0;
        if (heaps[top + child] <= word) {
          break;
        }
        heaps[top + at] = heaps[top + child];
      }
      heaps[top + at] = word;
    }
  }
}
