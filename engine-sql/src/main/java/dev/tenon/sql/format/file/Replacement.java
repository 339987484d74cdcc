package dev.tenon.sql.format.file;

import com.google.common.base.Ascii;
import dev.tenon.storage.device.PartialFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A file's new content. It is written beside the file, and takes its place only when it is whole
 * and on the disk. A pipe or a device is written to directly. A name ending in .gz is compressed.
 */
public final class Replacement implements AutoCloseable {
  private static final int BUFFER_BYTES = 64 << 10;

  private final Path name;
  private final @Nullable PartialFile partial;
  private final FileChannel channel;
  private @Nullable OutputStream stream;

  public Replacement(Path name) {
    this.name = name;
    try {
      if (Files.isRegularFile(name)) {
        if (!Files.isWritable(name)) {
          throw new AccessDeniedException(name.toString());
        }
        partial = PartialFile.create(name.toRealPath(), name);
      } else {
        partial = Files.exists(name) ? null : PartialFile.create(name, null);
      }
      channel =
          partial == null ? FileChannel.open(name, StandardOpenOption.WRITE) : partial.channel();
    } catch (IOException cause) {
      throw FileErrors.cannot("write", name, cause);
    }
  }

  public Path name() {
    return name;
  }

  private OutputStream stream() throws IOException {
    if (stream == null) {
      OutputStream plain = Channels.newOutputStream(channel);
      stream =
          Ascii.toLowerCase(name.toString()).endsWith(".gz")
              ? new GZIPOutputStream(plain, BUFFER_BYTES)
              : plain;
    }
    return stream;
  }

  public synchronized void write(byte[] bytes) {
    try {
      // The JDK keeps a native buffer as large as a thread's largest write.
      for (int at = 0; at < bytes.length; at += BUFFER_BYTES) {
        stream().write(bytes, at, Math.min(BUFFER_BYTES, bytes.length - at));
      }
    } catch (IOException cause) {
      throw FileErrors.cannot("write", name, cause);
    }
  }

  public synchronized void commit() {
    try {
      if (stream() instanceof GZIPOutputStream gzip) {
        gzip.finish();
      }
      if (partial != null) {
        partial.publish(StandardCopyOption.ATOMIC_MOVE);
      }
      stream().close();
    } catch (IOException cause) {
      throw FileErrors.cannot("write", name, cause);
    }
  }

  @Override
  public synchronized void close() {
    try {
      if (partial == null) {
        channel.close();
      } else {
        partial.close();
      }
    } catch (IOException cause) {
      throw FileErrors.cannot("write", name, cause);
    }
  }
}
