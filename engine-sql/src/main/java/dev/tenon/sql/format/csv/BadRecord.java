package dev.tenon.sql.format.csv;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.ByteSize;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** What is wrong with a chunk. Its line in the file is known once earlier chunks are counted. */
final class BadRecord extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What follows a quoted field whose bytes make no sense. */
  static final String NOT_TEXT =
      " is not valid text; save the file as UTF-8, or name its ENCODING, such as 'windows-1251'";

  private final SqlState state;
  private final long linesBefore;
  private final @Nullable String column;
  private boolean wholeFile;

  /** Takes the number of line breaks before the fault, within its chunk. */
  BadRecord(SqlState state, long linesBefore, @Nullable String column, String message) {
    super(message, null, false, false);
    this.state = state;
    this.linesBefore = linesBefore;
    this.column = column;
  }

  @Nullable String column() {
    return column;
  }

  /** Marks a doubt about the whole file, which leaving this record out would not settle. */
  BadRecord aboutWholeFile() {
    wholeFile = true;
    return this;
  }

  boolean isAboutWholeFile() {
    return wholeFile;
  }

  TenonException locate(Path file, long linesBeforeChunk) {
    return new TenonException(
        state,
        file
            + ", line "
            + (linesBeforeChunk + linesBefore + 1)
            + (column == null ? "" : ", column " + column)
            + ": "
            + getMessage());
  }

  static BadRecord overlong() {
    return new BadRecord(
        SqlState.LIMIT_EXCEEDED,
        0,
        null,
        "the record is longer than "
            + ByteSize.format(ChunkReader.MAX_RECORD_BYTES)
            + "; is a quote left open?");
  }
}
