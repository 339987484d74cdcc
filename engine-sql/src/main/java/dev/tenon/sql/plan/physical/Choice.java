package dev.tenon.sql.plan.physical;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The alternatives for one goal, and why others are not among them. */
final class Choice {
  private final List<Alternative> alternatives = new ArrayList<>();
  private final Map<String, Set<String>> obstacles = new LinkedHashMap<>();

  /** Of alternatives that cost the same, the first to be added wins. */
  void add(Alternative alternative) {
    alternatives.add(alternative);
  }

  void refuse(String name, String obstacle) {
    obstacles.computeIfAbsent(obstacle, any -> new LinkedHashSet<>()).add(name);
  }

  List<Alternative> alternatives() {
    return alternatives;
  }

  /** Each obstacle, after the names of what it rules out. */
  List<String> refusals() {
    return obstacles.entrySet().stream()
        .map(group -> String.join(", ", group.getValue()) + ": " + group.getKey())
        .toList();
  }
}
