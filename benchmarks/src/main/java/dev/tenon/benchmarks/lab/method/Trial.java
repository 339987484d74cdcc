package dev.tenon.benchmarks.lab.method;

import com.google.common.base.Joiner;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.tenon.shell.compare.Run;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;

/**
 * A query, and the settings to run it with.
 *
 * @param question shared by all trials on a database that must give the same answer
 */
public record Trial(
    Lab lab, Path database, String question, String sql, ImmutableMap<String, String> settings) {
  public static final String SECONDS = "modelled time (s)";
  static final String ALGORITHM = "join_algorithm";

  public Trial with(String setting, Object value) {
    return new Trial(
        lab,
        database,
        question,
        sql,
        ImmutableMap.<String, String>builder()
            .putAll(settings)
            .put(setting, value.toString())
            .buildKeepingLast());
  }

  public Trial by(String algorithm) {
    return with(ALGORITHM, algorithm);
  }

  /** Sets {@code work_memory}, to no less than the engine takes. */
  public Trial inMemory(double megabytes) {
    return with("work_memory", kilobytes(Math.max(1, megabytes)));
  }

  /** A setting that holds only in the run as published. */
  public Trial published(String setting, Object value) {
    return lab.isPublished() ? with(setting, value) : this;
  }

  /** In the run as published, leaves out what Tenon adds to every paper's join. */
  public Trial asInThePapers() {
    return published("join_filters", "off")
        .published("spill_packing", "off")
        .published("adaptive_joins", "off");
  }

  /** The same with a setting back at Tenon's default. */
  public Trial without(String setting) {
    return new Trial(
        lab,
        database,
        question,
        sql,
        ImmutableMap.copyOf(Maps.filterKeys(settings, name -> !name.equals(setting))));
  }

  public Trial rephrased(String other) {
    return new Trial(lab, database, question, other, settings);
  }

  public static String kilobytes(double megabytes) {
    return Math.round(megabytes * 1024) + "KB";
  }

  /** Empty if the algorithm cannot run all of its joins. */
  public Optional<Run> run() {
    return lab.run(this);
  }

  /** NaN if the algorithm cannot run. */
  public double figure(ToDoubleFunction<Run> measure) {
    return run().map(measure::applyAsDouble).orElse(Double.NaN);
  }

  public double seconds() {
    return figure(run -> run.modelledMillis() / 1000);
  }

  /** What follows a label in {@code EXPLAIN ANALYZE}, if it is there. */
  public Optional<String> note(String label) {
    return run()
        .flatMap(
            ran ->
                Pattern.compile(label + ":? (.*)")
                    .matcher(lab.analyze(this))
                    .results()
                    .map(found -> found.group(1))
                    .findFirst());
  }

  /** The number that follows a label in {@code EXPLAIN ANALYZE}, or NaN. */
  public double noted(String label) {
    return note(label)
        .map(text -> Double.parseDouble(text.replaceFirst("[^\\d.].*", "")))
        .orElse(Double.NaN);
  }

  public String url() {
    return "jdbc:tenon:"
        + database
        + "?"
        + Joiner.on('&').withKeyValueSeparator('=').join(new TreeMap<>(settings));
  }

  public Connection connect() throws SQLException {
    return DriverManager.getConnection(url());
  }
}
