package dev.tenon.shell.compare;

import dev.tenon.shell.report.Chart;
import dev.tenon.shell.report.Grid;
import dev.tenon.shell.report.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * How the algorithms fared on one device in one budget.
 *
 * @param candidates the planner's own choice first
 * @param pick the algorithms of that choice
 */
record Standings(String device, String memory, List<String> pick, List<Candidate> candidates) {
  private static final double MEGABYTE = 1 << 20;

  /** Elapsed times closer than this are noise, and a forced setting outlives the data it suited. */
  private static final double WORTH_FORCING = 1.05;

  String heading() {
    return "Device " + device + ", work_memory " + memory;
  }

  private Optional<Run> reference() {
    return candidates.stream().map(Candidate::run).filter(Objects::nonNull).findFirst();
  }

  private boolean differs(Candidate candidate) {
    Run run = candidate.run();
    return run != null && !run.hasAnswerOf(reference().orElseThrow());
  }

  boolean answersDiffer() {
    return candidates.stream().anyMatch(this::differs);
  }

  private List<Candidate> fastestFirst() {
    return candidates.stream().sorted(Comparator.comparingDouble(Candidate::millis)).toList();
  }

  /** The planner's own choice, unless another with the same answer is clearly faster. */
  Optional<Candidate> winner() {
    Candidate auto = candidates.get(0);
    return fastestFirst().stream()
        .filter(candidate -> candidate.run() != null && !differs(candidate))
        .findFirst()
        .map(best -> plannersMillis() <= WORTH_FORCING * best.millis() ? auto : best);
  }

  /**
   * Forcing the planner's one algorithm runs the same plan, so the better of the two times counts.
   */
  private double plannersMillis() {
    return fastestFirst().stream()
        .filter(
            one -> one.algorithm().equals(Candidate.AUTO) || pick.equals(List.of(one.algorithm())))
        .findFirst()
        .orElseThrow()
        .millis();
  }

  String timeLabel() {
    return reference().filter(Run::isModelled).isPresent() ? "modelled ms" : "elapsed ms";
  }

  Grid grid() {
    return new Grid(
        List.of(
            "algorithm",
            timeLabel(),
            "pages written",
            "spilled MB",
            "pages re-read",
            "peak MB",
            "note"),
        fastestFirst().stream()
            .map(
                candidate ->
                    List.of(
                        candidate.algorithm(),
                        Text.number(candidate.millis(), 3),
                        Text.number(candidate.figure(Run::pagesWritten), 3),
                        Text.number(candidate.figure(run -> run.bytesSpilled() / MEGABYTE), 3),
                        Text.number(candidate.figure(Run::pagesReread), 3),
                        Text.number(candidate.figure(run -> run.peakMemoryBytes() / MEGABYTE), 3),
                        note(candidate)))
            .toList());
  }

  private String note(Candidate candidate) {
    List<String> notes = new ArrayList<>();
    Run run = candidate.run();
    if (candidate.algorithm().equals(Candidate.AUTO)) {
      notes.add("picks " + String.join(", ", pick));
    } else if (pick.contains(candidate.algorithm())) {
      notes.add(pick.size() == 1 ? "the planner's pick" : "among the planner's picks");
    }
    if (run == null) {
      notes.add(candidate.failure());
    } else if (!candidate.algorithm().equals(Candidate.AUTO) && run.algorithms().size() > 1) {
      notes.add("ran as " + String.join(", ", run.algorithms()));
    }
    if (differs(candidate)) {
      notes.add("DIFFERENT ANSWER");
    }
    return String.join("; ", notes);
  }

  /** A sentence, and the statements that put it into effect. */
  List<String> advice() {
    Optional<Candidate> winner = winner();
    if (winner.isEmpty()) {
      return List.of("No algorithm finished.");
    }
    String algorithm = winner.get().algorithm();
    double gain = plannersMillis() / winner.get().millis();
    String sentence =
        algorithm.equals(Candidate.AUTO)
            ? "The planner's choice is within 5% of the fastest."
            : algorithm
                + (Double.isNaN(gain)
                    ? " is the fastest."
                    : " is " + Text.number(gain, 3) + " times as fast as the planner's choice.");
    return List.of(
        sentence, "SET work_memory = '" + memory + "'; SET join_algorithm = '" + algorithm + "';");
  }

  List<Chart> charts() {
    return List.of(
        chart("Time", "time (" + timeLabel() + ")", Run::millis),
        chart("Writes", "written (pages)", Run::pagesWritten),
        chart("Re-reads", "read again (pages)", Run::pagesReread),
        chart("Peak memory", "peak memory (MB)", run -> run.peakMemoryBytes() / MEGABYTE));
  }

  private Chart chart(String title, String yLabel, ToDoubleFunction<Run> measure) {
    List<Candidate> shown = fastestFirst();
    return new Chart(
        Chart.Kind.BARS,
        title,
        "join_algorithm",
        yLabel,
        shown.stream().map(Candidate::algorithm).toList(),
        Map.of(title, shown.stream().map(candidate -> candidate.figure(measure)).toList()));
  }
}
