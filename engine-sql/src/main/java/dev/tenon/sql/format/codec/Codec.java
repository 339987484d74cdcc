package dev.tenon.sql.format.codec;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;

/** A way to compress a block of bytes. */
public enum Codec {
  NONE,
  SNAPPY,
  GZIP,
  ZSTD,
  LZ4,
  /** LZ4 blocks that each follow their two sizes, as Hadoop writes them; or else one bare block. */
  FRAMED_LZ4;

  /** The bytes that both arrays need after their contents, so that copies can go by words. */
  public static final int SLACK = 3 * Long.BYTES;

  /**
   * Expands the input's bytes from {@code from} to {@code to}, which must fill the output's from
   * {@code start} to {@code end} exactly.
   *
   * @throws BadBlock if they do not
   */
  public void expand(byte[] input, int from, int to, byte[] output, int start, int end) {
    try {
      switch (this) {
        case NONE -> {
          Lz77.require(to - from == end - start);
          System.arraycopy(input, from, output, start, to - from);
        }
        case SNAPPY -> Snappy.expand(input, from, to, output, start, end);
        case GZIP -> gunzip(new ByteArrayInputStream(input, from, to - from), output, start, end);
        case ZSTD -> new Zstd(input, output).expand(from, to, start, end);
        case LZ4 -> Lz4.expand(input, from, to, output, start, end);
        case FRAMED_LZ4 -> Lz4.expandFramed(input, from, to, output, start, end);
      }
    } catch (IndexOutOfBoundsException | IOException damaged) {
      throw (BadBlock) new BadBlock().initCause(damaged);
    }
  }

  private static void gunzip(InputStream input, byte[] output, int start, int end)
      throws IOException {
    try (InputStream plain = new GZIPInputStream(input, 1 << 15)) {
      Lz77.require(plain.readNBytes(output, start, end - start) == end - start && plain.read() < 0);
    }
  }
}
