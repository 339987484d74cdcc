package dev.tenon.sql.format.csv;

import dev.tenon.core.vector.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Whole records of a file, in a buffer that one worker reuses. */
final class Chunk {
  /** Room after the records for a closing line break, and for a date's words to be read past it. */
  static final int SLACK = 2 * Text.SLACK;

  byte[] bytes = new byte[SLACK];
  int length;

  /** The chunk's place in the file, from 0. */
  int sequence;

  /** Whether it holds only the start of a record that is too long. */
  boolean overlong;

  /** Once it has been read: its line breaks. */
  long lines;

  /** Once it has been read: the records of empty fields that were left out. */
  long emptyRows;

  /** Once it has been read: the bad records that were left out, and the first of them. */
  long badRecords;

  final List<Skipped> skipped = new ArrayList<>();

  /** A bad record, with the line breaks before it in its chunk. */
  record Skipped(long linesBefore, String text, BadRecord fault) {}

  /** A copy of some text from an offset on. */
  static Chunk of(byte[] text, int from) {
    Chunk chunk = new Chunk();
    chunk.bytes = Arrays.copyOfRange(text, from, text.length + SLACK);
    chunk.length = text.length - from;
    return chunk;
  }
}
