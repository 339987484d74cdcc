package dev.tenon.operators.join.run;

import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinInput;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.Matcher;
import dev.tenon.operators.join.spill.PartitionJoin;
import dev.tenon.storage.spill.SpillRun;
import java.util.List;

/** A view of a join's run, for a subclass to change in part. */
public abstract class ForwardingJoinRun implements JoinRun {
  private final JoinRun whole;

  protected ForwardingJoinRun(JoinRun whole) {
    this.whole = whole;
  }

  @Override
  public JoinFacts facts() {
    return whole.facts();
  }

  @Override
  public boolean neverHasNullKey(int keyColumn) {
    return whole.neverHasNullKey(keyColumn);
  }

  @Override
  public JoinInput build() {
    return whole.build();
  }

  @Override
  public JoinInput probe() {
    return whole.probe();
  }

  @Override
  public Worker worker() {
    return whole.worker();
  }

  @Override
  public int workers() {
    return whole.workers();
  }

  @Override
  public Reservation memory() {
    return whole.memory();
  }

  @Override
  public SpillRun newSpillRun(List<DataType> types, int blockBytes, boolean doubleBuffered) {
    return whole.newSpillRun(types, blockBytes, doubleBuffered);
  }

  @Override
  public void joinSpilled(SpillRun buildRows, SpillRun probeRows) {
    PartitionJoin.joinAll(
        this, List.of(new PartitionJoin.Pair(List.of(buildRows), List.of(probeRows))));
  }

  JoinRun whole() {
    return whole;
  }

  @Override
  public Matcher matcher(Worker worker) {
    return whole.matcher(worker);
  }

  @Override
  public void note(String label, String text) {
    whole.note(label, text);
  }
}
