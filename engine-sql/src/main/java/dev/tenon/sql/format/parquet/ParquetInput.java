package dev.tenon.sql.format.parquet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Bytes;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import org.apache.parquet.format.FileMetaData;
import shaded.parquet.org.apache.thrift.TBase;
import shaded.parquet.org.apache.thrift.TException;
import shaded.parquet.org.apache.thrift.protocol.TCompactProtocol;
import shaded.parquet.org.apache.thrift.transport.TIOStreamTransport;

/** One worker's handle on a file: its bytes, and the Thrift structures among them. */
final class ParquetInput implements AutoCloseable {
  static final String MAGIC = "PAR1";
  private static final String ENCRYPTED_MAGIC = "PARE";
  private static final int MAX_FOOTER_BYTES = 64 << 20;
  private static final int TRAILER_BYTES = 2 * Integer.BYTES;

  /** The JDK makes a native copy of each read, so large ones go in pieces. */
  private static final int MAX_READ_BYTES = 64 << 10;

  private final RandomAccessFile file;

  ParquetInput(Path path) {
    try {
      file = new RandomAccessFile(path.toFile(), "r");
    } catch (IOException cause) {
      throw failed(cause);
    }
  }

  private static TenonException failed(IOException cause) {
    return new TenonException(SqlState.IO_ERROR, String.valueOf(cause.getMessage()), cause);
  }

  void read(long position, byte[] target, int offset, int length) {
    try {
      file.seek(position);
      for (int done = 0; done < length; done += MAX_READ_BYTES) {
        file.readFully(target, offset + done, Math.min(MAX_READ_BYTES, length - done));
      }
    } catch (IOException cause) {
      throw failed(cause);
    }
  }

  private String magic(long position) {
    byte[] bytes = new byte[MAGIC.length()];
    read(position, bytes, 0, bytes.length);
    return new String(bytes, ISO_8859_1);
  }

  /** Takes the file's size, and the most memory that its footer may take. */
  FileMetaData footer(long fileBytes, long memoryBytes) {
    String first = fileBytes < MAGIC.length() ? "" : magic(0);
    if (first.equals(ENCRYPTED_MAGIC)) {
      throw TenonException.unsupported("an encrypted Parquet file");
    }
    Damage.require(
        first.equals(MAGIC), "it is not a Parquet file, which would begin with " + MAGIC);
    Damage.require(
        fileBytes >= MAGIC.length() + TRAILER_BYTES
            && magic(fileBytes - MAGIC.length()).equals(MAGIC),
        "it is cut short, or is still being written; its footer is missing");
    long end = fileBytes - TRAILER_BYTES;
    byte[] size = new byte[Integer.BYTES];
    read(end, size, 0, size.length);
    long length = Integer.toUnsignedLong(Bytes.getInt(size, 0));
    Damage.require(
        length <= end - MAGIC.length(), "it is damaged; its footer would be longer than the file");
    if (length > Math.min(MAX_FOOTER_BYTES, memoryBytes)) {
      throw new TenonException(
          SqlState.LIMIT_EXCEEDED,
          "its footer has "
              + length
              + " bytes, and may take at most 64 MB and a quarter of memory_limit");
    }
    FileMetaData footer = new FileMetaData();
    parse(footer, "its footer", end - length, end, MAX_READ_BYTES);
    if (footer.isSetEncryption_algorithm()) {
      throw TenonException.unsupported("an encrypted Parquet file");
    }
    return footer;
  }

  /**
   * Fills a structure from the bytes between two positions, and returns the position after it. No
   * list or string in it may claim to be longer than those bytes.
   */
  long parse(TBase<?, ?> structure, String name, long from, long to, int bufferBytes) {
    Stretch stretch = new Stretch(from, to);
    try (InputStream buffered = new BufferedInputStream(stretch, bufferBytes)) {
      structure.read(new TCompactProtocol(new TIOStreamTransport(buffered), to - from, to - from));
      return stretch.position - buffered.available();
    } catch (TException | IOException | RuntimeException | StackOverflowError damaged) {
      throw new TenonException(SqlState.BAD_COPY_FORMAT, name + " is damaged", damaged);
    }
  }

  /**
   * The bytes between two positions. It says that none is available, so a buffer counts only its
   * own.
   */
  private final class Stretch extends InputStream {
    private final long end;
    private long position;

    Stretch(long from, long end) {
      this.position = from;
      this.end = end;
    }

    @Override
    public int read() {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] target, int offset, int length) {
      int count = (int) Math.min(length, end - position);
      ParquetInput.this.read(position, target, offset, count);
      position += count;
      return count == 0 && length > 0 ? -1 : count;
    }
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException cause) {
      throw failed(cause);
    }
  }
}
