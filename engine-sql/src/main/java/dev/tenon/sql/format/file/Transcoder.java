package dev.tenon.sql.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Arrays;

/**
 * Any encoding as UTF-8. What is malformed becomes a byte that UTF-8 forbids, so that it is refused
 * later, where its line is known.
 */
final class Transcoder extends BlockInput {
  private static final int BUFFER = 1 << 15;
  private static final byte MALFORMED = (byte) 0xFF;

  private final CharsetDecoder decoder;
  private final ByteBuffer input = ByteBuffer.allocate(BUFFER).flip();
  private final CharBuffer characters = CharBuffer.allocate(BUFFER);
  private ByteBuffer output = ByteBuffer.allocate(0);
  private boolean drained;

  Transcoder(InputStream source, Charset charset) {
    super(source);
    this.decoder = charset.newDecoder();
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    while (!output.hasRemaining()) {
      if (drained && !input.hasRemaining()) {
        return -1;
      }
      decodeMore();
    }
    int count = Math.min(length, output.remaining());
    output.get(target, offset, count);
    return count;
  }

  private void decodeMore() throws IOException {
    if (!drained && input.remaining() < BUFFER / 2) {
      input.compact();
      int wanted = input.remaining();
      int count = source.readNBytes(input.array(), input.position(), wanted);
      drained = count < wanted;
      input.position(input.position() + count).flip();
    }
    CoderResult result = decoder.decode(input, characters.clear(), drained);
    byte[] text = characters.flip().toString().getBytes(UTF_8);
    if (result.isUnmappable() && decoder.charset().name().equals("windows-1252")) {
      // Windows reads each of the five bytes that this code page omits as the character of that
      // number.
      text =
          com.google.common.primitives.Bytes.concat(
              text, Character.toString(input.get() & 0xFF).getBytes(UTF_8));
    } else if (result.isError()) {
      input.position(input.position() + result.length());
      text = Arrays.copyOf(text, text.length + 1);
      text[text.length - 1] = MALFORMED;
    }
    output = ByteBuffer.wrap(text);
  }
}
