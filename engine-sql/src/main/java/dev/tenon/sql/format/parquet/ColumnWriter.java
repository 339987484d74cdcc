package dev.tenon.sql.format.parquet;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Interval;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Values;
import dev.tenon.core.vector.Vector;
import dev.tenon.sql.format.codec.Snappy;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Statistics;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** Makes one column chunk in memory. Text goes through a dictionary until that grows large. */
@SuppressWarnings("NullAway") // Thrift marks even its required fields as nullable.
final class ColumnWriter {
  private static final int PAGE_ROWS = 16 << 10;
  private static final int PAGE_BYTES = 256 << 10;
  private static final int MAX_DICTIONARY_BYTES = 64 << 10;

  /** Text gets statistics only if no value is longer, which keeps the footer small. */
  private static final int MAX_BOUND_BYTES = 128;

  private static final int MICROS_PER_MILLI = 1000;

  private final SchemaElement leaf;
  private final ByteArrayOutputStream pages = new ByteArrayOutputStream();
  private final PageBuffer present = new PageBuffer();
  private final PageBuffer values = new PageBuffer();
  private final PageBuffer entries = new PageBuffer();
  private final Map<ByteBuffer, Integer> dictionary = new HashMap<>();
  private final boolean isInteger;
  private boolean coding;

  /** The codes of the page's values, or its truth values. */
  private final PageBuffer codes = new PageBuffer();

  private int pageRows;
  private long rows;
  private long nulls;
  private long plainBytes;
  private long least = Long.MAX_VALUE;
  private long greatest = Long.MIN_VALUE;
  private byte @Nullable [] leastText;
  private byte[] greatestText = {};
  private boolean hasLongText;

  ColumnWriter(SchemaElement leaf) {
    this.leaf = leaf;
    this.isInteger = leaf.getType() == Type.INT32 || leaf.getType() == Type.INT64;
    this.coding = leaf.getType() == Type.BYTE_ARRAY;
  }

  long memoryBytes() {
    return (long) pages.size() + values.length() + codes.length() + present.length();
  }

  void add(Vector vector, int count) {
    for (int row = 0; row < count; row++) {
      present.putShort(vector.isNull(row) ? 0 : 1);
      pageRows++;
      if (vector.isNull(row)) {
        nulls++;
      } else {
        put(vector, row);
      }
      boolean outgrown = coding && entries.length() > MAX_DICTIONARY_BYTES;
      if (outgrown || pageRows == PAGE_ROWS || values.length() >= PAGE_BYTES) {
        endPage();
        coding &= !outgrown;
      }
    }
  }

