package dev.tenon.sql.format.parquet;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Scratch;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import java.util.Arrays;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;

/**
 * The encodings of a page's values, but for a dictionary's. They give what a {@link Conversion}
 * takes.
 */
@SuppressWarnings("NullAway") // Thrift marks even its required fields as nullable.
final class Decoders {
  private static final int INT96_BYTES = 12;

  private Decoders() {}

  /** Resets a vector to the page's next values. */
  interface Decoder {
    void read(int count, Vector target);
  }

  static Decoder of(Encoding encoding, SchemaElement leaf, PageBytes input) {
    Type type = leaf.getType();
    boolean isBytes = type == Type.BYTE_ARRAY || type == Type.FIXED_LEN_BYTE_ARRAY;
    if (encoding == Encoding.PLAIN) {
      return type == Type.BOOLEAN
          ? plainBits(input)
          : type == Type.BYTE_ARRAY ? plainStrings(input) : plain(leaf, input);
    } else if (encoding == Encoding.RLE && type == Type.BOOLEAN) {
      return bitRuns(new Runs(input.part(input.integer()), 1));
    } else if (encoding == Encoding.DELTA_BINARY_PACKED
        && (type == Type.INT32 || type == Type.INT64)) {
      return deltas(new Deltas(input), type == Type.INT32);
    } else if (encoding == Encoding.DELTA_LENGTH_BYTE_ARRAY && type == Type.BYTE_ARRAY) {
      return stringsByLength(Deltas.before(input), input);
    } else if (encoding == Encoding.DELTA_BYTE_ARRAY && isBytes) {
      return new Suffixes(input, type == Type.BYTE_ARRAY ? -1 : leaf.getType_length());
    } else if (encoding == Encoding.BYTE_STREAM_SPLIT
        && type != Type.BOOLEAN
        && type != Type.BYTE_ARRAY) {
      return splitStreams(leaf, input);
    }
    throw TenonException.unsupported("the encoding " + encoding + " for " + type);
  }

  private static int width(SchemaElement leaf) {
    return switch (leaf.getType()) {
      case INT32, FLOAT -> Integer.BYTES;
      case INT64, DOUBLE -> Long.BYTES;
      case INT96 -> INT96_BYTES;
      default -> leaf.getType_length();
    };
  }

  private static Decoder plain(SchemaElement leaf, PageBytes input) {
    int width = width(leaf);
    boolean isBytes = leaf.getType() == Type.INT96 || leaf.getType() == Type.FIXED_LEN_BYTE_ARRAY;
    return (count, target) -> {
      byte[] bytes = input.bytes;
      int from = input.take((long) count * width);
      long[] values = target.reset(count);
      if (isBytes) {
        target.borrow(bytes);
        Arrays.setAll(values, row -> row < count ? Text.reference(from + row * width, width) : 0);
      } else if (width == Long.BYTES) {
        for (int row = 0; row < count; row++) {
          values[row] = Bytes.getLong(bytes, from + row * Long.BYTES);
        }
      } else {
        for (int row = 0; row < count; row++) {
          values[row] = Bytes.getInt(bytes, from + row * Integer.BYTES);
        }
      }
    };
  }

  private static Decoder plainBits(PageBytes input) {
    int[] word = {1};
    return (count, target) -> {
      long[] values = target.reset(count);
      for (int row = 0; row < count; row++) {
        // A set bit above those of the current byte marks their end.
        int bits = word[0] == 1 ? input.unsignedByte() | 1 << Byte.SIZE : word[0];
        values[row] = bits & 1;
        word[0] = bits >>> 1;
      }
    };
  }

  private static Decoder bitRuns(Runs runs) {
    return (count, target) -> {
      int[] bits = new int[count];
      runs.read(bits, count);
      long[] values = target.reset(count);
      for (int row = 0; row < count; row++) {
        values[row] = bits[row] & 1;
      }
    };
  }

  private static Decoder plainStrings(PageBytes input) {
    return (count, target) -> {
      long[] values = target.reset(count);
      target.borrow(input.bytes);
      for (int row = 0; row < count; row++) {
        int length = input.integer();
        values[row] = Text.reference(input.take(length), length);
      }
    };
  }

  private static Decoder deltas(Deltas numbers, boolean narrow) {
    return (count, target) -> {
      long[] values = target.reset(count);
      for (int row = 0; row < count; row++) {
        long value = numbers.next();
        values[row] = narrow ? (int) value : value;
      }
    };
  }

  private static Decoder stringsByLength(Deltas lengths, PageBytes input) {
    return (count, target) -> {
      long[] values = target.reset(count);
      target.borrow(input.bytes);
      for (int row = 0; row < count; row++) {
        int length = (int) lengths.next();
        values[row] = Text.reference(input.take(length), length);
      }
    };
  }

  /** The first bytes of all values come first, then all second bytes, and so on. */
  private static Decoder splitStreams(SchemaElement leaf, PageBytes input) {
    int width = width(leaf);
    int total = input.left() / width;
    PageBytes firsts = input.part(total);
    return (count, target) -> {
      int from = firsts.take(count);
      byte[] joined = new byte[count * width + Text.SLACK];
      for (int stream = 0; stream < width; stream++) {
        for (int row = 0; row < count; row++) {
          joined[row * width + stream] = input.bytes[from + stream * total + row];
        }
      }
      plain(leaf, new PageBytes(joined, 0, count * width)).read(count, target);
    };
  }

  /** Strings that each begin with part of the one before. */
  private static final class Suffixes implements Decoder {
    private final PageBytes input;
    private final Deltas prefixLengths;
    private final Deltas suffixLengths;

    /** Or -1, if strings may have any. */
    private final int fixedLength;

    private byte[] previous = Scratch.NO_BYTES;
    private int length;

    Suffixes(PageBytes input, int fixedLength) {
      this.input = input;
      this.prefixLengths = Deltas.before(input);
      this.suffixLengths = Deltas.before(input);
      this.fixedLength = fixedLength;
    }

    @Override
    public void read(int count, Vector target) {
      target.reset(count);
      long total = 0;
      for (int row = 0; row < count; row++) {
        int prefix = (int) prefixLengths.next();
        int suffix = (int) suffixLengths.next();
        int from = input.take(suffix);
        Damage.require(
            prefix >= 0 && prefix <= length && (fixedLength < 0 || prefix + suffix == fixedLength),
            "it is damaged; a string has an impossible length");
        length = prefix + suffix;
        total += length;
        Text.checkLength(total);
        previous = previous.length < length ? Arrays.copyOf(previous, 2 * length) : previous;
        System.arraycopy(input.bytes, from, previous, prefix, suffix);
        target.setText(row, previous, 0, length);
      }
    }
  }
}
