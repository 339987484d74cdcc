package dev.tenon.sql.binder.lowering;

import com.google.common.collect.Lists;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * ROLLUP, CUBE and GROUPING SETS, as one grouping of a copy of the rows for each set. A copy has
 * its set's number, and NULL for the keys that the set lacks.
 */
final class GroupingSets {
  private final Columns columns;
  private final List<ImmutableBitSet> sets;
  private final int keyCount;

  /** The keys, the set's number, then the results of GROUPING: as the groups have them. */
  private final List<Integer> outputs = new ArrayList<>();

  /** The same as the copies have them. */
  private final List<Integer> copied = new ArrayList<>();

  private final List<List<RexNode>> copies = new ArrayList<>();

  GroupingSets(Columns columns, List<Integer> keys, List<ImmutableBitSet> sets) {
    this.columns = columns;
    this.sets = sets;
    this.keyCount = keys.size();
    sets.forEach(set -> copies.add(new ArrayList<>()));
    for (int position = 0; position < keyCount; position++) {
      int key = keys.get(position);
      int at = position;
      add(
          columns.addCopy(key),
          set -> sets.get(set).get(at) ? columns.reference(key) : columns.nullLike(key));
    }
    add(columns.add("grouping set", DataType.BIGINT), columns::bigint);
  }

  private int add(int output, IntFunction<RexNode> valueInSet) {
    outputs.add(output);
    copied.add(sets.contains(ImmutableBitSet.of()) ? columns.addCopy(output) : output);
    for (int set = 0; set < sets.size(); set++) {
      copies.get(set).add(valueInSet.apply(set));
    }
    return output;
  }

  List<Integer> keys() {
    return List.copyOf(outputs.subList(0, keyCount));
  }

  /** The columns of the copies that tell the groups apart. */
  List<Integer> partition() {
    return List.copyOf(copied.subList(0, keyCount + 1));
  }

  List<Integer> allKeys() {
    return List.copyOf(copied);
  }

  /** Whether one set has every key, and there is one. */
  boolean hasAllKeys() {
    return keyCount > 0 && sets.contains(ImmutableBitSet.range(keyCount));
  }

  /** A column with a bit for each of some keys, which is set where a group lacks the key. */
  int grouping(List<Integer> positions) {
    return add(
        columns.add("grouping", DataType.BIGINT),
        set ->
            columns.bigint(
                positions.stream()
                    .mapToLong(key -> sets.get(set).get(key) ? 0 : 1)
                    .reduce(0, (high, bit) -> high << 1 | bit)));
  }

  Node expand(Node rows) {
    return new Node.Expand(rows, allKeys(), copies);
  }

  /** Groups the copies. A set with no keys has a group even of no rows, so it gets one of NULLs. */
  Node group(Grouping ofCopies) {
    if (!sets.contains(ImmutableBitSet.of())) {
      return ofCopies.node();
    }
    Grouping grouping = ofCopies.ignoringNullRows();
    List<Integer> arguments =
        Grouping.arguments(Expressions.concat(grouping.plain(), grouping.distinct()));
    List<Integer> sources = Expressions.concat(copied, arguments);
    List<List<RexNode>> blanks =
        IntStream.range(0, sets.size())
            .filter(set -> sets.get(set).isEmpty())
            .mapToObj(
                set ->
                    Expressions.concat(
                        copies.get(set), Lists.transform(arguments, columns::nullLike)))
            .toList();
    Query blank = LiteralRows.of(columns, RexUtil.types(columns.references(sources)), blanks);
    List<Integer> unitedArguments = arguments.stream().map(columns::addCopy).toList();
    Node united =
        new Node.Union(
            List.of(grouping.rows(), blank.node()),
            List.of(sources, blank.outputs()),
            Expressions.concat(outputs, unitedArguments));
    return new Grouping(
            columns,
            united,
            List.copyOf(outputs),
            Grouping.taking(grouping.plain(), arguments, unitedArguments),
            Grouping.taking(grouping.distinct(), arguments, unitedArguments))
        .node();
  }
}
