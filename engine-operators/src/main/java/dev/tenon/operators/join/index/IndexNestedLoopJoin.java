package dev.tenon.operators.join.index;

import dev.tenon.core.schedule.PerWorker;
import dev.tenon.operators.join.BuildBlock;
import dev.tenon.operators.join.IndexLookup;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.Matcher;
import dev.tenon.operators.join.StoredInput;
import java.util.List;
import java.util.Optional;

/** Holds no rows, so it never spills. It wins when few rows are looked up in a large table. */
public final class IndexNestedLoopJoin implements JoinAlgorithm {
  /** A descent of the tree misses the processor's cache at most steps. */
  private static final double CYCLES_PER_LOOKUP = 1500;

  /** So does reading a row, whose page is seldom the last one's. */
  private static final double CYCLES_PER_MATCH = 2500;

  @Override
  public String name() {
    return "index_nested_loop";
  }

  @Override
  public String description() {
    return "Looks each row of one input up in an index of the other's table.";
  }

  @Override
  public Optional<String> obstacle(JoinFacts join) {
    return canSearchBuild(join)
        ? Optional.empty()
        : Optional.of("it needs an index on a key, of a table whose rows are wanted only in pairs");
  }

  /** The input that is searched may be met any number of times, or never. */
  private static boolean canSearchBuild(JoinFacts join) {
    return isIndexed(join.build()) && !join.kind().tracksBuildRows();
  }

  private static boolean isIndexed(InputFacts input) {
    return input.stored().filter(stored -> stored.indexedRowsPerKey().isPresent()).isPresent();
  }

  @Override
  public boolean keepsProbeOrder() {
    return false;
  }

  @Override
  public boolean looksUpBuildRows() {
    return true;
  }

  @Override
  public JoinCost cost(JoinFacts join) {
    double lookups = join.probe().rows();
    StoredInput table = join.build().stored().orElseThrow();
    double matches = lookups * table.indexedRowsPerKey().orElseThrow();
    double cycles = lookups * CYCLES_PER_LOOKUP + matches * CYCLES_PER_MATCH;
    double pages = table.cached() ? 0 : lookups + matches;
    return new JoinCost(
        0, 0, 0, 0, cycles, table.device().readSeconds(pages * join.pageBytes(), pages, 1));
  }

  @Override
  public void run(JoinRun join) {
    PerWorker<IndexLookup> lookups = new PerWorker<>(join.build()::newLookup);
    join.probe()
        .scan(
            join.worker(),
            List.of(),
            (worker, rows) -> {
              Matcher matcher = join.matcher(worker);
              matcher.start(rows);
              lookups
                  .get(worker)
                  .lookUp(
                      worker,
                      rows,
                      (found, foundRows, probeRows, count) ->
                          matcher.offer(
                              new BuildBlock(join.kind(), found), probeRows, foundRows, count));
              matcher.finish();
            });
  }
}
