package dev.tenon.sql.plan.rewrite;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import dev.tenon.core.schedule.Work;
import dev.tenon.sql.plan.estimate.Estimator;
import dev.tenon.sql.plan.estimate.UniqueKeys;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Definition;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import dev.tenon.sql.plan.logical.Renumbering;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Decides for each {@link Definition} whether its readers share its rows, or each get a copy of its
 * plan. A copy takes its reader's conditions and joins in; a shared result is computed once, for
 * the rows that any reader wants.
 */
final class Sharing {
  /**
   * Past this many copied nodes, what is read more than once is shared, so plans cannot double with
   * each stage.
   */
  private static final int MAX_COPIED_NODES = 2000;

  /** About what starting an operator costs, in cycles, whatever its rows. */
  private static final double NODE_CYCLES = 50_000;

  /**
   * Copying a row into the shared result, or reading it from there without an index or a filter.
   */
  private static final double STORED_ROW_CYCLES = 20;

  private final Columns columns;
  private final Estimator estimator;
  private final Pushdown pushdown;
  private final List<Definition> shared = new ArrayList<>();
  private Query query;
  private int copiedNodes;

  /** A use of a definition, and the conditions just above it. */
  private record Reader(
      Node.Read read, List<RexNode> conditions, boolean repeats, boolean limited) {}

  private Sharing(Columns columns, Estimator estimator, Query query) {
    this.columns = columns;
    this.estimator = estimator;
    this.pushdown = new Pushdown(columns);
    this.query = query;
  }

  /** The query, with its conditions pushed down, reading only definitions that are to be shared. */
  static Query resolve(Columns columns, Estimator estimator, Query query) {
    Sharing sharing = new Sharing(columns, estimator, query);
    // Readers come first, since how often they are copied says how often a definition is read.
    Lists.reverse(Definition.usedBy(query.node())).forEach(sharing::resolve);
    sharing.pushDown();
    return sharing.query;
  }

  private void rewriteAll(UnaryOperator<Node> rewrite) {
    query = query.withNode(rewrite.apply(query.node()));
    shared.forEach(definition -> definition.rewrite(rewrite));
  }

  private void pushDown() {
    rewriteAll(tree -> pushdown.push(tree, List.of()));
  }

  private void resolve(Definition definition) {
    List<Reader> readers = readersOf(definition);
    if (readers.size() > 1) {
      pushDown();
      readers = readersOf(definition);
    }
    if (!readers.isEmpty() && shouldShare(definition, readers)) {
      if (readers.stream().noneMatch(reader -> reader.read.keepsOrder())) {
        definition.rewrite(Sharing::unordered);
      }
      List<RexNode> wanted = wantedByAny(definition, readers);
      definition.rewrite(tree -> pushdown.push(tree, wanted));
      shared.add(definition);
    } else {
      inline(definition, readers.stream().map(Reader::read).distinct().toList());
    }
  }

  private List<Reader> readersOf(Definition definition) {
    List<Reader> readers = new ArrayList<>();
    findReaders(query.node(), definition, List.of(), false, false, readers);
    shared.forEach(
        other -> findReaders(other.node(), definition, List.of(), false, false, readers));
    return readers;
  }

  private static void findReaders(
      Node node,
      Definition definition,
      List<RexNode> above,
      boolean repeats,
      boolean limited,
      List<Reader> readers) {
    if (node instanceof Node.Read read && read.definition().equals(definition)) {
      readers.add(new Reader(read, above, repeats, limited));
    }
    for (int i = 0; i < node.inputs().size(); i++) {
      findReaders(
          node.inputs().get(i),
          definition,
          node instanceof Node.Select select ? select.conditions() : List.of(),
          repeats || (node instanceof Node.Recursion && i == 1),
          node instanceof Node.Order order
              ? order.keys().isEmpty()
              : limited && !(node instanceof Node.Group),
          readers);
    }
  }

  private boolean shouldShare(Definition definition, List<Reader> readers) {
    Node tree = definition.node();
    boolean again = readers.size() > 1 || readers.get(0).repeats;
    if (tree.isVolatile() && again) {
      return true;
    } else if (readers.stream().allMatch(Reader::limited)
        && tree.contains(Node.Recursion.class::isInstance)) {
      // The recursion may rely on a LIMIT to end it.
      return false;
    } else if (definition.materialized() == Definition.Materialized.ALWAYS) {
      return true;
    }
    return readers.size() > 1
        && (copiedNodes > MAX_COPIED_NODES
            || (definition.materialized() == Definition.Materialized.IF_CHEAPER
                && isCheaperShared(definition, readers)));
  }

  private boolean isCheaperShared(Definition definition, List<Reader> readers) {
    double copied = 0;
    for (Reader reader : readers) {
      copied += cycles(narrowed(definition, conditions(reader)));
    }
    Node once = narrowed(definition, wantedByAny(definition, readers));
    return cycles(once)
            + NODE_CYCLES
            + (readers.size() + 1) * estimator.rows(once) * STORED_ROW_CYCLES
        < copied;
  }

