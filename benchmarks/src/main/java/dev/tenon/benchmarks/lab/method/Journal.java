package dev.tenon.benchmarks.lab.method;

import com.google.common.base.Joiner;
import com.google.common.base.Splitter;
import dev.tenon.shell.compare.Run;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.function.IntToLongFunction;

/** The modelled runs so far, kept in a file so that a long session can be taken up again. */
public final class Journal {
  private final Path file;
  private final Properties entries = new Properties();

  public Journal(Path file, boolean resume) throws IOException {
    this.file = file;
    if (resume && Files.exists(file)) {
      try (Reader reader = Files.newBufferedReader(file)) {
        entries.load(reader);
      }
    } else {
      Files.deleteIfExists(file);
    }
  }

  /** What was recorded of a statement, or else what {@code work} now gives. */
  String recall(Trial trial, String statement, Callable<String> work) {
    String key =
        com.google.common.hash.Hashing.farmHashFingerprint64()
            .hashUnencodedChars(trial.url() + statement)
            .toString();
    String known = entries.getProperty(key);
    if (known != null) {
      return known;
    }
    try {
      String result = work.call();
      entries.setProperty(key, result);
      String line = key + "=" + result.replace("\\", "\\\\").replace("\n", "\\n") + "\n";
      Files.writeString(file, line, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
      return result;
    } catch (Exception e) {
      throw new LabFailure(trial.url(), e);
    }
  }

  static String encode(Run run) {
    return Joiner.on(' ')
        .join(
            run.rows(),
            run.digest(),
            run.modelledMillis(),
            run.pagesRead(),
            run.busBytes(),
            run.pagesWritten(),
            run.pagesReread(),
            run.bytesSpilled(),
            run.peakMemoryBytes(),
            String.join(" ", run.algorithms()));
  }

  /** The elapsed time is left out, as it would not repeat. */
  static Run decode(String text) {
    List<String> fields = Splitter.on(' ').omitEmptyStrings().splitToList(text);
    IntToLongFunction whole = at -> Long.parseLong(fields.get(at));
    return new Run(
        whole.applyAsLong(0),
        whole.applyAsLong(1),
        Double.NaN,
        Double.parseDouble(fields.get(2)),
        whole.applyAsLong(3),
        whole.applyAsLong(4),
        whole.applyAsLong(5),
        whole.applyAsLong(6),
        whole.applyAsLong(7),
        whole.applyAsLong(8),
        fields.subList(9, fields.size()));
  }
}
