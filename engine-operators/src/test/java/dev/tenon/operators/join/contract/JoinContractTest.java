package dev.tenon.operators.join.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.active.DiskHashJoin;
import dev.tenon.operators.join.run.JoinAlgorithms;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

class JoinContractTest {
  /** The default build runs one scenario in so many. */
  private static final int SAMPLED_ONE_IN = 3;

  @TestFactory
  @Execution(ExecutionMode.CONCURRENT)
  Stream<DynamicTest> everyAlgorithmAgreesWithTheNaiveJoinOnASample() {
    return tests(System.getProperty("contract", "").equals("full"));
  }

  @TestFactory
  @Tag("long")
  @Execution(ExecutionMode.CONCURRENT)
  Stream<DynamicTest> everyAlgorithmAgreesWithTheNaiveJoinEverywhere() {
    return tests(true);
  }

  private static Stream<DynamicTest> tests(boolean all) {
    String only = System.getProperty("algorithm", "");
    return JoinAlgorithms.load().all().stream()
        .filter(algorithm -> only.isEmpty() || algorithm.name().equals(only))
        .flatMap(
            algorithm ->
                checks(algorithm, all).stream()
                    .map(
                        check ->
                            DynamicTest.dynamicTest(
                                algorithm.name() + ": " + check.name(), check::run)));
  }

  /**
   * Each algorithm has its own sample. The variants of a family share code, so theirs are smaller.
   */
  private static List<JoinContract.Check> checks(JoinAlgorithm algorithm, boolean all) {
    List<JoinContract.Check> checks = new ArrayList<>(JoinContract.checks(algorithm));
    checks.removeIf(JoinContract.Check::isRefused);
    long variants =
        JoinAlgorithms.load().all().stream()
            .filter(other -> family(other).equals(family(algorithm)))
            .count();
    Collections.shuffle(checks, new Random(algorithm.name().hashCode()));
    return all ? checks : checks.subList(0, (int) (checks.size() / variants / SAMPLED_ONE_IN));
  }

  @Test
  void everyAlgorithmAcceptsAFairShareOfTheScenarios() {
    for (JoinAlgorithm algorithm : JoinAlgorithms.load().all()) {
      List<JoinContract.Check> all = JoinContract.checks(algorithm);
      assertThat(all.stream().filter(check -> !check.isRefused()).count())
          .as(algorithm.name())
          .isGreaterThan(all.size() / 6);
    }
  }

  @Test
  void contractCatchesAnAlgorithmThatLosesRows() {
    JoinAlgorithm idle =
        new JoinAlgorithm() {
          @Override
          public String name() {
            return "idle";
          }

          @Override
          public String description() {
            return "Yields nothing.";
          }

          @Override
          public JoinCost cost(JoinFacts join) {
            return JoinCost.NONE;
          }

          @Override
          public void run(JoinRun join) {}
        };
    assertThatThrownBy(JoinContract.checks(idle).get(0)::run)
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("rows are missing");
  }

  private static Object family(JoinAlgorithm algorithm) {
    Class<?> type = algorithm.getClass();
    return type.getPackage().equals(DiskHashJoin.class.getPackage())
        ? type.getPackage()
        : type.getNestHost();
  }
}
