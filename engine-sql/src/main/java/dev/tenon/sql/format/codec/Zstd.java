package dev.tenon.sql.format.codec;

import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Scratch;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads Zstandard's frames (RFC 8878, section 3), without dictionaries. */
final class Zstd {
  private static final int MAGIC = 0xFD2FB528;
  private static final int SKIPPABLE_MAGIC = 0x184D2A50;
  private static final int MAX_BLOCK_BYTES = 128 << 10;

  // The kinds of a block, and of its literals.
  private static final int RAW = 0;
  private static final int REPEATED = 1;
  private static final int COMPRESSED = 2;

  private static final int[] LITERAL_BITS = {
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11,
    12, 13, 14, 15, 16
  };
  private static final int[] MATCH_BITS = {
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16
  };
  private static final int[] LITERAL_BASES = bases(0, LITERAL_BITS);
  private static final int[] MATCH_BASES = bases(3, MATCH_BITS);
  private static final int OFFSET_CODES = 31;

  private static final FseTable USUAL_LITERALS =
      usual(
          6, 4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1,
          1, 1, 1, -1, -1, -1, -1);
  private static final FseTable USUAL_MATCHES =
      usual(
          6, 1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
          1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1);
  private static final FseTable USUAL_OFFSETS =
      usual(
          5, 1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1,
          -1);

  private final byte[] input;
  private final byte[] output;
  private int at;
  private int done;
  private int frameStart;
  private byte[] literals = Scratch.NO_BYTES;
  private int[] recentOffsets = Scratch.NO_INTS;

  // A block may use the tables of the one before.
  private @Nullable HuffmanTable huffman;
  private @Nullable FseTable literalLengths;
  private @Nullable FseTable offsets;
  private @Nullable FseTable matchLengths;

  Zstd(byte[] input, byte[] output) {
    this.input = input;
    this.output = output;
  }

  private static int[] bases(int first, int[] bits) {
    int[] bases = new int[bits.length];
    Arrays.setAll(bases, code -> code == 0 ? first : bases[code - 1] + (1 << bits[code - 1]));
    return bases;
  }

  private static FseTable usual(int log, int... counts) {
    return new FseTable(log, counts, 0);
  }

  void expand(int from, int to, int start, int end) {
    at = from;
    done = start;
    while (at < to) {
      int magic = (int) take(Integer.BYTES);
      if ((magic & ~0xF) == SKIPPABLE_MAGIC) {
        long length = take(Integer.BYTES);
        Lz77.require(length <= to - at);
        at += (int) length;
      } else {
        Lz77.require(magic == MAGIC);
        frame(to, end);
      }
    }
    Lz77.require(at == to && done == end);
  }

  private long take(int bytes) {
    long value = Bytes.getLong(input, at) & Bytes.mask(bytes);
    at += bytes;
    return value;
  }

  private void frame(int to, int end) {
    int header = (int) take(1);
    boolean oneSegment = (header & 0x20) != 0;
    at += oneSegment ? 0 : 1;
    Lz77.require(take(1 << (header & 3) >>> 1) == 0);
    // The frame's size is not needed, since the caller has stated the whole.
    at += header >>> 6 == 0 && !oneSegment ? 0 : 1 << (header >>> 6);
    frameStart = done;
    recentOffsets = new int[] {1, 4, 8};
    for (boolean last = false; !last; ) {
      int block = (int) take(3);
      last = (block & 1) != 0;
      int kind = block >>> 1 & 3;
      int size = block >>> 3;
      Lz77.require((kind == REPEATED ? 1 : size) <= to - at && kind <= COMPRESSED);
      if (kind == COMPRESSED) {
        int blockEnd = at + size;
        sequences(readLiterals(), blockEnd, end);
        at = blockEnd;
      } else {
        Lz77.require(size <= end - done);
        copy(kind, output, done, size);
        done += size;
      }
    }
    if ((header & 4) != 0) {
      Lz77.require((int) take(Integer.BYTES) == (int) XxHash.of(output, frameStart, done));
    }
  }

  private void copy(int kind, byte[] target, int start, int length) {
    if (kind == RAW) {
      System.arraycopy(input, at, target, start, length);
      at += length;
    } else {
      Arrays.fill(target, start, start + length, input[at++]);
    }
  }

