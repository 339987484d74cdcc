package dev.tenon.storage.file;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.base.Suppliers;
import com.google.common.collect.Lists;
import com.google.common.math.IntMath;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.device.Device;
import dev.tenon.storage.device.IoCounters;
import dev.tenon.storage.device.Transfer;
import dev.tenon.storage.device.Volume;
import dev.tenon.storage.page.Overflow;
import dev.tenon.storage.page.PageFormat;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A volume as pages. Pages are sealed as they are written, and checked as they are read. */
public final class PageFile {
  /** How many pages of a long string or catalog move in one request. */
  private static final int BLOB_RUN_PAGES = 16;

  private final Volume volume;
  private final int pageBytes;
  private final long openedBytes;
  private final PageCache cache = new PageCache();
  private final Supplier<Cache<List<Integer>, PageList>> pageLists =
      Suppliers.memoize(() -> Caffeine.newBuilder().executor(Runnable::run).weakKeys().build());

  public PageFile(Volume volume, int pageBytes, MemoryBudget budget) {
    this.volume = volume;
    this.pageBytes = pageBytes;
    this.openedBytes = volume.size();
    budget.attachCache(cache::resize);
  }

  public int pageBytes() {
    return pageBytes;
  }

  /** Whether so many pages would stay in the cache, so that reading them through it is of use. */
  public boolean fitsCache(long pages) {
    return pages * pageBytes <= cache.capacityBytes() * 3 / 4;
  }

  PageCache cache() {
    return cache;
  }

  public Volume volume() {
    return volume;
  }

  public long offset(int page) {
    return (long) page * pageBytes;
  }

  /** Starts to read consecutive pages. The caller awaits them, then calls {@link #verify}. */
  Transfer startRead(Worker worker, PageAccess access, int first, List<byte[]> pages) {
    for (int i = 0; i < pages.size(); i++) {
      access.io().addPageRead(pageBytes, access.io().visit(first + i));
    }
    try {
      return access
          .device()
          .read(
              worker, access.io(), volume, offset(first), Lists.transform(pages, ByteBuffer::wrap));
    } catch (TenonException failure) {
      for (int i = 0; i < pages.size(); i++) {
        requirePresent(access.owner(), first + i);
      }
      throw failure;
    }
  }

  /** Reads one page, through the cache if {@code cached}. */
  public byte[] read(Worker worker, PageAccess access, int number, boolean cached) {
    byte[] page = cached ? cache.get(number) : null;
    if (page == null) {
      page = new byte[pageBytes];
      startRead(worker, access, number, List.of(page)).await(worker);
      verify(access.owner(), number, page);
      if (cached) {
        cache.put(number, page);
      }
    }
    return page;
  }

  /** A page, if the cache has it. */
  public byte @Nullable [] cached(int number) {
    return cache.get(number);
  }

  /** What the cache has under a page's number and a number of the caller's. */
  public @Nullable Derived derived(int number, int part) {
    return cache.get(number, part);
  }

  /** Keeps something until the page is freed, which the caller's snapshot must prevent for now. */
  public void keepDerived(int number, int part, Derived made) {
    cache.put(number, part, made);
  }

  /** Checks a page as the file holds it, whatever the cache does. */
  public void check(String owner, int number) {
    readUntimed(owner, number);
  }

  /** The list of all of a table's pages, which is kept for as long as its directory is in use. */
  public PageList pageList(List<Integer> directory, Supplier<PageList> reader) {
    return pageLists.get().get(directory, any -> reader.get());
  }

  void requirePresent(String owner, int number) {
    if (offset(number + 1) > openedBytes && offset(number + 1) > volume.size()) {
      throw new TenonException(
          SqlState.DATA_CORRUPTED,
          "page " + number + " of " + owner + " is missing: " + volume.name() + " is truncated");
    }
  }

  void verify(String owner, int number, byte[] page) {
    if (!PageFormat.isIntact(page, number)) {
      throw damaged(owner, number);
    }
  }

  TenonException damaged(String owner, int number) {
    return new TenonException(
        SqlState.DATA_CORRUPTED,
        "page "
            + number
            + " of "
            + owner
            + " in "
            + volume.name()
            + " is damaged: its checksum does not match");
  }

  /** Seals and starts to write consecutive pages. */
  public Transfer write(Worker worker, PageAccess access, int first, List<byte[]> pages) {
    for (int i = 0; i < pages.size(); i++) {
      PageFormat.seal(pages.get(i), first + i);
      cache.remove(first + i);
    }
    long bytes = (long) pages.size() * pageBytes;
    worker.charge(Work.CHECKSUM_BYTE, bytes);
    access.io().add(IoCounters.Kind.WRITTEN, bytes);
    return access
        .device()
        .write(
            worker, access.io(), volume, offset(first), Lists.transform(pages, ByteBuffer::wrap));
  }

  /**
   * Reads a page of a table's directory or sample. These are always cached, and never counted or
   * timed, so that what a statement reports does not depend on what ran before it.
   */
  public byte[] readMetadata(String owner, int number) {
    byte[] page = cache.get(number);
    if (page == null) {
      page = readUntimed(owner, number);
      cache.put(number, page);
    }
    return page;
  }

  private byte[] readUntimed(String owner, int number) {
    byte[] page = new byte[pageBytes];
    requirePresent(owner, number);
    volume.read(offset(number), List.of(ByteBuffer.wrap(page)));
    verify(owner, number, page);
    return page;
  }

  /** The consecutive pages that a string of bytes takes. */
  public int blobPages(int length) {
    return Math.max(1, IntMath.divide(length, blobPageBytes(), RoundingMode.CEILING));
  }

  /** Writes a string of bytes across consecutive pages. */
  public void writeBlob(
      Worker worker, PageAccess access, int first, byte[] bytes, int offset, int length) {
    int count = blobPages(length);
    for (int run = 0; run < count; run += BLOB_RUN_PAGES) {
      List<byte[]> pages = new ArrayList<>();
      for (int i = run; i < Math.min(count, run + BLOB_RUN_PAGES); i++) {
        byte[] page = new byte[pageBytes];
        int done = i * blobPageBytes();
        System.arraycopy(bytes, offset + done, page, 0, Math.min(blobPageBytes(), length - done));
        pages.add(page);
      }
      write(worker, access, first + run, pages).await(worker);
    }
  }

  /** A reader of the long strings of a table. */
  public Overflow.Reader blobReader(Supplier<Worker> worker, PageAccess access) {
    return blobReader(number -> read(worker.get(), access, number, false));
  }

  /** Like {@link #readMetadata}, a reader whose work is not counted or timed. */
  public Overflow.Reader metadataBlobReader(String owner) {
    return blobReader(number -> readUntimed(owner, number));
  }

  private Overflow.Reader blobReader(IntFunction<byte[]> pages) {
    return (first, target, offset, length) -> {
      for (int i = 0; i < blobPages(length); i++) {
        int done = i * blobPageBytes();
        System.arraycopy(
            pages.apply(first + i),
            0,
            target,
            offset + done,
            Math.min(blobPageBytes(), length - done));
      }
    };
  }

  /** Tells a device that pages are free, and forgets them. */
  public void discard(Device device, int first, int end) {
    device.trim(offset(first), offset(end - first));
    for (int page = first; page < end; page++) {
      cache.remove(page);
    }
  }

  private int blobPageBytes() {
    return pageBytes - PageFormat.TRAILER_BYTES;
  }
}
