package dev.tenon.operators.offload;

import dev.tenon.core.type.DataType;
import dev.tenon.operators.disklet.Disklet;
import dev.tenon.operators.pipeline.Operator;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.PlanNode;
import dev.tenon.operators.pipeline.Sink;
import java.util.List;

/**
 * Runs a scan on the disks that hold its table, if that is cheaper. It decides as it starts, since
 * only then are the joins' filters and the pages that they rule out known.
 */
public record OffloadedScan(PlanNode input, ScanFacts facts) implements Operator {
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
    Shipment shipment =
        new Shipment(
            run.filters(), facts.device().activeDisks().memoryBytes() / 2, facts::savesBusBytes);
    if (run.inStoredOrder()) {
      run.note("ran on", "the host, to keep the rows in their stored order");
    } else if (isWanted(run, shipment)) {
      run.note("ran on", "the disks");
      shipment.run(
          run,
          facts.scan().table(),
          input,
          types(),
          (disklet, batch) -> ((Disklet) disklet).send(batch),
          sink);
      return;
    } else {
      run.note("ran on", "the host");
    }
    run.runInput(input, run.filters(), sink);
  }

  private boolean isWanted(OperatorRun run, Shipment shipment) {
    if (shipment.isDemanded()
        || run.execution().settings().get(OffloadSettings.OFFLOAD) == OffloadSettings.Mode.ON) {
      return true;
    }
    ScanFacts.Placing placing =
        facts.estimate(facts.scan().pagesToRead(run, shipment.filters()), shipment.filters());
    run.note("estimated at its start", placing.text());
    return placing.favoursDisks();
  }
}
