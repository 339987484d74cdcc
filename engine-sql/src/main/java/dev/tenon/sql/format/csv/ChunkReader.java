package dev.tenon.sql.format.csv;

import dev.tenon.sql.format.file.TextInput;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * Cuts a file into chunks at true record ends. This is the one step that workers take in turn, so
 * it looks only for quotes: they alone decide whether a line break ends a record.
 */
final class ChunkReader {
  static final int MAX_RECORD_BYTES = 64 << 20;

  /** The JDK keeps a native buffer as large as a thread's largest read. */
  private static final int READ_BYTES = 256 << 10;

  private final TextInput input;
  private final CsvFormat format;
  private final int chunkBytes;
  private final LongConsumer memory;
  private final LongConsumer progress;
  private byte[] carried = {};
  private int sequence;
  private long fileBytesCounted;
  private boolean ended;

  /** Takes those who count the bytes of memory that it takes, and of the file that it has read. */
  ChunkReader(
      TextInput input,
      CsvFormat format,
      int chunkBytes,
      LongConsumer memory,
      LongConsumer progress) {
    this.input = input;
    this.format = format;
    this.chunkBytes = chunkBytes;
    this.memory = memory;
    this.progress = progress;
  }

  synchronized boolean hasEnded() {
    return ended;
  }

  /** Hands out no more chunks. */
  synchronized void stop() {
    ended = true;
  }

  /** Fills a chunk with the next records, unless there are none. */
  synchronized boolean next(Chunk chunk) {
    if (ended) {
      return false;
    }
    chunk.length = 0;
    reserve(chunk, carried.length);
    System.arraycopy(carried, 0, chunk.bytes, 0, carried.length);
    chunk.length = carried.length;
    int cut = 0;
    for (int wanted = Math.max(chunkBytes, chunk.length);
        cut == 0 && !ended;
        wanted = Math.min(2 * wanted, MAX_RECORD_BYTES + 2)) {
      fill(chunk, wanted);
      cut = ended ? chunk.length : lastRecordEnd(chunk.bytes, chunk.length);
      chunk.overlong = cut == 0 && chunk.length > MAX_RECORD_BYTES;
      ended |= chunk.overlong;
    }
    carried = Arrays.copyOfRange(chunk.bytes, ended ? chunk.length : cut, chunk.length);
    chunk.length = cut;
    chunk.sequence = sequence++;
    progress.accept(input.fileBytesRead() - fileBytesCounted);
    fileBytesCounted = input.fileBytesRead();
    return true;
  }

  private void reserve(Chunk chunk, int bytes) {
    if (chunk.bytes.length < bytes + Chunk.SLACK) {
      memory.accept(bytes + Chunk.SLACK - chunk.bytes.length);
      chunk.bytes = Arrays.copyOf(chunk.bytes, bytes + Chunk.SLACK);
    }
  }

  private void fill(Chunk chunk, int wanted) {
    while (chunk.length < wanted && !ended) {
      int step = Math.min(READ_BYTES, wanted - chunk.length);
      // A small file should not cost a whole chunk's memory.
      reserve(chunk, chunk.length == 0 ? step : wanted);
      int count = input.read(chunk.bytes, chunk.length, step);
      chunk.length += count;
      ended = count < step;
    }
  }

  /** The position after the last line break outside quotes, or 0 if there is none. */
  private int lastRecordEnd(byte[] bytes, int length) {
    // A final CR may be half of a CRLF.
    int limit = bytes[length - 1] == '\r' ? length - 1 : length;
    int nearEnd = lastRecordEnd(bytes, limit, limit - limit / 16);
    return nearEnd > 0 ? nearEnd : lastRecordEnd(bytes, limit, 0);
  }

  private int lastRecordEnd(byte[] bytes, int limit, int notBefore) {
    int end = 0;
    for (int from = 0; from < limit; ) {
      int quote = ByteSearch.find(bytes, from, limit, format.quote());
      for (int at = quote; at > Math.max(from, notBefore); at--) {
        if (ByteSearch.isLineBreak(bytes[at - 1])) {
          end = at;
          break;
        }
      }
      boolean opens = format.opensField(bytes, quote);
      from = 1 + (opens ? format.closingQuote(bytes, quote + 1, limit) : quote);
    }
    return end;
  }
}
