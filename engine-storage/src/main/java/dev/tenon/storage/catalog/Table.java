package dev.tenon.storage.catalog;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.statistics.ColumnStatistics;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A table at one moment. Rows are only ever appended or marked deleted: an update is one of each. A
 * row's id is its ordinal among the rows of the pages and then of the tail, deleted ones included.
 *
 * @param device the name of the device that its rows are on
 */
public record Table(
    String name,
    List<Column> columns,
    Layout layout,
    String device,
    Rules rules,
    List<Index> indexes,
    TableContents contents,
    Tail tail,
    Deletions deletions) {
  /** The device under tables that have no placement of their own. */
  public static final String MAIN_DEVICE = "main";

  /**
   * The directory holds the range of each page's values for at least so many first columns. More
   * would not let an entry fit the smallest page.
   */
  public static final int RANGED_COLUMNS = 32;

  /** A tail this many times smaller than the pages is not worth reading for statistics. */
  private static final int NEGLIGIBLE_TAIL = 8;

  public static Table empty(String name, List<Column> columns, Layout layout, String device) {
    return new Table(
        name,
        List.copyOf(columns),
        layout,
        device,
        Rules.NONE,
        List.of(),
        TableContents.empty(columns.size()),
        Tail.EMPTY,
        Deletions.NONE);
  }

  public List<DataType> types() {
    return Column.types(columns);
  }

  /** The types of some columns, among which may be {@link PageBatch#ROW_ID}. */
  public List<DataType> types(int[] positions) {
    DataType[] types = new DataType[positions.length];
    for (int i = 0; i < types.length; i++) {
      types[i] =
          positions[i] == PageBatch.ROW_ID ? DataType.BIGINT : columns.get(positions[i]).type();
    }
    return Arrays.asList(types);
  }

  /** The columns that statements can see: all but those that {@link Rules#hides}. */
  public List<Column> visibleColumns() {
    return rules.generated().isEmpty()
        ? columns
        : columns.stream().filter(column -> !rules.hides(column.name())).toList();
  }

  /** The names of its indexes, checks and foreign keys. */
  public Set<String> constraintNames() {
    Set<String> names = new HashSet<>(rules.checks().keySet());
    rules.foreignKeys().forEach(key -> names.add(key.name()));
    indexes.forEach(index -> names.add(index.name()));
    return names;
  }

  public Optional<Index> primaryKey() {
    return indexes.stream().filter(index -> index.kind() == Index.Kind.PRIMARY_KEY).findFirst();
  }

  /** A column's position, or -1. */
  public int position(String column) {
    return Iterables.indexOf(columns, candidate -> candidate.name().equals(column));
  }

  public List<Integer> positions(List<String> names) {
    return names.stream().map(this::position).toList();
  }

  public List<String> names(List<Integer> positions) {
    return positions.stream().map(position -> columns.get(position).name()).toList();
  }

  /** The rows that are not deleted. */
  public long rows() {
    return rowIds() - deletions.count();
  }

  /** The id of the next row to be added. */
  public long rowIds() {
    return contents.rows() + tail.size();
  }

  public Index index(String index) {
    for (Index candidate : indexes) {
      if (candidate.name().equals(index)) {
        return candidate;
      }
    }
    throw new IllegalArgumentException(label() + " has no index " + index);
  }

  /** The index that best narrows a search by the values of some columns, if any does. */
  public Optional<Index> bestIndex(Collection<Integer> known) {
    return indexes.stream()
        .filter(index -> known.contains(index.columns().get(0)))
        .max(
            Comparator.comparing(
                    (Index index) -> index.isUnique() && known.containsAll(index.columns()))
                .thenComparing(index -> index.leading(known).size()));
  }

  public Deletions.Cursor deleted(PageFile file) {
    return deletions.new Cursor(file, name);
  }

  /** An estimate, in which only {@code ascending} is sure. Deleted rows still count. */
  public ColumnStatistics statistics(int column) {
    ColumnStatistics stored = contents.statistics().get(column);
    ColumnStatistics all =
        tail.size() == 0 || hasNegligibleTail()
            ? stored
            : stored.then(tail.statistics(column, columns.get(column).type()));
    return all.withAscendingRows(ascends(column) ? stored.ascendingRows() : 0);
  }

  /** Stragglers are merged in by the ranges of pages, and a NULL would have no place among them. */
  private boolean ascends(int column) {
    ColumnStatistics stored = contents.statistics().get(column);
    return stored.wouldAscendWith(tail.size())
        && (stored.ascendingRows() == rowIds()
            || (column < RANGED_COLUMNS && !tail.hasNull(column)));
  }

  /** Whether another differs from it only in its rows, and in how many it has numbered. */
  public boolean isDefinedAs(Table other) {
    return columns.equals(other.columns)
        && layout == other.layout
        && device.equals(other.device)
        && unnumbered(rules).equals(unnumbered(other.rules))
        && Lists.transform(indexes, Index::emptied)
            .equals(Lists.transform(other.indexes, Index::emptied));
  }

  private static Rules unnumbered(Rules rules) {
    Rules.Identity identity = rules.identity();
    return identity == null ? rules : rules.withIdentity(identity.withNext(0));
  }

  /** Whether each column that is stored in order still is in a later state. */
  public boolean keepsOrderIn(Table later) {
    for (int column = 0; column < columns.size(); column++) {
      if (ascends(column) && !later.ascends(column)) {
        return false;
      }
    }
    return true;
  }

  private boolean hasNegligibleTail() {
    return tail.size() < contents.rows() / NEGLIGIBLE_TAIL;
  }

  /** Whether plans made for this table still suit it after rows have been added to its tail. */
  public boolean plansSuit(Table later) {
    return keepsOrderIn(later)
        && (later.hasNegligibleTail()
            || Long.numberOfLeadingZeros(rowIds()) / 2
                == Long.numberOfLeadingZeros(later.rowIds()) / 2);
  }

  /** The heap that its changes take until they are stored in pages. */
  public long pendingBytes() {
    return tailBytes() + deletions.memoryBytes();
  }

  /** The part of that which its tail takes, with its entries in the indexes. */
  public long tailBytes() {
    long bytes = tail.memoryBytes();
    for (int i = 0; i < indexes.size(); i++) {
      bytes += indexes.get(i).recent().memoryBytes();
    }
    return bytes;
  }

  /** Its pages that are on the main device wherever its rows are. */
  public RangeSet<Integer> metadataPages() {
    RangeSet<Integer> pages = TreeRangeSet.create();
    for (int page : Iterables.concat(contents.directory(), contents.sample(), deletions.pages())) {
      pages.add(Range.closedOpen(page, page == 0 ? 0 : page + 1));
    }
    indexes.forEach(index -> pages.addAll(index.pages()));
    return pages;
  }

  /** Refuses rows that have a NULL in a NOT NULL column. */
  public void checkNotNull(Batch rows) {
    for (int column = 0; column < columns.size(); column++) {
      boolean[] nulls = columns.get(column).nullable() ? null : rows.column(column).nulls();
      for (int row = 0; nulls != null && row < rows.size(); row++) {
        if (nulls[row]) {
          throw nullRefused(columns.get(column));
        }
      }
    }
  }

  public TenonException nullRefused(Column column) {
    return new TenonException(
        SqlState.NOT_NULL_VIOLATION,
        "column " + column.name() + " of " + label() + " is NOT NULL, and was given NULL");
  }

  /** What errors call it. */
  public String label() {
    return "table " + name;
  }

  public Table withContents(TableContents changed) {
    return new Table(name, columns, layout, device, rules, indexes, changed, tail, deletions);
  }

  public Table withRules(Rules changed) {
    return new Table(name, columns, layout, device, changed, indexes, contents, tail, deletions);
  }

  public Table withIndexes(List<Index> changed) {
    return withTail(tail, changed);
  }

  public Table withTail(Tail changed, List<Index> indexed) {
    return new Table(
        name, columns, layout, device, rules, List.copyOf(indexed), contents, changed, deletions);
  }

  public Table withDeletions(Deletions changed) {
    return new Table(name, columns, layout, device, rules, indexes, contents, tail, changed);
  }

  /** The same rows under another name, or with columns of other names or nullability. */
  public Table described(String newName, List<Column> newColumns) {
    return new Table(
        newName,
        List.copyOf(newColumns),
        layout,
        device,
        rules,
        indexes,
        contents,
        tail,
        deletions);
  }

  /** A table with these rules and indexes, and no rows. */
  public Table emptied(List<Column> newColumns, Layout newLayout, String newDevice) {
    return empty(name, newColumns, newLayout, newDevice)
        .withRules(rules)
        .withIndexes(Lists.transform(indexes, Index::emptied));
  }

  public Table emptied() {
    return emptied(columns, layout, device);
  }
}
