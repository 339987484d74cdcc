package dev.tenon.core.setting;

import com.google.common.collect.ImmutableList;
import dev.tenon.core.setting.Setting.Scope;

/** The settings that steer joins, most of them so that an algorithm can be run as in its paper. */
public final class JoinSettings {
  public static final Setting<String> MATERIALIZATION =
      new Setting<>(
          "materialization",
          Scope.CONNECTION,
          "auto",
          "When joins read columns, where the algorithm leaves a choice.",
          SettingParsers.oneOf("auto", "early", "late", "mixed"));
  public static final Setting<String> FETCH_METHOD =
      new Setting<>(
          "fetch_method",
          Scope.CONNECTION,
          "auto",
          "How rows are ordered to fetch columns by row id; auto leaves it to the join.",
          SettingParsers.oneOf("auto", "sorted", "chunked", "partitioned", "unsorted"));
  public static final Setting<Boolean> JOIN_FILTERS =
      toggle(
          "join_filters", "Whether a join drops probe rows early by a summary of its build keys.");
  public static final Setting<Boolean> SPILL_PACKING =
      toggle(
          "spill_packing",
          "Whether spills hold numbers in their narrowest form, rather than in eight bytes.");
  public static final Setting<Boolean> IMMEDIATE_PROBING =
      toggle(
          "immediate_probing",
          "Whether a probe row is joined as it arrives, rather than once both inputs are stored.");
  public static final Setting<Boolean> FETCH_GROUPING =
      toggle(
          "fetch_grouping",
          "Whether tables that are stored in the same order are fetched in one pass.");
  public static final Setting<Boolean> ADAPTIVE_JOINS =
      toggle(
          "adaptive_joins",
          "Whether a join is planned again when its build input far exceeds the estimate.");
  public static final Setting<Long> MIN_WORKER_MEMORY =
      new Setting<>(
          "min_worker_memory",
          Scope.CONNECTION,
          "256KB",
          "The least share of a join's memory in which a worker takes spilled rows of its own.",
          SettingParsers.size(32 << 10, "auto", () -> 256 << 10));

  static final ImmutableList<Setting<?>> ALL =
      ImmutableList.of(
          MATERIALIZATION,
          FETCH_METHOD,
          JOIN_FILTERS,
          SPILL_PACKING,
          IMMEDIATE_PROBING,
          FETCH_GROUPING,
          ADAPTIVE_JOINS,
          MIN_WORKER_MEMORY);

  private JoinSettings() {}

  /** How many workers so much memory is worth sharing among. */
  public static int lanes(Settings settings, long memoryBytes, int workers) {
    return (int) Math.max(1, Math.min(workers, memoryBytes / settings.get(MIN_WORKER_MEMORY)));
  }

  private static Setting<Boolean> toggle(String name, String description) {
    return Setting.toggle(name, true, description);
  }
}
