package dev.tenon.sql.format.parquet;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.format.codec.BadBlock;
import java.nio.file.Path;
import java.util.function.Supplier;

/** Words what is wrong with a file. */
final class Damage {
  private Damage() {}

  static TenonException of(String cause) {
    return new TenonException(SqlState.BAD_COPY_FORMAT, cause);
  }

  static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw of(otherwise);
    }
  }

  /** Reads some part of a file, and has any fault in it name both. */
  static <T> T locate(Path file, String part, Supplier<T> reading) {
    try {
      return reading.get();
    } catch (TenonException | BadBlock | IndexOutOfBoundsException | ArithmeticException fault) {
      throw located(file, part, fault);
    }
  }

  private static TenonException located(Path file, String part, RuntimeException fault) {
    String place = "cannot read " + file + (part.isEmpty() ? "" : ", " + part) + ": ";
    if (fault instanceof TenonException own) {
      return own.state() == SqlState.CANCELLED
          ? own
          : new TenonException(own.state(), place + own.getMessage(), own);
    }
    return new TenonException(
        SqlState.BAD_COPY_FORMAT,
        place
            + (fault instanceof BadBlock
                ? fault.getMessage()
                : "it is damaged; a size or a position in it is out of range"),
        fault);
  }
}
