package dev.tenon.sql.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.CountingInputStream;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** One reading of a file, uncompressed and as UTF-8 without a byte-order mark. */
public final class TextInput implements AutoCloseable {
  private static final int SIGNATURE_BYTES = 64;
  private static final int GZIP_BUFFER_BYTES = 64 << 10;
  private static final byte[] UTF_8_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

  private final Path path;
  private final CountingInputStream file;
  private InputStream text;
  private volatile boolean western;

  /** Takes the encoding that the user gave, if any. */
  public TextInput(Path path, @Nullable Charset given) {
    this(path, given, true);
  }

  /** Text that is UTF-8 unless its first bytes show UTF-16 or UTF-32. */
  public static TextInput ofUnicode(Path path) {
    return new TextInput(path, null, false);
  }

  private TextInput(Path path, @Nullable Charset given, boolean mayBeWestern) {
    this.path = path;
    try {
      file = new CountingInputStream(Files.newInputStream(path));
    } catch (IOException cause) {
      throw FileErrors.cannot("read", path, cause);
    }
    text = file;
    try {
      decode(given, mayBeWestern);
    } catch (IOException cause) {
      close();
      throw FileErrors.cannot("read", path, cause);
    }
  }

  private void decode(@Nullable Charset given, boolean mayBeWestern) throws IOException {
    String start = peek();
    if (start.startsWith("\u001f\u008b")) {
      text = new GZIPInputStream(new NeverExhausted(text), GZIP_BUFFER_BYTES);
      start = peek();
    }
    if (start.startsWith("PK\3\4") || start.startsWith("\u00d0\u00cf\u0011\u00e0")) {
      throw new IOException("it is a workbook or a zip archive; save or unpack it as CSV");
    } else if (start.startsWith("PAR1\u0015")) {
      throw new IOException("it is a Parquet file; use read_parquet, or FORMAT parquet");
    }
    Charset charset = given == null ? marked(start) : given;
    if (charset == null) {
      text = mayBeWestern ? new UnmarkedInput(text, () -> western = true) : text;
    } else if (!charset.equals(UTF_8)) {
      text = new Transcoder(text, charset);
    }
    byte[] mark = text.readNBytes(UTF_8_MARK.length);
    if (!Arrays.equals(mark, UTF_8_MARK)) {
      unread(mark);
    }
  }

  /** Java's gzip stops between the members of a file unless it is told that more may come. */
  private static final class NeverExhausted extends FilterInputStream {
    NeverExhausted(InputStream source) {
      super(source);
    }

    @Override
    public int available() {
      return 1;
    }
  }

  /** The next bytes, each as a character. */
  private String peek() throws IOException {
    byte[] start = text.readNBytes(SIGNATURE_BYTES);
    unread(start);
    return new String(start, StandardCharsets.ISO_8859_1);
  }

  /** The encoding that a byte-order mark shows, or that the zero bytes of UTF-16 do. */
  private static @Nullable Charset marked(String start) {
    if (start.startsWith("\u00ef\u00bb\u00bf")) {
      return UTF_8;
    } else if (start.startsWith("\u00ff\u00fe\0\0") || start.startsWith("\0\0\u00fe\u00ff")) {
      return Charset.forName("UTF-32");
    } else if (start.startsWith("\u00ff\u00fe") || start.startsWith("\u00fe\u00ff")) {
      return StandardCharsets.UTF_16;
    }
    int[] zeros = new int[2];
    for (int at = 0; at < start.length(); at++) {
      zeros[at % 2] += start.charAt(at) == 0 ? 1 : 0;
    }
    if (4 * Math.abs(zeros[0] - zeros[1]) <= start.length()) {
      return null;
    }
    return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
  }

  /** Has some bytes read again, before the rest. */
  public void unread(byte[] bytes) {
    text = new SequenceInputStream(new ByteArrayInputStream(bytes), text);
  }

  /** Reads so many bytes, or fewer at the end. */
  public int read(byte[] target, int offset, int length) {
    try {
      return text.readNBytes(target, offset, length);
    } catch (IOException cause) {
      throw FileErrors.cannot("read", path, cause);
    }
  }

  public byte[] read(int length) {
    byte[] bytes = new byte[length];
    return Arrays.copyOf(bytes, read(bytes, 0, length));
  }

  /** How much of the file itself has been read. */
  public long fileBytesRead() {
    return file.getCount();
  }

  /** Whether the text so far has been taken for Windows-1252. */
  public boolean isGuessedWestern() {
    return western;
  }

  @Override
  public void close() {
    try {
      text.close();
    } catch (IOException cause) {
      throw FileErrors.cannot("read", path, cause);
    }
  }

  public static BasicFileAttributes attributes(Path path) {
    try {
      return Files.readAttributes(path, BasicFileAttributes.class);
    } catch (IOException cause) {
      throw FileErrors.cannot("read", path, cause);
    }
  }
}
