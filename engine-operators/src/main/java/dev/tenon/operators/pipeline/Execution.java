package dev.tenon.operators.pipeline;

import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.JoinSettings;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.filter.ColumnFilter;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.Device;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.spill.SpillSpace;
import dev.tenon.storage.store.Store;
import dev.tenon.storage.transaction.ReadSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One run of one statement: its settings and parameters, and the resources that it holds. */
public final class Execution implements AutoCloseable {
  private final Store store;
  private final Settings settings;
  private final Parameters parameters;
  private final boolean profiled;
  private int workers;
  private final StatementMemory memory;
  private final IoCounters io;

  // A small statement needs none of these, so each is made at its first use.
  private Map<Device, SpillSpace> spaces = Map.of();
  private Map<PlanNode, OperatorProfile> profiles = Map.of();
  private Map<PlanNode, Object> states = Map.of();

  private List<PlanNode> awaitingMemory = List.of();
  private int rowHolders = 1;
  private Catalog catalog = Catalog.EMPTY;
  private ReadSet reads = ReadSet.IGNORED;
  private @Nullable Feedback feedback;

  /** With {@code profiled}, every operator's rows and time are measured, for EXPLAIN ANALYZE. */
  public Execution(
      Store store,
      MemoryBudget budget,
      Settings settings,
      Parameters parameters,
      boolean profiled) {
    this(store, budget, settings, parameters, profiled, new IoCounters());
  }

  /** The same with counters that tie it to the rest of its statement. */
  public Execution(
      Store store,
      MemoryBudget budget,
      Settings settings,
      Parameters parameters,
      boolean profiled,
      IoCounters io) {
    this.io = io;
    this.store = store;
    this.settings = settings;
    this.parameters = parameters.inZone(settings.get(Settings.TIME_ZONE));
    this.profiled = profiled;
    this.workers = settings.get(Settings.THREADS);
    this.memory = new StatementMemory(budget, settings.get(Settings.WORK_MEMORY));
  }

  /**
   * Names the state to read, which may be later than the one that the plan was made for, and where
   * to note what is read.
   */
  public void read(Catalog state, ReadSet noted) {
    catalog = state;
    reads = noted;
  }

  /** Call it before the run. */
  public void useOneWorker() {
    workers = 1;
  }

  public ReadSet reads() {
    return reads;
  }

  /** A table of the plan, as this statement sees it. */
  public Table current(Table planned) {
    return catalog.tables().getOrDefault(planned.name(), planned);
  }

  /** Runs a plan to its end. An ordered result comes from one worker, in order. */
  public void run(PlanNode root, Worker worker, Sink sink) {
    awaitingMemory = root.rowHolders().isEmpty() ? List.of() : new ArrayList<>(root.rowHolders());

    rowHolders = Math.max(1, awaitingMemory.size());
    run(root, worker, workers, false, List.of(), sink);
  }

  void run(
      PlanNode node,
      Worker worker,
      int nodeWorkers,
      boolean inStoredOrder,
      List<ColumnFilter> filters,
      Sink sink) {
    try (OperatorRun run =
        new OperatorRun(this, node, worker, nodeWorkers, inStoredOrder, filters)) {
      if (profiled) {
        profile(node).measure(worker, sink, measured -> node.operator().run(run, measured));
      } else {
        node.operator().run(run, sink);
      }
    }
  }

  /** An operator may take all free memory if it is the last to ask, and otherwise half. */
  synchronized Reservation reserveWork(PlanNode node, String name) {
    if (!awaitingMemory.isEmpty()) {
      awaitingMemory.removeIf(node::equals);
    }
    return memory.reserveWork(name, awaitingMemory.isEmpty() ? 1 : 0.5);
  }

  /** What the operators that share a node keep for the rest of this run. */
  public synchronized <T> T stateOf(PlanNode node, Class<T> kind, Supplier<T> initial) {
    states = states.isEmpty() ? new HashMap<>() : states;
    return kind.cast(states.computeIfAbsent(node, any -> initial.get()));
  }

  public synchronized OperatorProfile profile(PlanNode node) {
    profiles = profiles.isEmpty() ? new HashMap<>() : profiles;
    return profiles.computeIfAbsent(node, any -> new OperatorProfile(io.child()));
  }

  /** Has the warnings and progress go to the statement's caller. Call it before the run. */
  public void reportTo(Feedback callers) {
    feedback = callers;
  }

  public synchronized Feedback feedback() {
    if (feedback == null) {
      feedback = new Feedback();
    }
    return feedback;
  }

  public boolean cachesPages() {
    return settings.get(Settings.PAGE_CACHE);
  }

  public boolean isProfiled() {
    return profiled;
  }

  public Store store() {
    return store;
  }

  public Settings settings() {
    return settings;
  }

  public Parameters parameters() {
    return parameters;
  }

  public int workers() {
    return workers;
  }

  public StatementMemory memory() {
    return memory;
  }

  public SpillSpace spills() {
    return spillsOn(store.device(settings.get(Settings.TEMP_DEVICE)));
  }

  /** The statement's one scratch file on a device. */
  public synchronized SpillSpace spillsOn(Device device) {
    spaces = spaces.isEmpty() ? new HashMap<>() : spaces;
    return spaces.computeIfAbsent(device, this::newSpillSpace);
  }

  /** A scratch file that the caller closes. */
  public SpillSpace newSpillSpace(Device device) {
    SpillSpace space =
        new SpillSpace(
            settings.get(Settings.TEMP_DIRECTORY), settings.get(Settings.TEMP_LIMIT), device);
    if (!settings.get(JoinSettings.SPILL_PACKING)) {
      space.stopPacking();
    }
    if (!settings.get(Settings.READ_AHEAD)) {
      space.awaitEachPage(store.file().pageBytes());
    }
    return space;
  }

  /** How many of the plan's operators may spill; at least 1. */
  public int rowHolders() {
    return rowHolders;
  }

  public IoCounters io() {
    return io;
  }

  /** Gives back the statement's memory and deletes its spills. Its figures stay readable. */
  @Override
  public void close() {
    memory.close();
    states = Map.of();
    if (!spaces.isEmpty()) {
      spaces.values().forEach(SpillSpace::close);
    }
  }
}
