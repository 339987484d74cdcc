package dev.tenon.sql.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import dev.tenon.core.text.Utf8;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.util.Arrays;

/**
 * Text without a byte-order mark, as UTF-8. ASCII passes through, and the bytes from the first
 * other one decide, once, between UTF-8 and Windows-1252. What fits neither is left as it is, to be
 * refused where its line is known.
 */
final class UnmarkedInput extends BlockInput {
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final int WINDOW_BYTES = 64 << 10;

  /** Western text is valid UTF-8 by chance far less often than this. */
  private static final int STRAY_BYTES_A_VALID_CHARACTER = 4;

  /** Western words have an accent here and there. Other scripts have long runs of high bytes. */
  private static final int FOREIGN_RUN_BYTES = 3;

  private static final char REPLACEMENT = 0xFFFD;

  private final Runnable onWestern;
  private boolean decided;

  UnmarkedInput(InputStream source, Runnable onWestern) {
    super(source);
    this.onWestern = onWestern;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    int count = source.read(target, offset, length);
    if (decided || count <= 0 || Utf8.isAscii(target, offset, offset + count)) {
      return count;
    }
    int first = 0;
    while (target[offset + first] >= 0) {
      first++;
    }
    byte[] ahead =
        com.google.common.primitives.Bytes.concat(
            Arrays.copyOfRange(target, offset, offset + count), source.readNBytes(WINDOW_BYTES));
    source = new SequenceInputStream(new ByteArrayInputStream(ahead), source);
    if (isWestern(Arrays.copyOfRange(ahead, first, Math.min(ahead.length, first + WINDOW_BYTES)))) {
      source = new Transcoder(source, WESTERN);
      onWestern.run();
    }
    decided = true;
    return source.read(target, offset, length);
  }

  private static boolean isWestern(byte[] window) {
    String asUtf8 = new String(window, UTF_8);
    int stray = CharMatcher.is(REPLACEMENT).countIn(asUtf8);
    int valid = CharMatcher.ascii().negate().countIn(asUtf8) - stray;
    if (com.google.common.base.Utf8.isWellFormed(window)
        || stray <= STRAY_BYTES_A_VALID_CHARACTER * valid) {
      return false;
    }
    int high = 0;
    int inLongRuns = 0;
    int run = 0;
    for (byte value : window) {
      run = value < 0 ? run + 1 : 0;
      high += value < 0 ? 1 : 0;
      inLongRuns += run == FOREIGN_RUN_BYTES ? run : run > FOREIGN_RUN_BYTES ? 1 : 0;
    }
    return 2 * inLongRuns <= high;
  }
}
