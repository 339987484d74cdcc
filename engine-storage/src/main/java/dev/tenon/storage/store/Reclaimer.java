package dev.tenon.storage.store;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Range;
import com.google.common.collect.RangeMap;
import com.google.common.collect.TreeMultiset;
import com.google.common.collect.TreeRangeMap;
import dev.tenon.storage.device.Device;
import dev.tenon.storage.file.FreeSpace;
import dev.tenon.storage.file.PageFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Frees pages once no snapshot that could reach them is open.
 *
 * <p>Each retirement of pages begins a new era. A snapshot can reach only the pages that were
 * allocated in or before its era and retired after it, so an idle reader keeps none written since.
 */
final class Reclaimer {
  private final PageFile file;
  private final FreeSpace freeSpace;
  private final TreeMultiset<Long> readers = TreeMultiset.create();

  /** The era in which each page in use was allocated. */
  private final RangeMap<Integer, Long> births = TreeRangeMap.create();

  /** Retired pages, by the oldest era whose readers keep them. */
  private final Map<Long, List<Retired>> kept = new HashMap<>();

  private long era;

  /**
   * Pages that snapshots of the eras from {@code born} up to, but not including, {@code died} may
   * use.
   */
  private record Retired(long born, long died, Device device, Range<Integer> pages) {}

  Reclaimer(PageFile file, FreeSpace freeSpace) {
    this.file = file;
    this.freeSpace = freeSpace;
    births.put(Range.closedOpen(0, Integer.MAX_VALUE), era);
  }

  /** Keeps all pages that are in use now, until {@link #leave} is given the returned number. */
  synchronized long enter() {
    readers.add(era);
    return era;
  }

  /** The same for the pages that an open snapshot keeps. */
  synchronized void join(long entered) {
    readers.add(entered);
  }

  synchronized void leave(long entered) {
    readers.remove(entered);
    if (kept.containsKey(entered) && !readers.contains(entered)) {
      requireNonNull(kept.remove(entered)).forEach(this::keepOrFree);
    }
  }

  synchronized void noteAllocated(Range<Integer> pages) {
    births.putCoalescing(pages, era);
  }

  synchronized void retire(PageSet pages) {
    if (pages.isEmpty()) {
      return;
    }
    era++;
    pages.forEach(
        (device, ranges) -> {
          for (Range<Integer> range : ranges.asRanges()) {
            births
                .subRangeMap(range)
                .asMapOfRanges()
                .forEach((part, born) -> keepOrFree(new Retired(born, era, device, part)));
          }
        });
  }

  private void keepOrFree(Retired retired) {
    Long reader = readers.elementSet().ceiling(retired.born);
    if (reader != null && reader < retired.died) {
      kept.computeIfAbsent(reader, any -> new ArrayList<>()).add(retired);
    } else {
      file.discard(retired.device, retired.pages.lowerEndpoint(), retired.pages.upperEndpoint());
      freeSpace.release(retired.pages);
    }
  }
}
