package dev.tenon.sql.format.parquet;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.tenon.core.memory.Reservation;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.TextPieces;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.ColumnRange;
import dev.tenon.operators.pipeline.Feedback;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.sql.format.file.ColumnNames;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.format.file.FileTable;
import dev.tenon.sql.format.file.FileVersion;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjIntConsumer;
import java.util.stream.LongStream;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;

/** A Parquet file as a table. Each worker reads a row group at a time. */
@SuppressWarnings("NullAway") // Thrift marks even its required fields as nullable.
public final class ParquetTable implements FileTable {
  /** Footers are kept for later statements, up to so many column chunks in all. */
  private static final int REMEMBERED_CHUNKS = 8192;

  private static final Cache<FileVersion, ParquetTable> REMEMBERED =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(REMEMBERED_CHUNKS)
          .weigher(
              (FileVersion file, ParquetTable table) ->
                  (table.groups.size() + 1) * table.root.endLeaf())
          .build();

  /** The footer, and the pages of all workers, may each take this part of the budget. */
  private static final int BUDGET_PARTS = 4;

  /** What a reader's page is taken to need, when its chunk is larger than this. */
  private static final long LARGE_PAGE_BYTES = 8 << 20;

  /** A column of longer values is not worth sampling. */
  private static final int MAX_SAMPLED_VALUE_BYTES = 256;

  private final FileVersion file;
  private final Field root;
  private final List<Column> columns = new ArrayList<>();
  private final List<RowGroup> groups;
  private final long rows;

  private ParquetTable(FileVersion file, FileMetaData footer) {
    this.file = file;
    this.root = Field.root(footer.getSchema());
    this.groups = footer.getRow_groups();
    List<String> names =
        ColumnNames.asIdentifiers(root.children().stream().map(Field::name).toList());
    for (Field field : root.children()) {
      field.leaves().forEach(leaf -> Conversion.of(leaf.element()));
      columns.add(new Column(names.get(columns.size()), field.columnType(), true));
    }
    groups.forEach(this::check);
    this.rows = groups.stream().map(RowGroup::getNum_rows).reduce(0L, Math::addExact);
  }

  public static FileTable open(Path path, FileAccess access) {
    FileVersion file = FileVersion.of(path, "Parquet's reader");
    ParquetTable table = REMEMBERED.getIfPresent(file);
    if (table == null) {
      table =
          Damage.locate(
              path,
              "",
              () -> {
                try (ParquetInput input = new ParquetInput(path)) {
                  return new ParquetTable(
                      file,
                      input.footer(file.bytes(), access.budget().limitBytes() / BUDGET_PARTS));
                }
              });
      if (file.isSettled()) {
        REMEMBERED.put(file, table);
      }
    }
    return table;
  }

