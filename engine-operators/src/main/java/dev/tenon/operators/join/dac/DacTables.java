package dev.tenon.operators.join.dac;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Selection;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.spill.HeldRuns;
import dev.tenon.operators.join.spill.PartitionJoin;
import dev.tenon.operators.join.spill.SpilledKeys;
import dev.tenon.operators.join.table.JoinTable;
import dev.tenon.operators.join.table.Prober;
import dev.tenon.operators.join.table.RowChunk;
import dev.tenon.operators.key.Partitioner;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.storage.spill.SpillRun;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Both inputs' hierarchies during one run, and the rules by which memory is freed (section 7.2.2).
 */
final class DacTables {
  private final JoinRun join;
  private final Hierarchy hierarchy;
  private final Reservation memory;
  private final long filterBytes;
  private final List<SuperTable> superTables;
  private final PerWorker<Router> routers;
  private final PerWorker<Selection> buildViews;
  private final PerWorker<Selection> probeViews;
  private final AtomicInteger flushed = new AtomicInteger();
  private volatile @Nullable Overflow overflow;

  /** What exists only once a sub-table has been flushed, or probe rows are to be stored. */
  private record Overflow(
      List<SpillRun> build, List<SpillRun> probe, HeldRuns held, SpilledKeys keys) {}

  DacTables(JoinRun join, Hierarchy hierarchy) {
    int indexBytes = Hierarchy.probesAtOnce(join.facts()) ? JoinTable.ROW_OVERHEAD_BYTES : 0;
    long roomyBytes =
        hierarchy.roomy() ? join.memory().limitBytes() / 2 / hierarchy.subTables() : 0;
    Supplier<SuperTable.Pair> empty =
        () ->
            new SuperTable.Pair(
                new SubTable(join.build().types(), indexBytes, roomyBytes),
                new SubTable(join.probe().types(), 0, 0));
    this.join = join;
    this.hierarchy = hierarchy;
    this.filterBytes = SpilledKeys.filterBytes(join.facts(), join.memory().limitBytes());
    this.memory = join.memory().part(RowChunk.MAX_TABLE_BYTES);
    this.superTables =
        Stream.generate(() -> new SuperTable(hierarchy, empty))
            .limit(hierarchy.superTables())
            .toList();
    this.routers = new PerWorker<>(() -> new Router(hierarchy, join.keyColumns()));
    this.buildViews = new PerWorker<>(() -> new Selection(join.build().types()));
    this.probeViews = new PerWorker<>(() -> new Selection(join.probe().types()));
  }

  void run() {
    Worker worker = join.worker();
    join.build()
        .scan(worker, (lane, batch) -> TextPieces.forEach(batch, piece -> addBuild(lane, piece)));
    if (Hierarchy.probesAtOnce(join.facts())) {
      probeAtOnce(worker);
    } else {
      storeAndProbe(worker);
    }
    memory.close();
    Overflow rest = overflow;
    if (rest != null) {
      SpillRun.finishAll(worker, rest.build);
      SpillRun.finishAll(worker, rest.probe);
      join.note("sub-tables flushed", flushed + " of " + hierarchy.subTables());
      join.note(
          "build rows flushed", Long.toString(rest.build.stream().mapToLong(SpillRun::rows).sum()));
      int used = flushed.get() == 0 ? 0 : hierarchy.runOf(flushed.get() - 1) + 1;
      rest.held.joinAll(join, PartitionJoin.Pair.zip(rest.build.subList(0, used), rest.probe, 0));
    }
  }

  /** The first case of overflow flushes the sub-table being filled. */
  private void addBuild(Worker worker, Batch batch) {
    Router router = routers.get(worker);
    router.hash(worker, batch);
    int beingFilled = router.subTable(0);
    long batchBytes =
        (long)
            JoinTable.memoryBytes(
                batch.size(), batch.types().size(), (double) TextPieces.textBytes(batch));
    boolean more = true;
    while (more && !hasRoom(staying(batchBytes))) {
      more = flush(worker, beingFilled);
    }
    store(worker, router, batch, true);
    if (router.anyToRun()) {
      overflow().keys.add(router.hashed(), batch.size());
      router.spill(worker, batch, overflow().build, buildViews.get(worker));
    }
  }

  /** Until the first flush, room is also kept for the filter that it will need. */
  private boolean hasRoom(long bytes) {
    return (overflow != null || memory.usedBytes() + bytes + filterBytes <= memory.limitBytes())
        && HeldRuns.hasRoom(memory, bytes);
  }

  /** The part of some rows' bytes that falls to resident sub-tables. */
  private long staying(long bytes) {
    return 1 + bytes * (hierarchy.subTables() - flushed.get()) / hierarchy.subTables();
  }

  /**
   * The second flushes finished build sub-tables, which are thereby written once, before any probe
   * row.
   */
  private void addProbe(Worker worker, Batch batch) {
    Router router = routers.get(worker);
    router.hash(worker, batch);
    store(worker, router, batch, false);
    if (router.anyToRun()) {
      router.spill(worker, batch, overflow().probe, probeViews.get(worker));
    }
    int beingFilled = router.subTable(batch.size() - 1);
    boolean more = true;
    while (more && !overflow().held.fit()) {
      more = flush(worker, beingFilled) || overflow().held.writeLargest(worker);
    }
  }

  private void store(Worker worker, Router router, Batch batch, boolean isBuild) {
    router.group(batch);
    worker.charge(Work.COPY_VALUE, (long) batch.size() * batch.types().size());
    long grownBytes = 0;
    for (int i = 0; i < superTables.size(); i++) {
      // Each worker begins with its own, so that they seldom meet at a lock.
      int number = (worker.index() + i) % superTables.size();
      grownBytes += superTables.get(number).add(isBuild, router, number);
    }
    memory.grow(grownBytes);
  }

