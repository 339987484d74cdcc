package dev.tenon.storage.store;

import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import dev.tenon.storage.device.Device;
import dev.tenon.storage.file.FreeSpace;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;

/** Some pages, each with the device that it is on. */
final class PageSet {
  private Map<Device, RangeSet<Integer>> pages = Map.of();

  void add(Device device, RangeSet<Integer> ranges) {
    if (!ranges.isEmpty()) {
      pages = pages.isEmpty() ? new LinkedHashMap<>() : pages;
      pages.computeIfAbsent(device, any -> TreeRangeSet.create()).addAll(ranges);
    }
  }

  void addAll(PageSet other) {
    if (!other.isEmpty()) {
      other.forEach(this::add);
    }
  }

  boolean isEmpty() {
    return pages.isEmpty();
  }

  int count() {
    return pages.values().stream().mapToInt(FreeSpace::count).sum();
  }

  void forEach(BiConsumer<Device, RangeSet<Integer>> action) {
    pages.forEach(action);
  }

  /** Takes the pages that are in both sets out of them, and returns those. */
  PageSet removeCommon(PageSet other) {
    PageSet common = new PageSet();
    if (isEmpty() || other.isEmpty()) {
      return common;
    }
    pages.forEach(
        (device, mine) -> {
          RangeSet<Integer> theirs = other.pages.getOrDefault(device, TreeRangeSet.create());
          RangeSet<Integer> both = TreeRangeSet.create(theirs);
          both.removeAll(mine.complement());
          mine.removeAll(both);
          theirs.removeAll(both);
          common.add(device, both);
        });
    pages.values().removeIf(RangeSet::isEmpty);
    other.pages.values().removeIf(RangeSet::isEmpty);
    return common;
  }
}
