package dev.tenon.operators.join.active;

import dev.tenon.operators.filter.BloomFilter;
import dev.tenon.operators.filter.KeySet;
import dev.tenon.operators.join.JoinFacts;

/**
 * The memory that bloom_semijoin sets aside on the host.
 *
 * @param keyBytes for the build keys, until their number is known; more go to a spill run
 * @param filterBytes for each filter: that of the whole key and, if it is compound, one of each
 *     column
 * @param wantedBytes the size of Bloom filter that the user asked for, or 0
 */
record FilterRoom(long keyBytes, long filterBytes, int filters, long wantedBytes) {
  private static final int KEY_SHARES = 16;
  private static final int HOST_SHARES = 4;

  /**
   * Leaves a disk room for the filters of other joins, unless the user asks for all that there is.
   */
  private static final int DISK_SHARES = 4;

  /** Room for the exact keys of a build input this many times larger than expected. */
  private static final int GROWTH_ALLOWANCE = 4;

  static FilterRoom of(JoinFacts join, long hostBytes) {
    long diskBytes = ActiveDiskRule.probeDevice(join).activeDisks().memoryBytes();
    long wanted = join.setting(BloomSemijoin.FILTER_SIZE);
    int keyColumns = join.keyTypes().size();
    int filters = keyColumns == 1 ? 1 : keyColumns + 1;
    double rows = join.build().rows();
    double likely =
        Math.max(
            (double) hostBytes / KEY_SHARES,
            GROWTH_ALLOWANCE * filters * KeySet.memoryBytes(rows, 0));
    long all =
        wanted > 0
            ? Math.min(diskBytes / 2, Math.min(hostBytes, wanted) * filters)
            : (long) Math.min((double) diskBytes / DISK_SHARES, likely);
    return new FilterRoom(
        hostBytes / KEY_SHARES, Math.min(all, hostBytes / HOST_SHARES) / filters, filters, wanted);
  }

  long hostBytes() {
    return keyBytes + filterBytes * filters;
  }

  /** The size of a Bloom filter for so many keys. */
  long bloomBytes(double keys) {
    double enough = Math.max(Long.BYTES, keys * BloomFilter.BITS_PER_KEY / Byte.SIZE);
    return (long) Math.min((double) filterBytes, wantedBytes > 0 ? (double) wantedBytes : enough);
  }
}
