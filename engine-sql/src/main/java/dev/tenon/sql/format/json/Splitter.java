package dev.tenon.sql.format.json;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.Json;
import dev.tenon.core.vector.Scratch;
import dev.tenon.sql.format.file.TextInput;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Cuts a file into chunks of whole objects, which workers can parse side by side. It checks an
 * array's brackets and commas, and blanks them out.
 */
final class Splitter {
  private static final int RECOUNT_BYTES = 64 << 10;

  private final Path file;
  private final TextInput input;
  private final Reservation memory;
  private final int chunkBytes;
  private byte[] carried = Scratch.NO_BYTES;
  private Place place = Place.START;

  /** The bytes of text in the chunks so far. */
  private long passed;

  private long chunks;
  private boolean ended;

  /** Where the text is, outside any object. */
  private enum Place {
    START,
    AMONG_LINES,
    ARRAY_START,
    AFTER_ELEMENT,
    AFTER_COMMA,
    AFTER_ARRAY
  }

  /** One worker's buffer. */
  static final class Chunk {
    byte[] bytes = Scratch.NO_BYTES;
    int length;
    long offset;
    long number;
  }

  Splitter(Path file, TextInput input, Reservation memory, int chunkBytes) {
    this.file = file;
    this.input = input;
    this.memory = memory;
    this.chunkBytes = chunkBytes;
  }

  /**
   * A fault after so many bytes of a file's text. Lines are counted only now, by reading it again.
   */
  static TenonException fault(Path file, long offset, SqlState state, String message) {
    long line = 1;
    try (TextInput again = TextInput.ofUnicode(file)) {
      for (long left = offset; left > 0; left -= RECOUNT_BYTES) {
        Cancellation.poll();
        for (byte next : again.read((int) Math.min(left, RECOUNT_BYTES))) {
          line += next == '\n' ? 1 : 0;
        }
      }
    }
    return new TenonException(state, file + ", line " + line + ": " + message);
  }

  /** Fills a chunk, unless the file has ended. */
  synchronized boolean next(Chunk chunk) {
    if (ended) {
      return false;
    }
    // A failure ends the file for the other workers.
    ended = true;
    chunk.offset = passed;
    chunk.number = chunks++;
    int filled = carried.length;
    fit(chunk, Math.max(chunkBytes, 2 * filled));
    System.arraycopy(carried, 0, chunk.bytes, 0, filled);
    filled += input.read(chunk.bytes, filled, chunk.bytes.length - filled);
    boolean last = filled < chunk.bytes.length;
    chunk.length = wholeObjects(chunk.bytes, filled);
    passed += chunk.length;
    if (filled - chunk.length > Json.MAX_BYTES) {
      throw fault(
          file,
          passed,
          SqlState.LIMIT_EXCEEDED,
          "an object may take at most 64 MB; is a quote or a brace left open?");
    } else if (last && chunk.length < filled) {
      throw fault(
          file,
          passed,
          SqlState.BAD_COPY_FORMAT,
          "the object that begins here does not end; the file is cut short, or a quote or a brace is left open");
    } else if (last
        && place != Place.START
        && place != Place.AMONG_LINES
        && place != Place.AFTER_ARRAY) {
      throw fault(
          file, passed, SqlState.BAD_COPY_FORMAT, "the file is cut short; its array does not end");
    }
    carried = Arrays.copyOfRange(chunk.bytes, chunk.length, filled);
    ended = last;
    return true;
  }

  private void fit(Chunk chunk, int bytes) {
    if (chunk.bytes.length < bytes) {
      memory.growOrFail((long) bytes - chunk.bytes.length);
      chunk.bytes = new byte[bytes];
    }
  }

  /** Where the first object begins that does not end, or else the end. */
  private int wholeObjects(byte[] bytes, int filled) {
    int at = place == Place.AMONG_LINES ? skipLines(bytes, filled) : 0;
    while (at < filled) {
      byte next = bytes[at];
      if (next == '{' && place != Place.AFTER_ELEMENT && place != Place.AFTER_ARRAY) {
        int end = objectEnd(bytes, at, filled);
        if (end < 0) {
          return at;
        }
        at = end;
        place =
            place == Place.START || place == Place.AMONG_LINES
                ? Place.AMONG_LINES
                : Place.AFTER_ELEMENT;
      } else if (next == '\n' || next == ' ' || next == '\r' || next == '\t') {
        at++;
      } else {
        place = after(next, at);
        bytes[at++] = ' ';
      }
    }
    return at;
  }

  /**
   * Moves to the last line that begins an object straight after another has ended. No string holds
   * a line break, and within a value a comma would part the two, so the text before needs no closer
   * look here.
   */
  private int skipLines(byte[] bytes, int filled) {
    int start = filled - 1;
    while (start > 2
        && !(bytes[start] == '{'
            && bytes[start - 1] == '\n'
            && bytes[start - (bytes[start - 2] == '\r' ? 3 : 2)] == '}')) {
      start--;
    }
    return start > 2 ? start : 0;
  }

  private Place after(byte mark, int at) {
    if (mark == '[' && place == Place.START) {
      return Place.ARRAY_START;
    } else if (mark == ',' && place == Place.AFTER_ELEMENT) {
      return Place.AFTER_COMMA;
    } else if (mark == ']' && (place == Place.AFTER_ELEMENT || place == Place.ARRAY_START)) {
      return Place.AFTER_ARRAY;
    }
    throw fault(
        file,
        passed + at,
        SqlState.BAD_COPY_FORMAT,
        switch (place) {
          case START -> "it is not a file of JSON objects, which would begin with { or [";
          case AFTER_ELEMENT -> "a comma or the array's end should come next";
          case AFTER_ARRAY -> "more follows the array's end";
          default -> "an object should come next";
        });
  }

  /** The position after an object, or -1. */
  private int objectEnd(byte[] bytes, int from, int filled) {
    int depth = 0;

    for (int at = from; at < filled; at++) {
      byte next = bytes[at];
      if (next == '"') {
        for (at++; at < filled && bytes[at] != '"'; at++) {
          at += bytes[at] == '\\' ? 1 : 0;
        }
      } else if (next == '{') {
        depth++;

      } else if (next == '}' && --depth == 0) {

        return at + 1;
      }
    }
    return -1;
  }
}