  /** Returns their count. */
  private int readLiterals() {
    int kind = input[at] & 3;
    int format = input[at] >>> 2 & 3;
    if (kind < COMPRESSED) {
      int count = (int) (format % 2 == 0 ? take(1) >>> 3 : take(format == 1 ? 2 : 3) >>> 4);
      copy(kind, roomForLiterals(count), 0, count);
      return count;
    }
    int headerBytes = Math.max(3, format + 2);
    int sizeBits = (headerBytes * Byte.SIZE - 4) / 2;
    long sizes = take(headerBytes) >>> 4;
    int count = (int) sizes & ((1 << sizeBits) - 1);
    int end = at + (int) (sizes >>> sizeBits);
    if (kind == COMPRESSED) {
      huffman = new HuffmanTable(input, at);
      at += huffman.describedBytes;
    }
    HuffmanTable codes = present(huffman);
    byte[] target = roomForLiterals(count);
    int streams = format == 0 ? 1 : 4;
    int each = (count + streams - 1) / streams;
    int from = at + (streams - 1) * Short.BYTES;
    for (int stream = 0; stream < streams; stream++) {
      int to = stream == streams - 1 ? end : from + (int) take(Short.BYTES);
      codes.decode(input, from, to, target, stream * each, Math.min(count, (stream + 1) * each));
      from = to;
    }
    at = end;
    return count;
  }

  private byte[] roomForLiterals(int count) {
    Lz77.require(count <= MAX_BLOCK_BYTES);
    literals = literals.length < count + Codec.SLACK ? new byte[count + Codec.SLACK] : literals;
    return literals;
  }

  private static <T> T present(@Nullable T table) {
    if (table == null) {
      throw new BadBlock();
    }
    return table;
  }

  private FseTable table(
      int mode, FseTable usual, @Nullable FseTable previous, int maxLog, int symbols) {
    if (mode == 0 || mode == 3) {
      return mode == 0 ? usual : present(previous);
    }
    FseTable table =
        mode == 1
            ? FseTable.of(input[at] & 0xFF, symbols)
            : FseTable.read(input, at, maxLog, symbols);
    at += table.describedBytes;
    return table;
  }

  private void sequences(int literalCount, int blockEnd, int end) {
    int count = (int) take(1);
    if (count >= 0x80) {
      count =
          count == 0xFF ? (int) take(2) + 0x7F00 : ((count - 0x80) << Byte.SIZE) + (int) take(1);
    }
    int used = count == 0 ? 0 : execute(count, literalCount, blockEnd, end);
    Lz77.require(literalCount - used <= end - done);
    System.arraycopy(literals, used, output, done, literalCount - used);
    done += literalCount - used;
  }

  /** Returns how many literals the sequences took. */
  private int execute(int count, int literalCount, int blockEnd, int end) {
    int modes = (int) take(1);
    FseTable literalCodes =
        table(modes >>> 6, USUAL_LITERALS, literalLengths, 9, LITERAL_BITS.length);
    FseTable offsetCodes = table(modes >>> 4 & 3, USUAL_OFFSETS, offsets, 8, OFFSET_CODES);
    FseTable matchCodes = table(modes >>> 2 & 3, USUAL_MATCHES, matchLengths, 9, MATCH_BITS.length);
    literalLengths = literalCodes;
    offsets = offsetCodes;
    matchLengths = matchCodes;
    BackwardBits bits = new BackwardBits(input, at, blockEnd);
    int literalState = literalCodes.first(bits);
    int offsetState = offsetCodes.first(bits);
    int matchState = matchCodes.first(bits);
    int used = 0;
    for (int left = count; left > 0; left--) {
      int offsetCode = offsetCodes.symbol(offsetState);
      int matchCode = matchCodes.symbol(matchState);
      int literalCode = literalCodes.symbol(literalState);
      int offset = (1 << offsetCode) + bits.read(offsetCode);
      int match = MATCH_BASES[matchCode] + bits.read(MATCH_BITS[matchCode]);
      int literal = LITERAL_BASES[literalCode] + bits.read(LITERAL_BITS[literalCode]);
      if (left > 1) {
        literalState = literalCodes.next(literalState, bits);
        matchState = matchCodes.next(matchState, bits);
        offsetState = offsetCodes.next(offsetState, bits);
      }
      int distance = distance(offset, literal);
      Lz77.require(literal <= literalCount - used && literal + match <= end - done);
      Lz77.literal(literals, used, output, done, literal);
      used += literal;
      done += literal;
      Lz77.require(distance > 0 && distance <= done - frameStart);
      Lz77.match(output, done, distance, match);
      done += match;
    }
    Lz77.require(bits.left() == 0);
    return used;
  }

  /** Offsets up to three name a recent distance, and a later one if no literal comes first. */
  private int distance(int offset, int literal) {
    int[] recent = recentOffsets;
    int choice = offset > 3 ? 3 : offset - (literal == 0 ? 0 : 1);
    if (choice == 0) {
      return recent[0];
    }
    int distance = offset > 3 ? offset - 3 : choice == 3 ? recent[0] - 1 : recent[choice];
    if (choice > 1) {
      recent[2] = recent[1];
    }
    recent[1] = recent[0];
    recent[0] = distance;
    return distance;
  }
}
