package dev.tenon.storage.file;

import com.google.common.math.IntMath;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Bytes;
import dev.tenon.storage.page.PageFormat;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The small commits since a checkpoint, one after another in a stretch of the file. A record starts
 * a sector of its own, so writing one never touches an earlier one. docs/file-format.md has the
 * bytes.
 *
 * <p>A drive writes a sector whole or not at all. So a crash leaves sectors that are blank, stale
 * or new, and one that fails its own checksum is damage, never a commit that did not finish.
 */
public final class RedoLog {
  private static final int SECTOR_BYTES = 512;
  private static final int LENGTH = 4;
  private static final int RECORD_CHECKSUM = 8;
  private static final int CHECKPOINT = 12;
  private static final int COMMIT = 20;
  private static final int SYNCED = 28;
  private static final int PAYLOAD = 36;
  private static final int PAYLOAD_BYTES = SECTOR_BYTES - PAYLOAD;
  private static final byte[] BLANK = new byte[SECTOR_BYTES];

  private final PageFile file;
  private final FileHeader header;
  private final int lengthBytes;
  private int endBytes;
  private long commit;

  /** The first sector of the last record that was appended, and where it is in the log. */
  private byte @Nullable [] lastSector;

  private int lastSectorAt;

  /** The empty log that follows a header. It has no room if the header gives it no pages. */
  public RedoLog(PageFile file, FileHeader header) {
    this.file = file;
    this.header = header;
    this.lengthBytes = header.logPages() * header.pageBytes();
    this.commit = header.commit();
  }

  /**
   * Blanks pages that are to become a log. Later writes then change nothing but their own bytes.
   */
  public static void prepare(PageFile file, int first, int count) {
    ByteBuffer blank = ByteBuffer.allocate(file.pageBytes());
    file.volume().write(file.offset(first), Collections.nCopies(count, blank));
  }

  /** The number of the last commit. */
  public long commit() {
    return commit;
  }

  public boolean hasRoom(long recordBytes) {
    return recordBytes < lengthBytes
        && (long) sectors((int) recordBytes) * SECTOR_BYTES <= lengthBytes - endBytes;
  }

  /**
   * Writes a record, without a sync. After a failure the log takes no more.
   *
   * @param synced the last commit that is known to be durable
   */
  public void append(byte[] record, long synced) {
    byte[] bytes = new byte[sectors(record.length) * SECTOR_BYTES];
    int checksum = PageFormat.checksum(record, 0, record.length);
    for (int at = 0, done = 0; at < bytes.length; at += SECTOR_BYTES, done += PAYLOAD_BYTES) {
      Bytes.putInt(bytes, at + LENGTH, record.length);
      Bytes.putInt(bytes, at + RECORD_CHECKSUM, checksum);
      Bytes.putLong(bytes, at + CHECKPOINT, header.commit());
      Bytes.putLong(bytes, at + COMMIT, commit + 1);
      Bytes.putLong(bytes, at + SYNCED, synced);
      System.arraycopy(
          record, done, bytes, at + PAYLOAD, Math.min(PAYLOAD_BYTES, record.length - done));
      Bytes.putInt(bytes, at, checksum(bytes, at));
    }
    try {
      write(bytes);
    } catch (TenonException failure) {
      retract(failure);
      throw failure;
    }
    lastSector = Arrays.copyOf(bytes, SECTOR_BYTES);
    lastSectorAt = endBytes;
    endBytes += bytes.length;
    commit++;
  }

  /** Whether the last record is gone from the file, as when an older copy is written over it. */
  public boolean isOverwritten() {
    if (lastSector == null) {
      return false;
    }
    byte[] found = new byte[SECTOR_BYTES];
    file.volume()
        .read(file.offset(header.logPage()) + lastSectorAt, List.of(ByteBuffer.wrap(found)));
    return !Arrays.equals(found, lastSector);
  }

  /** All of a write that reported failure may have arrived, and must not be taken for a commit. */
  private void retract(TenonException failure) {
    try {
      write(BLANK);
    } catch (TenonException again) {
      failure.addSuppressed(again);
    }
    endBytes = lengthBytes;
  }

  private void write(byte[] bytes) {
    file.volume().write(file.offset(header.logPage()) + endBytes, List.of(ByteBuffer.wrap(bytes)));
  }

  /**
   * Hands over the commits that a crash left. The log then takes no more, since what lies past its
   * end could be mistaken for their successors.
   */
  public void replay(Consumer<byte[]> records) {
    byte[] log = new byte[lengthBytes];
    for (int page = 0; page < header.logPages(); page++) {
      file.requirePresent("the log", header.logPage() + page);
    }
    file.volume().read(file.offset(header.logPage()), List.of(ByteBuffer.wrap(log)));
    for (byte[] record; (record = read(log)) != null; commit++) {
      records.accept(record);
      endBytes += sectors(record.length) * SECTOR_BYTES;
    }
    for (int at = endBytes; at < lengthBytes; at += SECTOR_BYTES) {
      if (isIntact(log, at)
          && Bytes.getLong(log, at + CHECKPOINT) == header.commit()
          && Bytes.getLong(log, at + SYNCED) > commit) {
        throw damaged(endBytes);
      }
    }
    endBytes = lengthBytes;
  }

  /** The next record, or null if it was never finished. */
  private byte @Nullable [] read(byte[] log) {
    if (!continues(log, endBytes)) {
      return null;
    }
    byte[] record = new byte[Bytes.getInt(log, endBytes + LENGTH)];
    for (int at = endBytes, done = 0;
        done < record.length;
        at += SECTOR_BYTES, done += PAYLOAD_BYTES) {
      if (!continues(log, at)) {
        return null;
      }
      System.arraycopy(
          log, at + PAYLOAD, record, done, Math.min(PAYLOAD_BYTES, record.length - done));
    }
    if (PageFormat.checksum(record, 0, record.length)
        != Bytes.getInt(log, endBytes + RECORD_CHECKSUM)) {
      throw damaged(endBytes);
    }
    return record;
  }

  private boolean continues(byte[] log, int at) {
    if (at == lengthBytes || Arrays.equals(log, at, at + SECTOR_BYTES, BLANK, 0, SECTOR_BYTES)) {
      return false;
    } else if (!isIntact(log, at)) {
      throw damaged(at);
    }
    return Bytes.getLong(log, at + CHECKPOINT) == header.commit()
        && Bytes.getLong(log, at + COMMIT) == commit + 1;
  }

  private TenonException damaged(int at) {
    return file.damaged("the log", header.logPage() + at / header.pageBytes());
  }

  private static boolean isIntact(byte[] log, int at) {
    return Bytes.getInt(log, at) == checksum(log, at);
  }

  private static int checksum(byte[] log, int at) {
    return PageFormat.checksum(log, at + LENGTH, at + SECTOR_BYTES);
  }

  private static int sectors(int recordBytes) {
    return Math.max(1, IntMath.divide(recordBytes, PAYLOAD_BYTES, RoundingMode.CEILING));
  }
}