  private Overflow overflow() {
    Overflow known = overflow;
    return known != null ? known : startOverflow();
  }

  private synchronized Overflow startOverflow() {
    if (overflow == null) {
      List<SpillRun> probe = hierarchy.runs().newRuns(join, join.probe().types());
      HeldRuns held = new HeldRuns(memory);
      probe.forEach(held::add);
      overflow =
          new Overflow(
              hierarchy.runs().newRuns(join, join.build().types()),
              probe,
              held,
              new SpilledKeys(join, memory));
    }
    return overflow;
  }

  /**
   * Flushes one sub-table, as near to the given one as is left, and returns whether there was any.
   */
  private boolean flush(Worker worker, int wanted) {
    Overflow to = overflow();
    int each = hierarchy.subTablesEach();
    for (int i = 0; i < superTables.size() && flushed.get() < hierarchy.subTables(); i++) {
      Optional<SuperTable.Flush> taken =
          superTables
              .get((wanted / each + i) % superTables.size())
              .take(wanted % each, this::nextRun);
      if (taken.isPresent()) {
        SuperTable.Pair rows = taken.get().rows();
        memory.shrink(rows.countedBytes());
        to.keys.add(worker, rows.build().rows());
        to.build.get(taken.get().run()).append(worker, rows.build().rows());
        to.probe.get(taken.get().run()).append(worker, rows.probe().rows());
        return true;
      }
    }
    return false;
  }

  /** A run's buffers are counted from its first sub-table on. */
  private int nextRun() {
    int before = flushed.getAndIncrement();
    int run = hierarchy.runOf(before);
    if (before == 0 || run != hierarchy.runOf(before - 1)) {
      memory.grow(hierarchy.runs().bufferBytes() / hierarchy.runs().partitions());
    }
    return run;
  }

  private void probeAtOnce(Worker worker) {
    // Sub-tables grow in steps, so the last rows may have taken more than was foreseen.
    boolean more = true;
    while (more && !HeldRuns.hasRoom(memory, 1)) {
      more = flush(worker, 0);
    }
    if (overflow != null) {
      makeRoomForProbeRows(worker);
    }
    List<RowBuffer> parts =
        superTables.stream()
            .flatMap(table -> table.residents().stream())
            .map(pair -> pair.build().rows())
            .toList();
    RowBuffer rows = RowChunk.concatenate(worker, join.workers(), join.build().types(), parts);
    // Rows that are scattered over sub-tables, and gathered again, miss the processor's caches.
    worker.charge(Work.PROBE_ROW, rows.size() / join.workers());
    JoinTable table = new JoinTable(join, worker, join.workers(), rows);
    if (overflow == null) {
      table.scanProbe();
    } else {
      SpillRun.finishAll(worker, overflow().build);
      overflow().keys.add(worker, rows);
      int[] runs = superTables.stream().flatMapToInt(SuperTable::runs).toArray();
      Sink resident = table.asSink();
      join.probe()
          .scan(
              worker,
              overflow().keys.filters(),
              (lane, batch) -> probe(lane, batch, runs, resident));
    }
    table.finish(worker, join.workers());
  }

  /**
   * Applies the second case ahead of the probe rows, while no index would have to be made again,
   * for as long as a sub-table frees more memory than its own probe rows would take.
   */
  private void makeRoomForProbeRows(Worker worker) {
    double waitingBytes = DacJoin.waitingBytes(join.facts()) / hierarchy.subTables();
    boolean more = DacJoin.gainsByFlushing(join.facts());
    while (more
        && memory.limitBytes() - memory.usedBytes()
            < Math.min(flushed.get() * waitingBytes, memory.limitBytes() / 2.0)) {
      more = flush(worker, flushed.get() % hierarchy.subTables());
    }
  }

  private void probe(Worker worker, Batch batch, int[] runs, Sink resident) {
    Overflow to = overflow();
    Router router = routers.get(worker);
    long[] hashes = router.hash(worker, batch);
    for (int row = 0; row < batch.size(); row++) {
      router.sendTo(
          row, to.keys.mayHold(hashes[row]) ? runs[router.subTable(row)] : Partitioner.KEPT);
    }
    worker.charge(Work.HASH_VALUE, batch.size());
    Batch now = batch;
    if (router.anyToRun()) {
      now = router.spill(worker, batch, to.probe, probeViews.get(worker));
      to.held.writeUntilFitting(worker);
    }
    if (now.size() > 0) {
      resident.accept(worker, now);
    }
  }

  /**
   * As in the thesis: all probe rows are stored, and then each worker joins its own super-table.
   */
  private void storeAndProbe(Worker worker) {
    SpilledKeys keys = overflow().keys;
    superTables.forEach(
        table -> table.residents().forEach(pair -> keys.add(worker, pair.build().rows())));
    join.probe()
        .scan(
            worker,
            keys.filters(),
            keys.passingTo(
                (lane, batch) -> TextPieces.forEach(batch, piece -> addProbe(lane, piece))));
    worker.forEach(
        join.workers(),
        superTables.size(),
        (owner, number) -> {
          Prober prober = new Prober(join);
          Slice slice = new Slice(join.probe().types());
          for (SuperTable.Pair pair : superTables.get(number).residents()) {
            JoinTable table = new JoinTable(join, owner, 1, pair.build().rows());
            slice.forEach(pair.probe().rows(), batch -> prober.join(owner, table, batch));
            table.finish(owner, 1);
            owner.awaitTurn();
          }
        });
  }
}
