package dev.tenon.sql.statement.meter;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a statement cost. */
public record Figures(
    double elapsedMillis,
    @Nullable Modelled modelled,
    long pagesRead,
    long pagesReread,
    long pagesWritten,
    long bytesSpilled,
    long busBytes,
    long peakMemoryBytes,
    List<String> joinAlgorithms) {
  /** Before a connection's first statement. */
  public static final Figures NONE = new Figures(0, null, 0, 0, 0, 0, 0, 0, List.of());
}