  private void check(RowGroup group) {
    List<ColumnChunk> chunks = group.getColumns();
    Damage.require(
        group.getNum_rows() >= 0
            && chunks.size() == root.endLeaf()
            && chunks.stream().allMatch(ColumnChunk::isSetMeta_data),
        "it is damaged; a row group does not suit the schema");
    for (Field field : root.children()) {
      long entries = chunks.get(field.firstLeaf()).getMeta_data().getNum_values();
      Damage.require(
          field.isFlat() ? entries == group.getNum_rows() : entries >= group.getNum_rows(),
          "it is damaged; its columns disagree on the count of rows");
    }
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public void scan(Request request, Sink sink) {
    file.checkUnchanged();
    List<Field> fields = request.columns().stream().map(root.children()::get).toList();
    List<RowGroup> wanted =
        groups.stream()
            .filter(group -> group.getNum_rows() > 0)
            .filter(
                group ->
                    request.ranges().stream()
                        .allMatch(
                            range -> new Bounds(group, fields.get(range.column())).mayMeet(range)))
            .filter(
                group ->
                    request.texts().stream()
                        .allMatch(
                            range -> new Bounds(group, fields.get(range.column())).mayMeet(range)))
            .toList();
    Feedback feedback = request.execution().feedback();
    long each = file.bytes() / Math.max(1, groups.size());
    feedback.expect(each * wanted.size());
    long pageBytes = wanted.stream().mapToLong(group -> pageBytes(group, fields)).max().orElse(0);
    long affordable =
        request.execution().memory().budgetBytes() / BUDGET_PARTS / Math.max(1, pageBytes);
    AtomicInteger next = new AtomicInteger();
    request
        .worker()
        .parallel(
            (int) Math.max(1, Math.min(affordable, Math.min(request.workers(), wanted.size()))),
            worker -> {
              try (ParquetInput input =
                      Damage.locate(file.path(), "", () -> new ParquetInput(file.path()));
                  Reservation memory =
                      request.execution().memory().reserve("the pages being read")) {
                List<DataType> types =
                    request.columns().stream().map(column -> columns.get(column).type()).toList();
                RowGroupBatch batch =
                    new RowGroupBatch(
                        file.path(), new PageReader(input, file.bytes(), memory), fields, types);
                for (int group; (group = next.getAndIncrement()) < wanted.size(); ) {
                  push(worker, wanted.get(group), fields, batch, sink);
                  feedback.advance(each);
                }
              }
            });
    file.checkUnchanged();
  }

  private static void push(
      Worker worker, RowGroup group, List<Field> fields, RowGroupBatch batch, Sink sink) {
    // Long values make shorter batches.
    long rowBytes = chunkBytes(group, fields).sum() / group.getNum_rows();
    int size =
        (int)
            Math.max(
                1, Math.min(Batch.CAPACITY, TextPieces.MAX_TEXT_BYTES / Math.max(1, rowBytes)));
    batch.open(group);
    for (long row = 0; row < group.getNum_rows(); row += size) {
      worker.awaitTurn();
      batch.show(row, (int) Math.min(size, group.getNum_rows() - row));
      sink.accept(worker, batch);
    }
  }

  private static LongStream chunkBytes(RowGroup group, List<Field> fields) {
    return fields.stream()
        .flatMap(field -> group.getColumns().subList(field.firstLeaf(), field.endLeaf()).stream())
        .mapToLong(chunk -> chunk.getMeta_data().getTotal_uncompressed_size());
  }

  private static long pageBytes(RowGroup group, List<Field> fields) {
    return chunkBytes(group, fields).map(bytes -> Math.min(bytes, LARGE_PAGE_BYTES)).sum();
  }

  @Override
  public List<Part> parts() {
    return groups.stream()
        .filter(group -> group.getNum_rows() > 0)
        .<Part>map(GroupPart::new)
        .toList();
  }

  private final class GroupPart implements Part {
    private final RowGroup group;

    GroupPart(RowGroup group) {
      this.group = group;
    }

    @Override
    public FileVersion file() {
      return file;
    }

    @Override
    public long rows() {
      return group.getNum_rows();
    }

    @Override
    public void read(
        int column, int count, StatementMemory statement, ObjIntConsumer<Vector> values) {
      List<Field> field = List.of(root.children().get(column));
      if (!field.get(0).isFlat()
          || chunkBytes(group, field).sum() / rows() > MAX_SAMPLED_VALUE_BYTES) {
        return;
      }
      try (ParquetInput input =
              Damage.locate(file.path(), "", () -> new ParquetInput(file.path()));
          Reservation memory = statement.reserve("the pages being sampled")) {
        RowGroupBatch batch =
            new RowGroupBatch(
                file.path(),
                new PageReader(input, file.bytes(), memory),
                field,
                List.of(columns.get(column).type()));
        batch.open(group);
        for (int row = 0; row < count; row += Batch.CAPACITY) {
          batch.show(row, Math.min(Batch.CAPACITY, count - row));
          values.accept(batch.column(0), batch.size());
        }
      }
    }

    @Override
    public Optional<ColumnRange> range(int column) {
      return new Bounds(group, root.children().get(column)).range(column);
    }
  }
}
