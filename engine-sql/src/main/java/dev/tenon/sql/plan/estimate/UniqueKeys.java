package dev.tenon.sql.plan.estimate;

import com.google.common.collect.Lists;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.sql.plan.logical.Comparison;
import dev.tenon.sql.plan.logical.JoinCondition;
import dev.tenon.sql.plan.logical.JoinType;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.typing.Types;
import dev.tenon.storage.catalog.Index;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;

/** What follows for certain from declared keys and from groupings. */
public final class UniqueKeys {
  private UniqueKeys() {}

  /** If some columns are equal in two rows, NULLs included, so are some others. */
  private record Dependency(ImmutableBitSet determining, ImmutableBitSet determined) {}

  /** Whether no two rows of a node have equal values, none of them NULL, in some columns. */
  public static boolean isUnique(Node node, ImmutableBitSet columns) {
    if (node instanceof Node.Scan scan) {
      ImmutableBitSet known = columns.union(fixedColumns(scan.conditions()));
      return keys(scan).stream().anyMatch(known::contains);
    } else if (node instanceof Node.Group group) {
      return columns.contains(ImmutableBitSet.of(group.keys()));
    } else if (node instanceof Node.Select select) {
      return isUnique(select.input(), columns.union(fixedColumns(select.conditions())));
    } else if (node instanceof Node.Join join) {
      return !join.type().keepsRightColumns() && isUnique(join.left(), columns);
    }
    return (node instanceof Node.Compute
            || node instanceof Node.Order
            || node instanceof Node.Window)
        && isUnique(node.inputs().get(0), columns);
  }

  private static List<ImmutableBitSet> keys(Node.Scan scan) {
    return scan.table().indexes().stream()
        .filter(Index::isUnique)
        .map(index -> ImmutableBitSet.of(index.columns()).shift(scan.first()))
        .toList();
  }

  /** The columns that conditions leave one value. Several exact numbers can equal one float. */
  public static ImmutableBitSet fixedColumns(List<RexNode> conditions) {
    ImmutableBitSet.Builder fixed = ImmutableBitSet.builder();
    for (RexNode condition : conditions) {
      Comparison.withValue(condition)
          .filter(
              comparison ->
                  comparison.kind() == SqlKind.EQUALS
                      && isExact(comparison.own(), comparison.other()))
          .ifPresent(comparison -> fixed.set(comparison.column()));
    }
    return fixed.build();
  }

  /** Whether at most one value of a column's type equals any value of another's. */
  private static boolean isExact(RexNode column, RexNode other) {
    DataType own = Types.toDataType(column.getType());
    DataType compared = Types.toDataType(other.getType());
    return own.kind() == compared.kind()
        || (ExactNumbers.isExact(own) && ExactNumbers.isExact(compared))
        || (own.isCharacter() && compared.kind() == TypeKind.VARCHAR);
  }

  /** Those of a grouping's keys that the others determine. The first keys are the first to stay. */
  public static List<Integer> redundant(Node rows, List<Integer> keys) {
    List<Dependency> dependencies = new ArrayList<>();
    gather(rows, dependencies);
    List<Integer> redundant = new ArrayList<>();
    ImmutableBitSet kept = ImmutableBitSet.of(keys);
    for (int key : Lists.reverse(keys)) {
      if (closure(kept.clear(key), dependencies).get(key)) {
        kept = kept.clear(key);
        redundant.add(key);
      }
    }
    return redundant;
  }

  private static ImmutableBitSet closure(ImmutableBitSet columns, List<Dependency> dependencies) {
    ImmutableBitSet known = columns;
    for (Dependency dependency : dependencies) {
      known = known.contains(dependency.determining) ? known.union(dependency.determined) : known;
    }
    return known.equals(columns) ? known : closure(known, dependencies);
  }

  private static void gather(Node node, List<Dependency> dependencies) {
    if (node instanceof Node.Scan scan) {
      keys(scan).stream()
          .filter(key -> key.asList().stream().allMatch(scan::isNeverNull))
          .forEach(key -> dependencies.add(new Dependency(key, scan.columns())));
    } else if (node instanceof Node.Join join && join.type() != JoinType.FULL) {
      gather(join.left(), dependencies);
      // An outer join's padding has NULL for a key that is otherwise never so, and for all else.
      if (join.type() == JoinType.INNER
          || (join.type() == JoinType.LEFT && join.right() instanceof Node.Scan)) {
        gather(join.right(), dependencies);
      }
      for (JoinCondition.Key key :
          join.type() == JoinType.INNER
              ? JoinCondition.of(join).keys()
              : List.<JoinCondition.Key>of()) {
        if (key.column(0) >= 0
            && key.column(1) >= 0
            && isExact(key.left(), key.right())
            && isExact(key.right(), key.left())) {
          dependencies.add(
              new Dependency(ImmutableBitSet.of(key.column(0)), ImmutableBitSet.of(key.column(1))));
          dependencies.add(
              new Dependency(ImmutableBitSet.of(key.column(1)), ImmutableBitSet.of(key.column(0))));
        }
      }
    } else if (node instanceof Node.Select || node instanceof Node.Compute) {
      gather(node.inputs().get(0), dependencies);
    }
  }

  /** The most rows that a node can have, if its tables stay about as large. */
  public static double maxRows(Node node) {
    if (isUnique(node, ImmutableBitSet.of())) {
      return 1;
    } else if (node instanceof Node.Scan scan) {
      return scan.table().rows();
    } else if (node instanceof Node.SourceScan scan) {
      return scan.source().estimatedRows();
    } else if (node instanceof Node.Order order
        && order.partition().isEmpty()
        && order.limit().isPresent()) {
      return order.limit().getAsLong();
    }
    return node instanceof Node.Select || node instanceof Node.Compute || node instanceof Node.Group
        ? maxRows(node.inputs().get(0))
        : Double.POSITIVE_INFINITY;
  }
}
