package dev.tenon.sql.format.file;

import java.io.IOException;
import java.io.InputStream;

/** A stream over another, which is read in blocks. */
abstract class BlockInput extends InputStream {
  InputStream source;

  BlockInput(InputStream source) {
    this.source = source;
  }

  @Override
  public abstract int read(byte[] target, int offset, int length) throws IOException;

  @Override
  public final int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public final void close() throws IOException {
    source.close();
  }
}
