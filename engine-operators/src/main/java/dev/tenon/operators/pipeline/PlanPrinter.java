package dev.tenon.operators.pipeline;

import dev.tenon.core.memory.ByteSize;
import dev.tenon.storage.device.IoCounters;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A plan as the lines of EXPLAIN, with what each operator did if it has run. */
public final class PlanPrinter {
  private static final double NANOS_PER_MILLI = 1e6;

  private final @Nullable Execution execution;
  private final boolean verbose;
  private final List<String> lines = new ArrayList<>();

  private PlanPrinter(@Nullable Execution execution, boolean verbose) {
    this.verbose = verbose;
    this.execution = execution;
  }

  /** Takes a profiled execution of the plan, or null for estimates alone. */
  public static List<String> print(PlanNode root, @Nullable Execution execution, boolean verbose) {
    PlanPrinter printer = new PlanPrinter(execution, verbose);
    printer.print(root, "", "", List.of());
    return printer.lines;
  }

  private void print(PlanNode node, String firstPrefix, String prefix, List<String> inherited) {
    List<String> details = new ArrayList<>(inherited);
    if (verbose) {
      details.addAll(node.alternatives());
    }

    List<PlanNode> inputs = node.operator().inputs();
    if (node.title().isEmpty()) {
      print(inputs.get(0), firstPrefix, prefix, details);
      return;
    }

    String figures =
        String.format(Locale.ROOT, "estimated rows: %,d", Math.round(node.estimatedRows()));
    if (execution != null) {
      OperatorProfile profile = execution.profile(node);
      figures +=
          profile.ran()
              ? String.format(Locale.ROOT, ", actual rows: %,d", profile.rows())
              : ", not needed";
      if (profile.ran()) {
        profile.notes().forEach((label, text) -> details.add(label + ": " + text));
        details.add(costs(execution, node));
      }
    }
    lines.add(firstPrefix + node.title() + "  (" + figures + ")");
    details.forEach(detail -> lines.add(prefix + (inputs.isEmpty() ? "    " : "|   ") + detail));
    for (int i = 0; i < inputs.size(); i++) {
      print(
          inputs.get(i),
          prefix + "+- ",
          prefix + (i + 1 < inputs.size() ? "|  " : "   "),
          List.of());
    }
  }

  private static String costs(Execution execution, PlanNode node) {
    OperatorProfile profile = execution.profile(node);
    IoCounters io = profile.io();
    int pageBytes = execution.store().file().pageBytes();
    StringJoiner costs = new StringJoiner(", ");
    costs.add("time: " + ownMillis(execution, node, OperatorProfile::elapsedNanos));
    if (profile.modelledNanos() > 0) {
      costs.add("modelled time: " + ownMillis(execution, node, OperatorProfile::modelledNanos));
    }
    costs.add("memory: " + ByteSize.format(profile.peakMemoryBytes()));
    costs.add(
        String.format(Locale.ROOT, "pages read: %,d", io.pages(IoCounters.Kind.READ, pageBytes)));
    if (io.bytes(IoCounters.Kind.REREAD) > 0) {
      costs.add(
          String.format(Locale.ROOT, "re-read: %,d", io.pages(IoCounters.Kind.REREAD, pageBytes)));
    }
    if (io.bytes(IoCounters.Kind.WRITTEN) > 0) {
      costs.add(
          String.format(Locale.ROOT, "written: %,d", io.pages(IoCounters.Kind.WRITTEN, pageBytes)));
      costs.add("spilled: " + ByteSize.format(io.bytes(IoCounters.Kind.SPILLED)));
    }
    return costs.toString();
  }

  private static String ownMillis(
      Execution execution, PlanNode node, ToLongFunction<OperatorProfile> clock) {
    long below = node.operator().inputs().stream().map(execution::profile).mapToLong(clock).sum();
    long own = Math.max(0, clock.applyAsLong(execution.profile(node)) - below);
    return String.format(Locale.ROOT, "%,.1f ms", own / NANOS_PER_MILLI);
  }
}
