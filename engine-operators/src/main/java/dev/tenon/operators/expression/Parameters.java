package dev.tenon.operators.expression;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What one run of a statement supplies to its expressions.
 *
 * @param values those of the {@code ?} markers, as the Java objects of {@link Values}
 * @param startedAt the time that CURRENT_TIMESTAMP gives throughout the statement
 * @param zone the connection's time zone
 * @param warnings takes what the statement's caller should be told
 * @param sequences null outside any statement, and for a connection that may not write
 */
public record Parameters(
    List<@Nullable Object> values,
    @Nullable Instant startedAt,
    ZoneId zone,
    Consumer<String> warnings,
    @Nullable Sequences sequences) {
  /** For work outside any statement, such as planning. It has no time or zone to be cached. */
  public static final Parameters NONE =
      new Parameters(List.of(), null, ZoneOffset.UTC, message -> {});

  /** The parameters of a statement that starts now, in the JVM's time zone. */
  public Parameters(List<@Nullable Object> values) {
    this(values, Instant.now(), ZoneId.systemDefault(), message -> {});
  }

  /** Those of a statement that has no sequences. */
  public Parameters(
      List<@Nullable Object> values,
      @Nullable Instant startedAt,
      ZoneId zone,
      Consumer<String> warnings) {
    this(values, startedAt, zone, warnings, null);
  }

  public Parameters withSequences(Sequences other) {
    return new Parameters(values, startedAt, zone, warnings, other);
  }

  public Parameters inZone(ZoneId other) {
    return other.equals(zone)
        ? this
        : new Parameters(values, startedAt, other, warnings, sequences);
  }

  /** The start, or a failure outside any statement. */
  public Instant statementStart() {
    if (startedAt == null) {
      throw new TenonException(
          SqlState.INTERNAL_ERROR, "the time and its zone are known only while a statement runs");
    }
    return startedAt;
  }

  /** Warns the caller. Outside any statement it fails, so that the warning is not folded away. */
  public void warn(String message) {
    statementStart();
    warnings.accept(message);
  }

  /** The sequences, or a failure outside any statement. */
  public Sequences statementSequences() {
    if (sequences == null) {
      throw new TenonException(
          SqlState.READ_ONLY,
          "a sequence can be used only by a statement of a connection that may write");
    }
    return sequences;
  }

  /** The zone, or a failure outside any statement. */
  public ZoneId statementZone() {
    statementStart();
    return zone;
  }
}
