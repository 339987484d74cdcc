package dev.tenon.storage.catalog;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.storage.btree.KeyOrder;
import dev.tenon.storage.btree.MemoryTree;
import dev.tenon.storage.file.FileHeader;
import dev.tenon.storage.page.AddedColumn;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.statistics.ColumnStatistics;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/**
 * A catalog as bytes. Numbers are big-endian; a list or string is its length, then its items. Each
 * record's fields follow in the order that they are written here, and enums go by name.
 */
public final class CatalogCodec {
  /** An index's column is stored with its order in the top byte. */
  private static final int ORDER_SHIFT = 24;

  /** These stand in place of an index's root. */
  private static final long NO_LEVELS = -1;

  private static final long SEVERAL_LEVELS = -2;

  /** This stands before a table's count of rows. */
  private static final long ADDED_COLUMNS = -1;

  /** The flags of a table's rules, which say what parts follow. */
  private static final int HAS_IDENTITY = 1;

  private static final int HAS_VERSION_2_RULES = 2;

  private CatalogCodec() {}

  private interface Writer<T> {
    void write(DataOutput out, T item) throws IOException;
  }

  private interface Reader<T> {
    T read(DataInput in) throws IOException;
  }

  /** The oldest format that can hold a catalog, so that older releases open whatever they can. */
  public static int formatVersion(Catalog catalog) {
    return hasVersion2Parts(catalog)
            || catalog.tables().values().stream().anyMatch(CatalogCodec::needsVersion2)
        ? 2
        : FileHeader.FIRST_VERSION;
  }

  private static boolean hasVersion2Parts(Catalog catalog) {
    return !catalog.sequences().isEmpty()
        || !catalog.schemas().isEmpty()
        || !catalog.comments().isEmpty();
  }

  private static boolean hasVersion2Parts(Rules rules) {
    return !rules.generated().isEmpty() || !rules.ownedSequences().isEmpty();
  }

  private static boolean needsVersion2(Table table) {
    return hasVersion2Parts(table.rules())
        || !table.contents().added().isEmpty()
        || table.columns().stream()
            .anyMatch(
                column ->
                    column.secondDigits() < Column.ALL_SECOND_DIGITS
                        || column.type().equals(DataType.JSON))
        || table.indexes().stream()
            .anyMatch(
                index ->
                    index.levels().size() > 1
                        || !index.orders().equals(KeyOrder.ascending(index.columns().size())))
        || table.contents().statistics().stream().anyMatch(ColumnStatistics::hasFewStragglers);
  }

