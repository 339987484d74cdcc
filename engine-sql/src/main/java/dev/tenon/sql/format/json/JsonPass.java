package dev.tenon.sql.format.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.text.Json;
import dev.tenon.operators.pipeline.Feedback;
import dev.tenon.sql.format.file.TextInput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** One pass over a file's objects, in which each worker takes the next chunk. */
final class JsonPass {
  private static final int MIN_CHUNK_BYTES = 64 << 10;
  private static final int MAX_CHUNK_BYTES = 1 << 20;

  /** All workers' chunks take this part of the budget. */
  private static final int BUDGET_PARTS = 16;

  private JsonPass() {}

  /** What one worker does with its objects. */
  interface Reader {
    default void begin(long chunkNumber) {}

    /** Reads the object that a parser has just begun, in some bytes. */
    void object(JsonParser parser, byte[] bytes) throws IOException;

    /** Is called after each object, and with {@code chunkEnded} after a chunk's last. */
    default void flush(boolean chunkEnded) {}
  }

  static void run(
      Path file,
      Worker first,
      int workers,
      StatementMemory memory,
      Feedback feedback,
      Function<Worker, Reader> readers) {
    long share = memory.budgetBytes() / BUDGET_PARTS;
    int count = (int) Math.max(1, Math.min(workers, share / MIN_CHUNK_BYTES));
    int chunkBytes = (int) Math.max(MIN_CHUNK_BYTES, Math.min(MAX_CHUNK_BYTES, share / count));
    long fileBytes = file.toFile().length();
    AtomicLong counted = new AtomicLong();
    feedback.expect(fileBytes);
    try (TextInput input = TextInput.ofUnicode(file);
        Reservation reservation = memory.reserve("an object of " + file)) {
      Splitter splitter = new Splitter(file, input, reservation, chunkBytes);
      // A small file keeps its order.
      first.parallel(
          fileBytes < chunkBytes ? 1 : count,
          worker -> {
            Reader reader = readers.apply(worker);
            for (Splitter.Chunk chunk = new Splitter.Chunk();
                splitter.next(chunk);
                worker.awaitTurn()) {
              reader.begin(chunk.number);
              parse(file, chunk, reader);
              long read = input.fileBytesRead();
              feedback.advance(Math.max(0, read - counted.getAndAccumulate(read, Math::max)));
            }
          });
    }
  }

  private static void parse(Path file, Splitter.Chunk chunk, Reader reader) {
    try (JsonParser parser = Json.parser(chunk.bytes, 0, chunk.length)) {
      while (true) {
        try {
          JsonToken first = parser.nextToken();
          if (first == null) {
            break;
          } else if (first != JsonToken.START_OBJECT) {
            throw new TenonException(SqlState.BAD_COPY_FORMAT, "an object should come next");
          }
          reader.object(parser, chunk.bytes);
        } catch (TenonException fault) {
          throw Splitter.fault(
              file,
              chunk.offset + parser.currentTokenLocation().getByteOffset(),
              fault.state(),
              String.valueOf(fault.getMessage()));
        } catch (JsonProcessingException fault) {
          throw Splitter.fault(
              file,
              chunk.offset + parser.currentLocation().getByteOffset() - 1,
              fault instanceof StreamConstraintsException
                  ? SqlState.LIMIT_EXCEEDED
                  : SqlState.BAD_COPY_FORMAT,
              fault instanceof StreamConstraintsException
                  ? "a value may be nested at most "
                      + Json.MAX_DEPTH
                      + " deep, and a number may have at most "
                      + Json.MAX_NUMBER_CHARACTERS
                      + " digits"
                  : "this is not valid JSON: "
                      + fault
                          .getOriginalMessage()
                          .replaceFirst("(?s)(: enable `| \\(for |\\n).*", ""));
        }
        reader.flush(false);
      }
      reader.flush(true);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }
}
