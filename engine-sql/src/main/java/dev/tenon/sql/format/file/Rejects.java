package dev.tenon.sql.format.file;

import dev.tenon.operators.pipeline.Feedback;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The bad records that a connection's last statement with {@code store_rejects} set aside. */
public final class Rejects {
  /** The table that lists them. */
  public static final String TABLE = "reject_errors";

  /** These two bound the memory that a connection holds. */
  public static final int MAX_RECORDS = 10_000;

  public static final int MAX_TEXT_BYTES = 1000;

  private final Map<Path, List<Reject>> byFile = new LinkedHashMap<>();
  private @Nullable Feedback statement;

  /** One record, with its first line's number and the start of its text. */
  public record Reject(Path file, long line, @Nullable String column, String text, String reason) {}

  /** Keeps a file's records in place of any that another statement left. Returns how many fit. */
  @SuppressWarnings("ReferenceEquality")
  public synchronized int store(Feedback current, Path file, List<Reject> records) {
    if (statement != current) {
      byFile.clear();
      statement = current;
    }
    byFile.remove(file);
    int kept =
        Math.min(records.size(), MAX_RECORDS - byFile.values().stream().mapToInt(List::size).sum());
    byFile.put(file, List.copyOf(records.subList(0, kept)));
    return kept;
  }

  /** Whether any statement has asked for them. */
  public synchronized boolean isInUse() {
    return statement != null;
  }

  public synchronized List<Reject> all() {
    return byFile.values().stream().flatMap(List::stream).toList();
  }
}
