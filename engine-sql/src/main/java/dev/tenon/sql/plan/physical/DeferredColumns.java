package dev.tenon.sql.plan.physical;

import com.google.common.collect.Lists;
import dev.tenon.sql.plan.logical.Node;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * The table columns that a tree of joins does not carry, because no condition in it reads them. Row
 * ids stand in for them until they are fetched. The columns of any other input, such as an
 * aggregate, are carried from the start, and so are those of a table on tape.
 *
 * @param scans the scans that have such a column
 */
record DeferredColumns(List<Node.Scan> scans, ImmutableBitSet columns) {
  static final DeferredColumns NONE = new DeferredColumns(List.of(), ImmutableBitSet.of());

  /** Whether a node belongs to the tree of joins above it. */
  static boolean isInTree(Node node) {
    return node instanceof Node.Join
        || (node instanceof Node.Select select && isInTree(select.input()));
  }

  /** Takes the row ids of the tables that may be deferred. */
  static DeferredColumns of(Node tree, ImmutableBitSet wanted, ImmutableBitSet tables) {
    ImmutableBitSet unread = wanted.except(read(tree));
    List<Node.Scan> scans =
        scans(tree)
            .filter(scan -> tree.columns().get(scan.rowId()) && tables.get(scan.rowId()))
            .filter(scan -> unread.intersects(scan.columns().clear(scan.rowId())))
            .toList();
    return new DeferredColumns(
        scans,
        unread.intersect(
            ImmutableBitSet.union(
                Lists.transform(scans, scan -> scan.columns().clear(scan.rowId())))));
  }

  /** What the tree must carry, for some columns to be there after the fetch. */
  ImmutableBitSet carried(ImmutableBitSet wanted) {
    return wanted
        .except(columns)
        .union(ImmutableBitSet.of(Lists.transform(scans, Node.Scan::rowId)));
  }

  static Stream<Node.Scan> scans(Node node) {
    if (node instanceof Node.Scan scan) {
      return Stream.of(scan);
    }
    return isInTree(node) ? node.inputs().stream().flatMap(DeferredColumns::scans) : Stream.empty();
  }

  private static ImmutableBitSet read(Node node) {
    return isInTree(node)
        ? node.inputs().stream()
            .map(DeferredColumns::read)
            .reduce(node.reads(), ImmutableBitSet::union)
        : ImmutableBitSet.of();
  }
}
