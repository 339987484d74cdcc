package dev.tenon.benchmarks.lab.method;

import dev.tenon.shell.report.Figure;
import java.util.List;
import java.util.function.Function;

/** A question, named as on the command line, and the way to answer it. */
public record Experiment(String name, String title, Function<Lab, Findings> method) {
  public static final String OURS = "ours-";

  /** A paper's experiment is run both ways; one of our own has no published form. */
  public List<Mode> modes() {
    return name.startsWith(OURS) || name.endsWith("-rows")
        ? List.of(Mode.TUNED)
        : List.of(Mode.values());
  }

  /**
   * What one run of an experiment did and found.
   *
   * @param claims the same ones, in the same order, in both modes
   */
  public record Findings(
      String setUp, List<? extends Figure> figures, List<Claim> claims, List<Answer> answers) {
    public Findings(String setUp, List<? extends Figure> figures, List<Claim> claims) {
      this(setUp, figures, claims, List.of());
    }

    public Verdict verdict() {
      return Verdict.overall(claims);
    }
  }

  /** A question of our own, such as whether a supposed cause is the cause. No paper judges it. */
  public record Answer(String question, String text) {
    public Answer(String question, double figure) {
      this(question, Claim.text(figure));
    }
  }
}
