package dev.tenon.benchmarks.lab.method;

import com.google.common.collect.ImmutableMap;
import dev.tenon.shell.compare.Run;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Runs each trial once, and checks its answer against the others to the same question. */
public final class Lab {
  private static final String DEVICE_FULL = "53100";

  public final Size size;
  public final Databases databases;
  private Mode mode = Mode.PUBLISHED;
  private final Journal journal;
  private final Runnable onRun;
  private final Map<String, Run> answers = new HashMap<>();
  private final Map<String, String> parameters = new HashMap<>();

  public Lab(Size size, Databases databases, Journal journal, Runnable onRun) {
    this.size = size;
    this.databases = databases;
    this.journal = journal;
    this.onRun = onRun;
  }

  public Experiment.Findings run(Experiment experiment, Mode wanted) {
    mode = wanted;
    return experiment.method().apply(this);
  }

  public boolean isPublished() {
    return mode == Mode.PUBLISHED;
  }

  /** Runs that turn a supposed cause of a disagreement off belong to the run as published. */
  public List<Experiment.Answer> causes(Supplier<List<Experiment.Answer>> runs) {
    return isPublished() ? runs.get() : List.of();
  }

  /** Every setting whose default depends on the machine is fixed, so that figures repeat. */
  public Trial trial(Path database, String sql) {
    return new Trial(
        this,
        database,
        sql,
        sql,
        ImmutableMap.of(
            "read_only",
            "on",
            "page_cache",
            "off",
            "threads",
            "1",
            "memory_limit",
            size.pick("256MB", "256MB", "2GB")));
  }

  public <X> Sweep<X> sweep(String label, List<X> points) {
    return new Sweep<>(label, size.sweep(points));
  }

  public Optional<Run> run(Trial trial) {
    String recorded =
        journal.recall(trial, trial.sql(), () -> execute(trial).map(Journal::encode).orElse(""));
    return recorded.isEmpty()
        ? Optional.empty()
        : Optional.of(checked(trial, Journal.decode(recorded)));
  }

  public Run checked(Trial trial, Run run) {
    if (!run.hasAnswerOf(
        answers.computeIfAbsent(trial.database() + trial.question(), first -> run))) {
      throw new LabFailure(
          "the answer differs from an earlier run's under " + trial.url() + " for " + trial.sql());
    }
    return run;
  }

  private Optional<Run> execute(Trial trial) throws SQLException {
    onRun.run();
    try (Connection connection = trial.connect()) {
      String algorithm = trial.settings().getOrDefault(Trial.ALGORITHM, "auto");
      boolean applies =
          algorithm.equals("auto")
              || Run.algorithmsIn(Run.explain(connection, trial.sql())).equals(List.of(algorithm));
      return applies ? Optional.of(Run.of(connection, trial.sql(), 0)) : Optional.empty();
    } catch (SQLException e) {
      // Too little staging space is a result on tape; a real disk that fills is a failure.
      if (DEVICE_FULL.equals(e.getSQLState())
          && String.valueOf(e.getMessage()).contains("staging space")) {
        return Optional.empty();
      }
      throw e;
    }
  }

  String analyze(Trial trial) {
    String statement = "ANALYZE " + trial.sql();
    return journal.recall(
        trial,
        statement,
        () -> {
          onRun.run();
          try (Connection connection = trial.connect()) {
            return Run.explain(connection, statement);
          }
        });
  }

  public List<String> algorithms() {
    return lookUp("", "SELECT name FROM sys.join_algorithms ORDER BY name");
  }

  /** A preset's own value. */
  public String parameter(String preset, String name) {
    return parameters.computeIfAbsent(
        preset + name,
        absent ->
            lookUp(
                    "?device=" + preset,
                    "SELECT \"value\" FROM sys.device_parameters WHERE name = '" + name + "'")
                .get(0));
  }

  private static List<String> lookUp(String settings, String sql) {
    try (Connection connection = DriverManager.getConnection("jdbc:tenon:mem:" + settings)) {
      return Run.column(connection, sql);
    } catch (SQLException e) {
      throw new LabFailure(sql, e);
    }
  }
}
