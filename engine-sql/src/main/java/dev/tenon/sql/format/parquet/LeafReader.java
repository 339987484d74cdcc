package dev.tenon.sql.format.parquet;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Dictionary;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Vector;
import java.util.Arrays;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.jspecify.annotations.Nullable;

/**
 * Reads one leaf's entries in order, a piece of a page at a time. An entry is a repetition level, a
 * definition level and, if that is the leaf's own, a value.
 */
@SuppressWarnings("NullAway") // Thrift marks even its required fields as nullable.
final class LeafReader {
  private final PageReader pages;
  private final Field leaf;
  private final Conversion conversion;
  final int[] repetitions;
  final int[] definitions;

  private PageReader.@Nullable Chunk chunk;
  private long leftInChunk;
  private int leftInPage;
  private byte[] page = Scratch.NO_BYTES;
  private byte[] dictionaryPage = Scratch.NO_BYTES;
  private @Nullable Dictionary dictionary;
  private long dictionaryBytes;
  private @Nullable Runs repetitionRuns;
  private @Nullable Runs definitionRuns;
  private Decoders.@Nullable Decoder decoder;

  /** What the page's values will be read from, once there is one to read. */
  private @Nullable PageBytes values;

  private Encoding encoding = Encoding.PLAIN;
  private @Nullable Runs codeRuns;

  LeafReader(PageReader pages, Field leaf) {
    this.pages = pages;
    this.leaf = leaf;
    this.conversion = Conversion.of(leaf.element());
    this.repetitions = leaf.repetition() == 0 ? Scratch.NO_INTS : new int[Batch.CAPACITY];
    this.definitions = leaf.definition() == 0 ? Scratch.NO_INTS : new int[Batch.CAPACITY];
  }

  Vector newVector() {
    return new Vector(conversion.type());
  }

  void open(ColumnChunk next) {
    Damage.require(
        next.getMeta_data().getType() == leaf.element().getType(),
        "it is damaged; the column's types disagree");
    chunk = pages.new Chunk(next);
    leftInChunk = next.getMeta_data().getNum_values();
    leftInPage = 0;
    dictionary = null;
  }

  boolean hasMore() {
    return leftInPage > 0 || leftInChunk > 0;
  }

  /** How many entries can be read in one piece. It moves to the next page if it must. */
  int available() {
    while (leftInPage == 0) {
      nextPage(0);
    }
    return Math.min(leftInPage, Batch.CAPACITY);
  }

  /** Passes over some entries. Pages that they cover are not read. */
  void skip(long entries, Vector scratch) {
    for (long left = entries; left > 0; ) {
      if (leftInPage == 0) {
        left -= nextPage(left);
      } else if (leftInPage <= left) {
        left -= leftInPage;
        leftInPage = 0;
      } else {
        int count = (int) Math.min(left, Batch.CAPACITY);
        readValues(readLevels(count, false), scratch, false);
        left -= count;
      }
    }
  }

  /**
   * Opens the next page, unless it has at most so many entries. Returns how many it passed over.
   */
  private int nextPage(long unwanted) {
    Damage.require(
        leftInChunk > 0, "it is damaged; the column has fewer values than the file has rows");
    PageReader.Chunk current = requireNonNull(chunk);
    PageHeader header = current.next();
    DataPageHeader first = header.getData_page_header();
    DataPageHeaderV2 second = header.getData_page_header_v2();
    if (header.getType() == PageType.DICTIONARY_PAGE) {
      readDictionary(header.getDictionary_page_header(), current.load(header, dictionaryPage));
      return 0;
    } else if (header.getType() == PageType.INDEX_PAGE) {
      return 0;
    }
    int entries =
        second != null ? second.getNum_values() : first != null ? first.getNum_values() : -1;
    Damage.require(
        entries >= 0 && entries <= leftInChunk, "it is damaged; a page states an impossible count");
    leftInChunk -= entries;
    if (entries <= unwanted) {
      return entries;
    }
    PageBytes input = current.load(header, page);
    page = input.bytes;
    if (second != null) {
      repetitionRuns =
          new Runs(
              input.part(second.getRepetition_levels_byte_length()),
              Runs.widthOf(leaf.repetition()));
      definitionRuns =
          new Runs(
              input.part(second.getDefinition_levels_byte_length()),
              Runs.widthOf(leaf.definition()));
      encoding = second.getEncoding();
    } else {
      repetitionRuns =
          levels(input, first.getRepetition_level_encoding(), leaf.repetition(), entries);
      definitionRuns =
          levels(input, first.getDefinition_level_encoding(), leaf.definition(), entries);
      encoding = first.getEncoding();
    }
    values = input;
    decoder = null;
    codeRuns = null;
    leftInPage = entries;
    return 0;
  }