  private void put(Vector vector, int row) {
    long value = vector.values()[row];
    if (isInteger) {
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
    switch (leaf.getType()) {
      case BOOLEAN -> codes.putShort((int) value);
      case INT32 -> values.putInt((int) value);
      case FLOAT -> values.putInt(Float.floatToRawIntBits((float) Double.longBitsToDouble(value)));
      case BYTE_ARRAY -> putText(vector.bytes(), value);
      case FIXED_LEN_BYTE_ARRAY -> putWide(vector, row);
      default -> values.putLong(value);
    }
  }

  private void widenBounds(byte[] bytes, long text) {
    int from = Text.offset(text);
    int to = from + Text.length(text);
    hasLongText |= to - from > MAX_BOUND_BYTES;
    if (hasLongText) {
      return;
    }
    if (leastText == null
        || Arrays.compareUnsigned(bytes, from, to, leastText, 0, leastText.length) < 0) {
      leastText = Text.copy(bytes, text);
    }
    if (Arrays.compareUnsigned(bytes, from, to, greatestText, 0, greatestText.length) > 0) {
      greatestText = Text.copy(bytes, text);
    }
  }

  private void putText(byte[] bytes, long text) {
    if (!coding) {
      widenBounds(bytes, text);
      values.putText(bytes, text);
      return;
    }
    Integer code = dictionary.get(ByteBuffer.wrap(bytes, Text.offset(text), Text.length(text)));
    if (code == null) {
      widenBounds(bytes, text);
      code = dictionary.size();
      dictionary.put(ByteBuffer.wrap(Text.copy(bytes, text)), code);
      entries.putText(bytes, text);
    }
    codes.putShort(code);
  }

  private void putWide(Vector vector, int row) {
    long low = vector.values()[row];
    switch (vector.type().kind()) {
      case INTERVAL -> putInterval(Values.interval(vector, row));
      case UUID -> putBigEndian(vector.excessAt(row) ^ Long.MIN_VALUE, low ^ Long.MIN_VALUE);
      default -> putBigEndian(vector.excessAt(row) + (low >> (Long.SIZE - 1)), low);
    }
  }

  private void putBigEndian(long high, long low) {
    values.putLong(Long.reverseBytes(high));
    values.putLong(Long.reverseBytes(low));
  }

  private void putInterval(Interval interval) {
    long millis = interval.micros() / MICROS_PER_MILLI;
    if (interval.months() < 0
        || interval.days() < 0
        || millis >>> Integer.SIZE != 0
        || interval.micros() % MICROS_PER_MILLI != 0) {
      throw new TenonException(
          SqlState.DATETIME_OUT_OF_RANGE,
          "Parquet cannot hold the interval "
              + interval
              + " of column "
              + leaf.getName()
              + ": its intervals are positive, in whole milliseconds. Cast the column to VARCHAR");
    }
    values.putInt(interval.months());
    values.putInt(interval.days());
    values.putInt((int) millis);
  }

  private void endPage() {
    PageBuffer page = new PageBuffer();
    page.putInt(0);
    page.putRuns(present, 1);
    Bytes.putInt(page.bytes(), 0, page.length() - Integer.BYTES);
    boolean coded = coding && codes.length() > 0;
    if (coded) {
      int width = Math.max(1, Runs.widthOf(dictionary.size() - 1));
      page.putByte(width);
      page.putRuns(codes, width);
    } else if (leaf.getType() == Type.BOOLEAN) {
      page.putPacked(codes, 1);
    } else {
      page.put(values.bytes(), 0, values.length());
    }
    write(
        new PageHeader()
            .setType(PageType.DATA_PAGE)
            .setData_page_header(
                new DataPageHeader(
                    pageRows,
                    coded ? Encoding.RLE_DICTIONARY : Encoding.PLAIN,
                    Encoding.RLE,
                    Encoding.RLE)),
        page,
        pages);
    rows += pageRows;
    pageRows = 0;
    List.of(present, values, codes).forEach(PageBuffer::clear);
  }

  private void write(PageHeader header, PageBuffer page, ByteArrayOutputStream target) {
    byte[] packed = Snappy.compress(page.bytes(), page.length());
    CRC32 sum = new CRC32();
    sum.update(packed);
    header
        .setUncompressed_page_size(page.length())
        .setCompressed_page_size(packed.length)
        .setCrc((int) sum.getValue());
    int before = target.size();
    try {
      Util.writePageHeader(header, target);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    plainBytes += target.size() - before + page.length();
    target.writeBytes(packed);
  }

  /** Gives the chunk's bytes, which go at a position of the file, and describes it. */
  ColumnChunk finish(long position, Consumer<byte[]> file) {
    if (pageRows > 0) {
      endPage();
    }
    ByteArrayOutputStream first = new ByteArrayOutputStream();
    if (!dictionary.isEmpty()) {
      write(
          new PageHeader()
              .setType(PageType.DICTIONARY_PAGE)
              .setDictionary_page_header(
                  new DictionaryPageHeader(dictionary.size(), Encoding.PLAIN)),
          entries,
          first);
    }
    file.accept(first.toByteArray());
    file.accept(pages.toByteArray());
    ColumnMetaData about =
        new ColumnMetaData(
                leaf.getType(),
                dictionary.isEmpty()
                    ? List.of(Encoding.PLAIN, Encoding.RLE)
                    : List.of(Encoding.PLAIN, Encoding.RLE, Encoding.RLE_DICTIONARY),
                List.of(leaf.getName()),
                CompressionCodec.SNAPPY,
                rows,
                plainBytes,
                (long) first.size() + pages.size(),
                position + first.size())
            .setStatistics(statistics());
    if (!dictionary.isEmpty()) {
      about.setDictionary_page_offset(position);
    }
    return new ColumnChunk().setFile_offset(0).setMeta_data(about);
  }

  private Statistics statistics() {
    Statistics known = new Statistics().setNull_count(nulls);
    if (leastText != null && !hasLongText) {
      return known.setMin_value(leastText).setMax_value(greatestText);
    }
    return least > greatest
        ? known
        : known.setMin_value(stored(least)).setMax_value(stored(greatest));
  }

  private byte[] stored(long value) {
    byte[] bytes = new byte[Long.BYTES];
    Bytes.putLong(bytes, 0, value);
    return leaf.getType() == Type.INT32 ? Arrays.copyOf(bytes, Integer.BYTES) : bytes;
  }
}
