package dev.tenon.storage.file;

import dev.tenon.core.schedule.Work;
import dev.tenon.core.schedule.Worker;
import dev.tenon.storage.device.Transfer;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.page.MiniPages;
import dev.tenon.storage.page.PageFormat;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntSupplier;

/**
 * Reads only some mini-pages of PAX pages: FlashScan (Alencar 2019, section 5.3).
 *
 * <p>A page takes three reads, each of which needs the one before: its header, the columns that
 * conditions read, and, if a row passes, the other columns in use. A window's pages are at
 * different steps at once, so the device is kept busy.
 */
public final class MiniPageStream implements PageSource {
  private static final int READS = 3;

  private final PageFile file;
  private final PageAccess access;
  private final CacheUse cacheUse;
  private final int[] numbers;
  private final Columns columns;
  private final int lag;

  /**
   * The columns in use, ascending, of a table that has {@code total}.
   *
   * @param anyRowPasses judges a page of which only the {@code tested} columns have been read
   */
  public record Columns(
      int total, List<Integer> tested, List<Integer> others, PageTest anyRowPasses) {}

  /** A question about the page at a position. */
  public interface PageTest {
    boolean test(int position, byte[] page);
  }

  /**
   * Takes the page numbers that positions stand for. Pages that are read in part are not cached.
   */
  public MiniPageStream(
      PageFile file,
      PageAccess access,
      CacheUse cacheUse,
      int[] numbers,
      int windowPages,
      Columns columns) {
    this.file = file;
    this.access = access;
    this.cacheUse = cacheUse;
    this.numbers = numbers;
    this.columns = columns;
    this.lag = (windowPages - 1) / READS;
  }

  @Override
  public void forEach(Worker worker, IntSupplier positions, PageStream.Visitor visitor) {
    Slot[] window = new Slot[READS * lag + 1];
    Arrays.setAll(window, slot -> new Slot());
    int end = Integer.MAX_VALUE;
    for (int step = 0; step - READS * lag < end; step++) {
      if (step % (lag + 1) == 0) {
        worker.awaitTurn();
      }
      if (step < end && !window[step % window.length].readHeader(worker, positions.getAsInt())) {
        end = step;
      }
      for (int stage = 1; stage <= READS; stage++) {
        int index = step - stage * lag;
        if (index >= 0 && index < end) {
          window[index % window.length].advance(worker, stage, visitor);
        }
      }
    }
  }

  private final class Slot {
    private final List<Transfer> transfers = new ArrayList<>();
    private byte[] own = {};
    private byte[] page = own;
    private int position;
    private boolean cached;
    private boolean again;
    private boolean wanted;

    boolean readHeader(Worker worker, int next) {
      if (next < 0) {
        return false;
      }
      position = next;
      byte[] whole = cacheUse == CacheUse.BYPASS ? null : file.cache().get(numbers[next]);
      cached = whole != null;
      own = own.length == 0 && !cached ? new byte[file.pageBytes()] : own;
      page = whole == null ? own : whole;
      if (!cached) {
        again = access.io().visit(numbers[next]);
        file.requirePresent(access.owner(), numbers[next]);
        read(worker, 0, PageFormat.headerBytes(Layout.PAX, columns.total()));
      }
      return true;
    }

    void advance(Worker worker, int stage, PageStream.Visitor visitor) {
      transfers.forEach(transfer -> transfer.await(worker));
      transfers.clear();
      if (cached) {
        wanted = true;
      } else if (stage == 1) {
        require(MiniPages.isHeaderIntact(page, numbers[position], columns.total()));
        read(worker, stored(columns.tested()));
      } else if (stage == 2) {
        verify(worker, stored(columns.tested()));
        wanted =
            columns.tested().isEmpty()
                || columns.others().isEmpty()
                || columns.anyRowPasses().test(position, page);
        read(worker, wanted ? stored(columns.others()) : List.of());
      } else if (wanted) {
        verify(worker, stored(columns.others()));
      }
      if (stage == READS && wanted) {
        visitor.visit(position, page);
      }
    }

    /** Leaves out the columns that were added after the page was written. */
    private List<Integer> stored(List<Integer> some) {
      int count = some.size();
      while (count > 0 && some.get(count - 1) >= MiniPages.columns(page)) {
        count--;
      }
      return some.subList(0, count);
    }

    /** Neighbouring mini-pages go in one request. */
    private void read(Worker worker, List<Integer> some) {
      for (int first = 0, last; first < some.size(); first = last + 1) {
        last = first;
        while (last + 1 < some.size() && some.get(last + 1) == some.get(last) + 1) {
          last++;
        }
        read(worker, MiniPages.start(page, some.get(first)), MiniPages.end(page, some.get(last)));
      }
    }

    private void read(Worker worker, int from, int to) {
      if (from < to) {
        access.io().addPageRead(to - from, again);
        transfers.add(
            access
                .device()
                .read(
                    worker,
                    access.io(),
                    file.volume(),
                    file.offset(numbers[position]) + from,
                    List.of(ByteBuffer.wrap(page, from, to - from))));
      }
    }

    private void verify(Worker worker, List<Integer> some) {
      for (int column : some) {
        worker.charge(
            Work.CHECKSUM_BYTE, MiniPages.end(page, column) - MiniPages.start(page, column));
        require(MiniPages.isIntact(page, column));
      }
    }

    private void require(boolean intact) {
      if (!intact) {
        throw file.damaged(access.owner(), numbers[position]);
      }
    }
  }
}