  public static byte[] encode(Catalog catalog) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      writeMap(out, catalog.tables(), CatalogCodec::writeTable);
      writeMap(out, catalog.views(), CatalogCodec::writeView);
      writeMap(
          out,
          catalog.devices(),
          (to, options) -> writeMap(to, options, CatalogCodec::writeString));
      writeMap(out, catalog.properties(), CatalogCodec::writeString);
      if (hasVersion2Parts(catalog)) {
        writeMap(out, catalog.sequences(), CatalogCodec::writeSequence);
        writeList(out, catalog.schemas(), CatalogCodec::writeString);
        writeList(out, catalog.comments().entrySet(), CatalogCodec::writeComment);
      }
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return bytes.toByteArray();
  }

  public static Catalog decode(byte[] bytes) {
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
      return new Catalog(
          new Tables(readMap(in, CatalogCodec::readTable)),
          readMap(in, CatalogCodec::readView),
          readMap(in, from -> readMap(from, CatalogCodec::readString)),
          readMap(in, CatalogCodec::readString),
          in.available() == 0 ? ImmutableSortedMap.of() : readMap(in, CatalogCodec::readSequence),
          ImmutableSortedSet.copyOf(
              in.available() == 0 ? List.of() : readList(in, CatalogCodec::readString)),
          ImmutableMap.copyOf(
              in.available() == 0 ? List.of() : readList(in, CatalogCodec::readComment)));
    } catch (IOException | IllegalArgumentException cause) {
      throw new TenonException(SqlState.DATA_CORRUPTED, "the catalog is damaged", cause);
    }
  }

  private static void writeTable(DataOutput out, Table table) throws IOException {
    writeString(out, table.name());
    writeList(out, table.columns(), CatalogCodec::writeColumn);
    writeString(out, table.layout().name());
    writeString(out, table.device());
    writeRules(out, table.rules());
    writeList(out, table.indexes(), CatalogCodec::writeIndex);
    writeContents(out, table.contents());
    writeList(out, table.deletions().pages(), DataOutput::writeInt);
    out.writeLong(table.deletions().count());
  }

  private static Table readTable(DataInput in) throws IOException {
    return new Table(
        readString(in),
        readList(in, CatalogCodec::readColumn),
        Layout.valueOf(readString(in)),
        readString(in),
        readRules(in),
        readList(in, CatalogCodec::readIndex),
        readContents(in),
        Tail.EMPTY,
        Deletions.stored(readList(in, DataInput::readInt), in.readLong()));
  }

  private static void writeContents(DataOutput out, TableContents contents) throws IOException {
    if (!contents.added().isEmpty()) {
      out.writeLong(ADDED_COLUMNS);
      writeList(
          out,
          contents.added(),
          (to, added) -> {
            to.writeInt(added.column());
            to.writeLong(added.rows());
            writeBytes(to, added.value());
          });
    }
    out.writeLong(contents.rows());
    out.writeInt(contents.pages());
    writeList(out, contents.directory(), DataOutput::writeInt);
    writePages(out, contents.data());
    writeList(out, contents.statistics(), (to, statistics) -> statistics.write(to));
    writeList(out, contents.sample(), DataOutput::writeInt);
    out.writeLong(contents.sampledChanges());
    out.writeInt(contents.settledOverflowPages());
  }

  private static TableContents readContents(DataInput in) throws IOException {
    long first = in.readLong();
    List<AddedColumn> added =
        first == ADDED_COLUMNS
            ? readList(
                in, from -> new AddedColumn(from.readInt(), from.readLong(), readBytes(from)))
            : List.of();
    return new TableContents(
        first == ADDED_COLUMNS ? in.readLong() : first,
        in.readInt(),
        readList(in, DataInput::readInt),
        readPages(in),
        readList(in, ColumnStatistics::read),
        readList(in, DataInput::readInt),
        in.readLong(),
        in.readInt(),
        added);
  }

  private static void writePages(DataOutput out, RangeSet<Integer> pages) throws IOException {
    writeList(
        out,
        pages.asRanges(),
        (to, range) -> {
          to.writeInt(range.lowerEndpoint());
          to.writeInt(range.upperEndpoint());
        });
  }

  private static ImmutableRangeSet<Integer> readPages(DataInput in) throws IOException {
    return ImmutableRangeSet.unionOf(
        readList(in, from -> Range.closedOpen(from.readInt(), from.readInt())));
  }

  @SuppressWarnings("EnumOrdinal") // KeyOrder promises to keep them.
  private static void writeIndex(DataOutput out, Index index) throws IOException {
    writeString(out, index.name());
    writeString(out, index.kind().name());
    out.writeInt(index.columns().size());
    for (int i = 0; i < index.columns().size(); i++) {
      out.writeInt(index.orders().get(i).ordinal() << ORDER_SHIFT | index.columns().get(i));
    }
    if (index.levels().size() > 1) {
      out.writeLong(SEVERAL_LEVELS);
      writeList(out, index.levels(), CatalogCodec::writeLevel);
    } else {
      out.writeLong(index.levels().isEmpty() ? NO_LEVELS : index.levels().get(0).root());
    }
    writePages(out, index.pages());
  }

  private static Index readIndex(DataInput in) throws IOException {
    String name = readString(in);
    Index.Kind kind = Index.Kind.valueOf(readString(in));
    List<Integer> columns = readList(in, DataInput::readInt);
    List<KeyOrder> orders = List.of(KeyOrder.values());
    columns.forEach(column -> checkArgument(column >>> ORDER_SHIFT < orders.size()));
    return new Index(
        name,
        kind,
        columns.stream().map(column -> column & ((1 << ORDER_SHIFT) - 1)).toList(),
        columns.stream().map(column -> orders.get(column >>> ORDER_SHIFT)).toList(),
        readLevels(in),
        readPages(in),
        MemoryTree.EMPTY);
  }

  private static void writeLevel(DataOutput out, Index.Level level) throws IOException {
    out.writeLong(level.root());
    writeBytes(out, level.sweep());
  }

  private static List<Index.Level> readLevels(DataInput in) throws IOException {
    long root = in.readLong();
    if (root != SEVERAL_LEVELS) {
      return root == NO_LEVELS ? List.of() : List.of(new Index.Level(root));
    }
    return readList(in, item -> new Index.Level(item.readLong(), readBytes(item)));
  }

  private static void writeRules(DataOutput out, Rules rules) throws IOException {
    writeMap(out, rules.defaults(), CatalogCodec::writeString);
    Rules.Identity identity = rules.identity();
    out.writeByte(
        (identity == null ? 0 : HAS_IDENTITY)
            | (hasVersion2Parts(rules) ? HAS_VERSION_2_RULES : 0));
    if (identity != null) {
      writeString(out, identity.column());
      out.writeBoolean(identity.always());
      out.writeLong(identity.start());
      out.writeLong(identity.step());
      out.writeLong(identity.next());
    }
    writeMap(out, rules.checks(), CatalogCodec::writeString);
    writeList(
        out,
        rules.foreignKeys(),
        (to, key) -> {
          writeString(to, key.name());
          writeList(to, key.columns(), CatalogCodec::writeString);
          writeString(to, key.parent());
          writeString(to, key.parentIndex());
          writeString(to, key.onDelete().name());
          writeString(to, key.onUpdate().name());
        });
    if (hasVersion2Parts(rules)) {
      writeMap(out, rules.generated(), CatalogCodec::writeGenerated);
      writeMap(out, rules.ownedSequences(), CatalogCodec::writeString);
    }
  }

  private static void writeGenerated(DataOutput out, Rules.Generated column) throws IOException {
    writeString(out, column.expression());
    writeString(out, Strings.nullToEmpty(column.condition()));
    out.writeBoolean(column.hidden());
  }

  private static Rules.Generated readGenerated(DataInput in) throws IOException {
    return new Rules.Generated(
        readString(in), Strings.emptyToNull(readString(in)), in.readBoolean());
  }

  private static void writeComment(DataOutput out, Map.Entry<Subject, String> comment)
      throws IOException {
    writeString(out, comment.getKey().kind().name());
    writeString(out, comment.getKey().owner());
    writeString(out, comment.getKey().part());
    writeString(out, comment.getValue());
  }

  private static Map.Entry<Subject, String> readComment(DataInput in) throws IOException {
    return Map.entry(
        new Subject(Subject.Kind.valueOf(readString(in)), readString(in), readString(in)),
        readString(in));
  }

  private static Rules readRules(DataInput in) throws IOException {
    Map<String, String> defaults = readMap(in, CatalogCodec::readString);
    int flags = in.readByte();
    boolean version2 = (flags & HAS_VERSION_2_RULES) != 0;
    return new Rules(
        defaults,
        (flags & HAS_IDENTITY) != 0
            ? new Rules.Identity(
                readString(in), in.readBoolean(), in.readLong(), in.readLong(), in.readLong())
            : null,
        readMap(in, CatalogCodec::readString),
        readList(
            in,
            from ->
                new ForeignKey(
                    readString(from),
                    readList(from, CatalogCodec::readString),
                    readString(from),
                    readString(from),
                    ForeignKey.Action.valueOf(readString(from)),
                    ForeignKey.Action.valueOf(readString(from)))),
        version2 ? readMap(in, CatalogCodec::readGenerated) : Map.of(),
        version2 ? readMap(in, CatalogCodec::readString) : Map.of());
  }

  private static void writeColumn(DataOutput out, Column column) throws IOException {
    writeString(out, column.name());
    writeString(out, column.type().kind().name());
    out.writeInt(column.type().precision());
    out.writeInt(
        column.type().hasSeconds()
            ? Column.ALL_SECOND_DIGITS - column.secondDigits()
            : column.type().scale());
    out.writeBoolean(column.nullable());
  }

  private static Column readColumn(DataInput in) throws IOException {
    String name = readString(in);
    DataType type = new DataType(TypeKind.valueOf(readString(in)), in.readInt(), in.readInt());
    if (!type.hasSeconds()) {
      return new Column(name, type, in.readBoolean());
    }
    checkArgument(type.scale() >= 0 && type.scale() <= Column.ALL_SECOND_DIGITS);
    return new Column(
        name, DataType.of(type.kind()), in.readBoolean(), Column.ALL_SECOND_DIGITS - type.scale());
  }

  private static void writeSequence(DataOutput out, Sequence sequence) throws IOException {
    Sequence.Options options = sequence.options();
    writeString(out, sequence.name());
    out.writeLong(options.step());
    out.writeLong(options.min());
    out.writeLong(options.max());
    out.writeLong(options.start());
    out.writeBoolean(options.cycles());
    out.writeLong(sequence.stored().value());
    out.writeBoolean(sequence.stored().taken());
  }

  private static Sequence readSequence(DataInput in) throws IOException {
    return Sequence.at(
        readString(in),
        new Sequence.Options(
            in.readLong(), in.readLong(), in.readLong(), in.readLong(), in.readBoolean()),
        in.readLong(),
        in.readBoolean());
  }

  private static void writeView(DataOutput out, View view) throws IOException {
    writeString(out, view.name());
    writeString(out, view.sql());
    writeList(out, view.columnNames(), CatalogCodec::writeString);
    writeList(out, view.relationsUsed(), CatalogCodec::writeString);
  }

  private static View readView(DataInput in) throws IOException {
    return new View(
        readString(in),
        readString(in),
        readList(in, CatalogCodec::readString),
        readList(in, CatalogCodec::readString));
  }

  private static <T> void writeMap(DataOutput out, Map<String, T> map, Writer<T> writer)
      throws IOException {
    writeList(
        out,
        map.entrySet(),
        (to, entry) -> {
          writeString(to, entry.getKey());
          writer.write(to, entry.getValue());
        });
  }

  private static <T> ImmutableSortedMap<String, T> readMap(DataInput in, Reader<T> reader)
      throws IOException {
    return ImmutableSortedMap.copyOf(
        readList(in, from -> Map.entry(readString(from), reader.read(from))));
  }

  private static <T> void writeList(DataOutput out, Collection<T> items, Writer<T> writer)
      throws IOException {
    out.writeInt(items.size());
    for (T item : items) {
      writer.write(out, item);
    }
  }

  private static <T> List<T> readList(DataInput in, Reader<T> reader) throws IOException {
    List<T> items = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      items.add(reader.read(in));
    }
    return List.copyOf(items);
  }

  private static void writeString(DataOutput out, String text) throws IOException {
    writeBytes(out, text.getBytes(UTF_8));
  }

  private static void writeBytes(DataOutput out, byte[] bytes) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static String readString(DataInput in) throws IOException {
    return new String(readBytes(in), UTF_8);
  }

  private static byte[] readBytes(DataInput in) throws IOException {
    byte[] bytes = new byte[in.readInt()];
    in.readFully(bytes);
    return bytes;
  }
}
