package dev.tenon.operators.join.tape;

import dev.tenon.core.memory.ByteSize;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinInput;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.StoredInput;
import dev.tenon.operators.join.run.JoinOperator;
import dev.tenon.operators.join.run.JoinSite;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.scan.ScanOperator;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.MediumProfile;
import dev.tenon.storage.device.tape.TapeDevice;
import dev.tenon.storage.spill.SpillRun;
import dev.tenon.storage.spill.SpillSpace;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * The room that a tape library gives a join: that of the probe input if it is on tape, else that of
 * the build input. Its runs are released when the join ends, however it ends.
 */
final class TapeSpace implements JoinSite.Part {
  private final OperatorRun run;
  private final JoinInput build;
  private final long stagingBytes;
  private final SpillSpace staging;
  private final SpillSpace buildTape;
  private final SpillSpace probeTape;
  private final Queue<SpillRun> runs = new ConcurrentLinkedQueue<>();

  static TapeSpace of(JoinRun join) {
    JoinSite site = JoinSite.of(join);
    return site.part(
        TapeSpace.class, () -> new TapeSpace(site.operator(), site.run(), join.build()));
  }

  private TapeSpace(JoinOperator join, OperatorRun run, JoinInput build) {
    this.run = run;
    this.build = build;
    Optional<Table> probeTable = tableOnTape(join.probe(), join.facts().probe());
    Optional<Table> buildTable =
        tableOnTape(join.build(), join.facts().build())
            .filter(table -> !probeTable.map(Table::name).equals(Optional.of(table.name())));
    Table first =
        probeTable
            .or(() -> buildTable)
            .orElseThrow(() -> new IllegalStateException("neither input is on tape"));
    TapeDevice library = (TapeDevice) run.execution().store().device(first.device());
    this.stagingBytes = ((MediumProfile.TapeLibrary) library.profile().medium()).stagingBytes();
    this.staging = run.execution().spillsOn(library);
    this.buildTape = scratchTape(run, library, buildTable);
    this.probeTape = scratchTape(run, library, probeTable);
  }

  private static Optional<Table> tableOnTape(PlanNode input, InputFacts facts) {
    return input
        .descendants()
        .filter(node -> facts.stored().filter(StoredInput::isOnTape).isPresent())
        .map(PlanNode::operator)
        .filter(ScanOperator.class::isInstance)
        .map(scan -> ((ScanOperator) scan).table())
        .findFirst();
  }

  private static SpillSpace scratchTape(
      OperatorRun run, TapeDevice library, Optional<Table> table) {
    Execution execution = run.execution();
    return execution.newSpillSpace(
        table
            .map(owner -> execution.store().access(owner, run.io()).device())
            .orElseGet(library::blankCartridge));
  }

  /** A run on the staging disks. A block that would exceed their space fails the statement. */
  SpillRun newStagingRun(List<DataType> types, int blockBytes, boolean doubleBuffered) {
    return track(new SpillRun(staging, run.io(), types, blockBytes, doubleBuffered));
  }

  /**
   * A run on the scratch tape after an input's table. An input that is not on tape has a blank
   * cartridge instead, and so has a build input that shares the probe input's. Runs lie on a tape
   * as their blocks were written, and closing one frees no tape.
   */
  SpillRun newTapeRun(JoinInput owner, List<DataType> types, int blockBytes) {
    SpillSpace tape = owner.equals(build) ? buildTape : probeTape;
    return track(new SpillRun(tape, run.io(), types, blockBytes, true));
  }

  private SpillRun track(SpillRun spill) {
    runs.add(spill);
    return spill;
  }

  /** The staging space that the statement is not using. */
  long freeStagingBytes() {
    return stagingBytes - staging.usedBytes();
  }

  /** The part of that which can be taken for buffers without starving the other operators. */
  long spareStagingBytes() {
    return freeStagingBytes() / run.execution().rowHolders();
  }

  @Override
  public void close() {
    run.note(
        "staging peak",
        ByteSize.format(staging.peakBytes()) + " of " + ByteSize.format(stagingBytes));
    long scratch = buildTape.peakBytes() + probeTape.peakBytes();
    if (scratch > 0) {
      run.note("scratch tape", ByteSize.format(scratch));
    }
    runs.forEach(SpillRun::close);
    buildTape.close();
    probeTape.close();
  }
}
