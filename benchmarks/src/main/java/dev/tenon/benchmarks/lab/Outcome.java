package dev.tenon.benchmarks.lab;

import dev.tenon.benchmarks.lab.method.Claim;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Verdict;
import dev.tenon.shell.report.Grid;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What an experiment found in each mode that it has. The first is the one that is judged. */
record Outcome(Experiment experiment, List<Experiment.Findings> runs) {
  static final List<String> HEADINGS =
      List.of("claim", "paper", "as published", "verdict", "tuned", "once tuned");

  Experiment.Findings judged() {
    return runs.get(0);
  }

  boolean hasBoth() {
    return runs.size() > 1;
  }

  /** The name in files of one run: those that are not a paper's begin with {@code ours}. */
  String nameOf(int run) {
    return run == 0 ? experiment.name() : Experiment.OURS + "tuned-" + experiment.name();
  }

  Grid claims() {
    return claims(claim -> true);
  }

  Grid claims(Predicate<Claim> wanted) {
    List<List<String>> rows = new ArrayList<>();
    for (int i = 0; i < judged().claims().size(); i++) {
      Claim claim = judged().claims().get(i);
      if (wanted.test(claim)) {
        Claim tuned = runs.get(runs.size() - 1).claims().get(i);
        rows.add(
            List.of(
                    claim.subject(),
                    claim.paper(),
                    claim.ours(),
                    claim.verdict().label,
                    tuned.ours(),
                    survival(tuned))
                .subList(0, hasBoth() ? 6 : 4));
      }
    }
    return new Grid(hasBoth() ? HEADINGS : List.of("claim", "paper", "Tenon", "verdict"), rows);
  }

  static String survival(Claim tuned) {
    return survival(tuned.verdict());
  }

  static String survival(Verdict tuned) {
    return switch (tuned) {
      case REPRODUCED -> "holds";
      case SAME_DIRECTION -> "holds in direction";
      case NOT_REPRODUCED -> "does not hold";
      case NOT_MODELLED, ANSWERED -> "";
    };
  }

  Grid answers() {
    return new Grid(
        List.of("our question", "answer"),
        runs.stream()
            .flatMap(run -> run.answers().stream())
            .map(answer -> List.of(answer.question(), answer.text()))
            .toList());
  }

  /** Its rows of {@code verdicts.csv}. */
  List<List<String>> verdicts() {
    List<List<String>> rows = new ArrayList<>();
    for (int run = 0; run < runs.size(); run++) {
      for (Claim claim : runs.get(run).claims()) {
        rows.add(
            List.of(
                nameOf(run),
                claim.subject(),
                claim.paper(),
                claim.ours(),
                run == 0 ? claim.verdict().label : survival(claim)));
      }
    }
    String own = hasBoth() ? Experiment.OURS + "cause-" + experiment.name() : experiment.name();
    answers()
        .rows()
        .forEach(row -> rows.add(List.of(own, row.get(0), "", row.get(1), Verdict.ANSWERED.label)));
    return rows;
  }

  /** The tables that have any rows. */
  List<Grid> tables() {
    return Stream.of(claims(), answers()).filter(grid -> !grid.rows().isEmpty()).toList();
  }
}
