package dev.tenon.sql.format.parquet;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.vector.Scratch;
import dev.tenon.sql.format.codec.Codec;
import java.util.zip.CRC32;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;

/**
 * One worker's way through the pages of column chunks. All of its columns share one buffer for
 * reading.
 */
@SuppressWarnings("NullAway") // Thrift marks even its required fields as nullable.
final class PageReader {
  private static final int MAX_PAGE_BYTES = 1 << 30;
  private static final int HEADER_BUFFER_BYTES = 512;

  /** No codec here makes data smaller by more than this, so a larger claim is damage. */
  private static final long MAX_EXPANSION = 1 << 16;

  private final ParquetInput input;
  private final long fileBytes;
  private final Reservation memory;
  private byte[] stored = Scratch.NO_BYTES;

  PageReader(ParquetInput input, long fileBytes, Reservation memory) {
    this.input = input;
    this.fileBytes = fileBytes;
    this.memory = memory;
  }

  Reservation memory() {
    return memory;
  }

  /**
   * An array with room for so many bytes and a codec's slack. It is the old one if that will do.
   */
  byte[] fit(byte[] old, int length) {
    if (old.length >= length + Codec.SLACK) {
      return old;
    }
    // Pages of one column differ a little, and each should not need a new array.
    int room = length + length / 16 + Codec.SLACK;
    memory.growOrFail((long) room - old.length);
    return new byte[room];
  }

  /** The pages of one chunk. */
  final class Chunk {
    private final Codec codec;
    private final long end;
    private long position;
    private long contents;

    Chunk(ColumnChunk chunk) {
      if (chunk.isSetFile_path() && !chunk.getFile_path().isEmpty()) {
        throw TenonException.unsupported("a column that is stored in another file");
      }
      ColumnMetaData about = chunk.getMeta_data();
      long dictionary = about.getDictionary_page_offset();
      long data = about.getData_page_offset();
      position = dictionary > 0 && (dictionary < data || data == 0) ? dictionary : data;
      Damage.require(
          position >= 0 && position < fileBytes, "it is damaged; the column lies outside the file");
      // Some writers have stated too small a size, so only the file's end bounds a chunk.
      end = fileBytes;
      codec =
          switch (about.getCodec()) {
            case UNCOMPRESSED -> Codec.NONE;
            case SNAPPY -> Codec.SNAPPY;
            case GZIP -> Codec.GZIP;
            case ZSTD -> Codec.ZSTD;
            case LZ4_RAW -> Codec.LZ4;
            case LZ4 -> Codec.FRAMED_LZ4;
            default -> throw TenonException.unsupported("compression by " + about.getCodec());
          };
    }

    PageHeader next() {
      PageHeader header = new PageHeader();
      contents = input.parse(header, "a page's header", position, end, HEADER_BUFFER_BYTES);
      long packed = header.getCompressed_page_size();
      long plain = header.getUncompressed_page_size();
      Damage.require(
          packed >= 0 && packed <= end - contents && plain >= 0 && plain <= packed * MAX_EXPANSION,
          "it is damaged; a page states an impossible size");
      if (Math.max(packed, plain) > MAX_PAGE_BYTES) {
        throw new TenonException(SqlState.LIMIT_EXCEEDED, "a page may take at most 1 GB");
      }
      position = contents + packed;
      return header;
    }

    /** The contents of the page that {@link #next} gave last, in {@code old} if they fit. */
    PageBytes load(PageHeader header, byte[] old) {
      int packed = header.getCompressed_page_size();
      int plain = header.getUncompressed_page_size();
      stored = fit(stored, packed);
      input.read(contents, stored, 0, packed);
      if (header.isSetCrc()) {
        CRC32 sum = new CRC32();
        sum.update(stored, 0, packed);
        Damage.require(
            (int) sum.getValue() == header.getCrc(), "it is damaged; a page fails its checksum");
      }
      byte[] page = fit(old, plain);
      // In the second version, levels come first and are never compressed.
      DataPageHeaderV2 second = header.getData_page_header_v2();
      long levels =
          second == null
              ? 0
              : (long) second.getRepetition_levels_byte_length()
                  + second.getDefinition_levels_byte_length();
      Damage.require(
          levels >= 0 && levels <= Math.min(packed, plain),
          "it is damaged; a page is shorter than its levels");
      System.arraycopy(stored, 0, page, 0, (int) levels);
      if (plain > levels) {
        (second == null || second.isIs_compressed() ? codec : Codec.NONE)
            .expand(stored, (int) levels, packed, page, (int) levels, plain);
      }
      return new PageBytes(page, 0, plain);
    }
  }
}