  /** A definition's plan under some conditions, with its joins ordered so that it can be priced. */
  private Node narrowed(Definition definition, List<RexNode> conditions) {
    Node pushed = pushdown.push(definition.node(), conditions);
    estimator.learn(pushed);
    return new JoinOrder(columns, estimator).order(pushed);
  }

  /** Roughly the work of a plan. It only has to rank sharing against copying. */
  private double cycles(Node node) {
    double own;
    if (node instanceof Node.Scan
        || (node instanceof Node.SourceScan file && file.source().isColumnar())) {
      own = Work.READ_VALUE.cycles() * (UniqueKeys.maxRows(node) + 2 * estimator.rows(node));
    } else if (node instanceof Node.SourceScan scan) {
      own = Work.ENCODE_VALUE.cycles() * scan.source().estimatedRows() * scan.outputs().size();
    } else if (node instanceof Node.Read
        || node instanceof Node.Select
        || node instanceof Node.Compute
        || node instanceof Node.Union) {
      own = Work.EVALUATE_VALUE.cycles() * estimator.rows(node);
    } else {
      double held = node.inputs().stream().mapToDouble(estimator::rows).min().orElse(0);
      own =
          NODE_CYCLES
              + held * Work.INSERT_ROW.cycles()
              + (held + estimator.rows(node)) * 2 * Work.PROBE_ROW.cycles();
    }
    return own + node.inputs().stream().mapToDouble(this::cycles).sum();
  }

  /** A reader's conditions, over the definition's columns. */
  private List<RexNode> conditions(Reader reader) {
    Map<Integer, Integer> sources = reader.read.sources();
    return Expressions.substitute(
        reader.conditions, column -> columns.reference(requireNonNull(sources.get(column))));
  }

  /** What every row that some reader wants must meet. */
  private List<RexNode> wantedByAny(Definition definition, List<Reader> readers) {
    if (definition.materialized() == Definition.Materialized.ALWAYS) {
      return List.of();
    }
    List<RexNode> alternatives = new ArrayList<>();
    Map<ImmutableBitSet, List<RexNode>> byColumns = new LinkedHashMap<>();
    for (Reader reader : readers) {
      // One condition for each set of columns, so that each can be pushed as far as it goes.
      Map<ImmutableBitSet, List<RexNode>> own =
          conditions(reader).stream()
              .filter(columns::isSafe)
              .collect(
                  Collectors.groupingBy(
                      Expressions::columns, LinkedHashMap::new, Collectors.toList()));
      own.forEach(
          (read, parts) ->
              byColumns
                  .computeIfAbsent(read, any -> new ArrayList<>())
                  .add(RexUtil.composeConjunction(columns.rex(), parts)));
    }
    for (List<RexNode> ofEach : byColumns.values()) {
      if (ofEach.size() == readers.size()) {
        alternatives.add(RexUtil.composeDisjunction(columns.rex(), ofEach));
      }
    }
    return alternatives;
  }

  private void inline(Definition definition, List<Node.Read> reads) {
    Map<Integer, Integer> numbers = new HashMap<>();
    Map<Node, Node> copies = new HashMap<>();
    Map<Integer, Integer> aliases = new HashMap<>();
    for (Node.Read read : reads) {
      Node tree = read.keepsOrder() ? definition.node() : unordered(definition.node());
      Renumbering copy =
          copies.isEmpty()
              ? new Renumbering(columns, Map.of())
              : Renumbering.forCopyOf(columns, tree);
      read.sources().forEach((column, source) -> numbers.put(column, copy.of(source)));
      copies.put(read, named(copy.of(tree), read.names()));
      if (reads.size() > 1) {
        read.sources().forEach((column, source) -> aliases.put(copy.of(source), column));
        tree.forEach(node -> copiedNodes++);
      }
    }
    aliases.forEach(columns::nameAfter);
    Renumbering outside = new Renumbering(columns, numbers);
    rewriteAll(tree -> outside.of(replace(tree, copies)));
    query = new Query(query.node(), outside.of(query.outputs()));
  }

  private static Node replace(Node node, Map<Node, Node> copies) {
    return node instanceof Node.Read
        ? copies.getOrDefault(node, node)
        : node.mapInputs(input -> replace(input, copies));
  }

  /** Adds the names that a reader goes by to those of the tables below it. */
  private static Node named(Node node, List<String> names) {
    if (node instanceof Node.Scan scan) {
      return new Node.Scan(
          scan.table(), scan.first(), Expressions.concat(scan.names(), names), scan.conditions());
    } else if (node instanceof Node.Read read) {
      return new Node.Read(
          read.definition(),
          read.sources(),
          Expressions.concat(read.names(), names),
          read.keepsOrder());
    }
    return node.mapInputs(input -> named(input, names));
  }

  /** Drops an ORDER BY at the top that no LIMIT depends on. */
  private static Node unordered(Node node) {
    if (node instanceof Node.Order order && !order.hasWindow()) {
      return unordered(order.input());
    } else if (node instanceof Node.Read read) {
      return new Node.Read(read.definition(), read.sources(), read.names(), false);
    }
    return node instanceof Node.Compute || node instanceof Node.Select
        ? node.mapInputs(Sharing::unordered)
        : node;
  }
}