  private static @Nullable Runs levels(
      PageBytes input, Encoding encoding, int greatest, int count) {
    if (greatest == 0) {
      return null;
    }
    return switch (encoding) {
      case RLE -> new Runs(input.part(input.integer()), Runs.widthOf(greatest));
      case BIT_PACKED -> Runs.ofBitPacked(input, Runs.widthOf(greatest), count);
      default -> throw TenonException.unsupported("the encoding " + encoding + " for levels");
    };
  }

  private void readDictionary(@Nullable DictionaryPageHeader header, PageBytes input) {
    dictionaryPage = input.bytes;
    int count = header == null ? -1 : header.getNum_values();
    Damage.require(
        count >= 0 && count <= Math.max(2, input.left()),
        "it is damaged; a dictionary states an impossible count");
    long bytes = (conversion.type().mayBeWide() ? 2L : 1L) * count * Long.BYTES;
    pages.memory().growOrFail(Math.max(0, bytes - dictionaryBytes));
    dictionaryBytes = Math.max(bytes, dictionaryBytes);
    Vector entries = newVector();
    Decoders.of(Encoding.PLAIN, leaf.element(), input).read(count, entries);
    conversion.step().apply(entries, count);
    dictionary = new Dictionary(entries, count);
  }

  /**
   * Reads the levels of some {@link #available} entries, and returns how many have values. If all
   * have, {@link #definitions} is filled only when that is asked for.
   */
  int readLevels(int count, boolean alwaysFill) {
    leftInPage -= count;
    if (leaf.repetition() > 0) {
      requireNonNull(repetitionRuns).read(repetitions, count);
    }
    int full = leaf.definition();
    if (full == 0) {
      return count;
    }
    Runs runs = requireNonNull(definitionRuns);
    if (runs.skipIfAll(full, count)) {
      Arrays.fill(definitions, 0, alwaysFill ? count : 0, full);
      return count;
    }
    runs.read(definitions, count);
    int present = 0;
    for (int i = 0; i < count; i++) {
      present += definitions[i] == full ? 1 : 0;
    }
    return present;
  }

  /**
   * Resets a vector to the next values. With {@code coded}, text may keep its places in the
   * dictionary.
   */
  void readValues(int count, Vector target, boolean coded) {
    PageBytes input = requireNonNull(values);
    if (count == 0) {
      target.reset(0);
    } else if (encoding == Encoding.RLE_DICTIONARY || encoding == Encoding.PLAIN_DICTIONARY) {
      if (dictionary == null) {
        throw Damage.of("it is damaged; the column's dictionary is missing");
      }
      codeRuns = codeRuns == null ? new Runs(input, input.unsignedByte()) : codeRuns;
      int[] codes = target.writableCodes(count);
      codeRuns.read(codes, count);
      // The dictionary's array is exactly as long as its entries, so a wrong code is out of bounds.
      if (coded && conversion.type().isText()) {
        target.decode(dictionary, count);
      } else {
        target.gather(dictionary.values(), codes, count);
      }
    } else {
      decoder = decoder == null ? Decoders.of(encoding, leaf.element(), input) : decoder;
      decoder.read(count, target);
      conversion.step().apply(target, count);
    }
  }
}
