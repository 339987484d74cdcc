package dev.tenon.operators.join.grace;

import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.spill.PartitionJoin;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Packs small buckets together, largest first into the first group that has room. */
final class BucketTuning {
  /** Rows take a little more in growing arrays than their sizes add up to. */
  private static final double FILL = 0.8;

  /** Every worker should have this many groups to take, so that all end at about the same time. */
  private static final int GROUPS_PER_WORKER = 2;

  /** A larger table would only miss the processor's caches more often. */
  private static final double MAX_GROUP_BYTES = 8 << 20;

  private BucketTuning() {}

  static List<PartitionJoin.Pair> pack(JoinRun join, List<PartitionJoin.Pair> buckets) {
    long limit = join.memory().limitBytes();
    double total = buckets.stream().mapToDouble(bucket -> bucket.tableBytes(join)).sum();
    double share = total / PartitionJoin.lanes(join.facts(), limit) / GROUPS_PER_WORKER;
    double room =
        Math.min(
            Math.min(MAX_GROUP_BYTES, share),
            FILL * PartitionJoin.laneTableBytes(join.facts(), limit));
    List<PartitionJoin.Pair> groups = new ArrayList<>();
    double[] filled = new double[buckets.size()];
    for (PartitionJoin.Pair bucket :
        buckets.stream()
            .sorted(Comparator.comparingDouble(pair -> -pair.tableBytes(join)))
            .toList()) {
      double bytes = bucket.tableBytes(join);
      int group = 0;
      while (group < groups.size() && filled[group] + bytes > room) {
        group++;
      }
      if (group == groups.size()) {
        groups.add(bucket);
      } else {
        groups.set(group, groups.get(group).plus(bucket));
      }
      filled[group] += bytes;
    }
    return groups;
  }
}
