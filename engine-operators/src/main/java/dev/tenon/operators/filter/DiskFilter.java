package dev.tenon.operators.filter;

import dev.tenon.core.vector.Vector;
import java.util.OptionalLong;
import java.util.concurrent.atomic.LongAdder;

/**
 * A filter that its join made for active disks. The scan that it reaches runs on them whatever the
 * cost, and the filter keeps count of what it did there.
 */
public final class DiskFilter implements KeyFilter {
  private final KeyFilter keys;
  private final LongAdder tested = new LongAdder();
  private final LongAdder passed = new LongAdder();
  private volatile OptionalLong savedBytes = OptionalLong.empty();

  public DiskFilter(KeyFilter keys) {
    this.keys = keys;
  }

  @Override
  public int select(Vector values, int count, int[] rows, long[] scratch) {
    return counted(count, keys.select(values, count, rows, scratch));
  }

  @Override
  public int selectHashes(long[] hashes, int count, int[] rows) {
    return counted(count, keys.selectHashes(hashes, count, rows));
  }

  private int counted(int count, int kept) {
    tested.add(count);
    passed.add(kept);
    return kept;
  }

  public long testedRows() {
    return tested.sum();
  }

  public long passedRows() {
    return passed.sum();
  }

  /**
   * Says that a scan applied it on the disks, and moved so much less than the pages that it read.
   */
  public void countSaving(long bytes) {
    savedBytes = OptionalLong.of(savedBytes.orElse(0) + bytes);
  }

  /** Nothing if it never reached the disks. */
  public OptionalLong savedBusBytes() {
    return savedBytes;
  }

  @Override
  public double passShare(double distinctValues) {
    return keys.passShare(distinctValues);
  }

  @Override
  public long min() {
    return keys.min();
  }

  @Override
  public long max() {
    return keys.max();
  }

  @Override
  public long memoryBytes() {
    return keys.memoryBytes();
  }
}
