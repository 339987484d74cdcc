package dev.tenon.sql.plan.physical;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.sql.plan.logical.Definition;
import dev.tenon.sql.plan.logical.Hint;
import dev.tenon.sql.plan.logical.Node;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** The algorithms that a query's hints ask for. */
public record JoinHints(List<Forcing> hints) {
  /** One hint. With no tables it is for every join. */
  public record Forcing(JoinAlgorithm algorithm, List<String> tables) {}

  /** Resolves a statement's hints; one that names no known algorithm or table is an error. */
  public static JoinHints of(List<Hint> given, JoinAlgorithms algorithms, Node query) {
    List<Forcing> hints = new ArrayList<>();
    for (Hint hint : given) {
      hints.add(new Forcing(algorithms.named(hint.name()), hint.tables()));
      Set<String> known = names(query);
      Definition.usedBy(query).forEach(definition -> known.addAll(names(definition.node())));
      for (String table : hint.tables()) {
        if (!known.contains(table)) {
          throw new TenonException(
              SqlState.UNDEFINED_TABLE,
              "the hint "
                  + hint.name()
                  + " names "
                  + table
                  + ", which is not in the query"
                  + Suggestions.didYouMean(table, known));
        }
      }
    }
    return new JoinHints(hints);
  }

  /** The algorithm for a join: that of the first hint whose tables first meet in it. */
  Optional<JoinAlgorithm> forJoin(Node.Join join) {
    if (hints.isEmpty()) {
      return Optional.empty();
    }
    Set<String> left = names(join.left());
    Set<String> right = names(join.right());
    return hints.stream()
        .filter(hint -> applies(hint.tables, join, left, right))
        .map(Forcing::algorithm)
        .findFirst();
  }

  private static boolean applies(
      List<String> tables, Node.Join join, Set<String> left, Set<String> right) {
    if (tables.size() == 1) {
      return join.inputs().stream()
          .anyMatch(
              input ->
                  !input.contains(Node.Join.class::isInstance)
                      && names(input).contains(tables.get(0)));
    }
    return tables.isEmpty()
        || (!Collections.disjoint(tables, left)
            && !Collections.disjoint(tables, right)
            && !left.containsAll(tables)
            && !right.containsAll(tables))
        || (left.containsAll(tables) && right.containsAll(tables));
  }

  /** What a query calls the tables below a node. */
  private static Set<String> names(Node node) {
    Set<String> names = new TreeSet<>();
    node.forEach(
        below -> {
          if (below instanceof Node.Scan scan) {
            names.addAll(scan.names());
          } else if (below instanceof Node.Read read) {
            names.addAll(read.names());
          }
        });
    return names;
  }
}
