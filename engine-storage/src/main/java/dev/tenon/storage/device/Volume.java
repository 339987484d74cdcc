package dev.tenon.storage.device;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.nio.ByteBuffer;
import java.util.List;

/** A growable range of bytes: a file, or memory. Many threads may use it at once. */
public interface Volume extends AutoCloseable {
  /** The bytes that remain in all of the buffers. */
  static long length(List<ByteBuffer> buffers) {
    long length = 0;
    for (ByteBuffer buffer : buffers) {
      length += buffer.remaining();
    }
    return length;
  }

  /** The error of a volume that something else has got hold of. */
  static TenonException takenOver(String name, String how) {
    return new TenonException(
        SqlState.OBJECT_IN_USE,
        "the database "
            + name
            + " can no longer be used: "
            + how
            + "; close every connection to it, and open it again");
  }

  /** What to call it in an error. */
  String name();

  /** Fills the buffers from consecutive bytes, leaving their positions as they were. */
  void read(long offset, List<ByteBuffer> buffers);

  /** Writes the buffers to consecutive bytes, leaving their positions as they were. */
  void write(long offset, List<ByteBuffer> buffers);

  /** Returns when everything written so far would survive a power cut. */
  void sync();

  long size();

  /** Drops the bytes from {@code size} on. */
  void truncate(long size);

  @Override
  void close();

  /** Throws unless the lock that keeps other processes out, if there is one, still holds. */
  default void confirmLock() {}

  /** Whether its bytes outlive the process. */
  default boolean isDurable() {
    return true;
  }
}
