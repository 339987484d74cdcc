package dev.tenon.storage.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.vector.Bytes;
import dev.tenon.storage.device.Volume;
import dev.tenon.storage.page.PageFormat;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/**
 * The root of a database: which pages hold its catalog and its log. docs/file-format.md has the
 * bytes.
 *
 * <p>It is stored twice. A checkpoint writes and syncs one copy and then the other, so a torn write
 * leaves one whole, and later damage to one does not bring back an older state.
 */
public record FileHeader(
    int version,
    int pageBytes,
    long commit,
    int catalogPage,
    int catalogBytes,
    int logPage,
    int logPages) {
  public static final int FIRST_VERSION = 1;

  private static final int COPIES = 2;
  private static final long MAGIC = Bytes.getLong("TenonDB\0".getBytes(UTF_8), 0);
  private static final int NEWEST_VERSION = 2;
  private static final int COPY_BYTES = 4096;
  private static final int CHECKED_BYTES = 40;

  /** The first page that the copies leave free. */
  public static int firstFreePage(int pageBytes) {
    return Math.max(1, COPIES * COPY_BYTES / pageBytes);
  }

  /** Whether a volume is empty, or as a crash left it before its first header arrived. */
  public static boolean isAbsent(Volume volume) {
    return volume.size() == 0
        || (volume.size() == COPY_BYTES && copy(volume, 0).equals(ByteBuffer.allocate(COPY_BYTES)));
  }

  /** Reads the newer of the intact copies. */
  public static FileHeader read(Volume volume) {
    FileHeader newest = null;
    boolean recognised = false;
    int version = FIRST_VERSION;
    for (int copy = 0; copy < COPIES; copy++) {
      ByteBuffer bytes = copy(volume, copy);
      if (bytes.getLong() != MAGIC) {
        continue;
      }
      recognised = true;
      int stated = bytes.getInt();
      version = Math.max(version, stated);
      if (isIntact(bytes)) {
        checkVersion(volume, stated);
        FileHeader header =
            new FileHeader(
                stated,
                bytes.getInt(),
                bytes.getLong(),
                bytes.getInt(),
                bytes.getInt(),
                bytes.getInt(),
                bytes.getInt());
        newest = newest == null || header.commit > newest.commit ? header : newest;
      }
    }
    if (newest == null) {
      // A later version may check its header in another way.
      checkVersion(volume, version);
      throw recognised
          ? new TenonException(
              SqlState.DATA_CORRUPTED, "the header (page 0) of " + volume.name() + " is damaged")
          : new TenonException(SqlState.CANNOT_CONNECT, volume.name() + " is not a Tenon database");
    }
    return newest;
  }

  private static ByteBuffer copy(Volume volume, int copy) {
    ByteBuffer bytes = ByteBuffer.allocate(COPY_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    long offset = (long) copy * COPY_BYTES;
    int present = (int) Math.max(0, Math.min(COPY_BYTES, volume.size() - offset));
    volume.read(offset, List.of(ByteBuffer.wrap(bytes.array(), 0, present)));
    return bytes;
  }

  private static boolean isIntact(ByteBuffer copy) {
    return copy.getInt(CHECKED_BYTES)
        == PageFormat.checksum(
            copy.array(), copy.arrayOffset(), copy.arrayOffset() + CHECKED_BYTES);
  }

  private static void checkVersion(Volume volume, int version) {
    if (version < FIRST_VERSION || version > NEWEST_VERSION) {
      throw new TenonException(
          SqlState.CANNOT_CONNECT,
          volume.name()
              + " has format version "
              + version
              + ", and this Tenon reads up to version "
              + NEWEST_VERSION
              + "; use a newer Tenon");
    }
  }

  private ByteBuffer encode(int length) {
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    bytes
        .putLong(MAGIC)
        .putInt(version)
        .putInt(pageBytes)
        .putLong(commit)
        .putInt(catalogPage)
        .putInt(catalogBytes)
        .putInt(logPage)
        .putInt(logPages);
    return bytes.putInt(PageFormat.checksum(bytes.array(), 0, CHECKED_BYTES)).clear();
  }

  /** Makes both copies say this, one synced write at a time. */
  public void write(Volume volume) {
    ByteBuffer bytes = encode(COPY_BYTES);
    for (int copy = 0; copy < COPIES; copy++) {
      if (!copy(volume, copy).equals(bytes)) {
        volume.write((long) copy * COPY_BYTES, List.of(bytes));
        volume.sync();
      }
    }
  }

  /**
   * Whether the volume holds some other intact header, as it does after another writer's commit.
   */
  public boolean isReplacedIn(Volume volume) {
    ByteBuffer start =
        ByteBuffer.allocate(CHECKED_BYTES + Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    volume.read(0, List.of(start));
    return isIntact(start) && !start.equals(encode(start.capacity()));
  }

  /** Refuses a copy that is damaged. One that a crash left a commit behind is not. */
  public void check(Volume volume) {
    for (int copy = 0; copy < COPIES; copy++) {
      if (commit > 0 && !isIntact(copy(volume, copy))) {
        throw new TenonException(
            SqlState.DATA_CORRUPTED,
            "copy "
                + (copy + 1)
                + " of the header (page 0) of "
                + volume.name()
                + " is damaged; opening the database for writing mends it");
      }
    }
  }
}
