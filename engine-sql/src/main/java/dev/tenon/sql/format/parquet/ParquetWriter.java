package dev.tenon.sql.format.parquet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.primitives.Ints;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.pipeline.Feedback;
import dev.tenon.sql.format.file.ColumnNames;
import dev.tenon.sql.format.file.Replacement;
import dev.tenon.sql.format.file.RowWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnOrder;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TypeDefinedOrder;
import org.apache.parquet.format.Util;

/** Writes a Parquet file. Each worker makes whole row groups in memory. */
@SuppressWarnings("NullAway") // Thrift marks even its required fields as nullable.
public final class ParquetWriter implements RowWriter {
  private static final int GROUP_ROWS = 1 << 17;
  private static final long MAX_GROUP_BYTES = 32 << 20;

  private final Replacement file;
  private final List<SchemaElement> leaves = new ArrayList<>();
  private final long groupBytes;
  private final PerWorker<Group> open = new PerWorker<>(Group::new);
  private final List<RowGroup> groups = new ArrayList<>();
  private long position;

  private static final class Group {
    List<ColumnWriter> columns = List.of();
    long rows;
  }

  /** Takes the memory that one worker's row group may have. */
  public ParquetWriter(Replacement file, List<Column> columns, long workerBytes) {
    this.file = file;
    this.groupBytes = Math.min(MAX_GROUP_BYTES, workerBytes);
    List<String> names = ColumnNames.distinct(columns.stream().map(Column::name).toList());
    for (Column column : columns) {
      leaves.add(Leaves.of(names.get(leaves.size()), column.type()));
    }
    write(ParquetInput.MAGIC.getBytes(ISO_8859_1));
  }

  private void write(byte[] bytes) {
    file.write(bytes);
    position += bytes.length;
  }

  @Override
  public void add(Worker worker, Batch rows) {
    Group group = open.get(worker);
    if (group.rows == 0) {
      group.columns = leaves.stream().map(ColumnWriter::new).toList();
    }
    long bytes = 0;
    for (int column = 0; column < leaves.size(); column++) {
      group.columns.get(column).add(rows.column(column), rows.size());
      bytes += group.columns.get(column).memoryBytes();
    }
    group.rows += rows.size();
    if (group.rows >= GROUP_ROWS || bytes >= groupBytes) {
      store(group);
    }
  }

  private synchronized void store(Group group) {
    if (group.rows > 0) {
      List<ColumnChunk> chunks = new ArrayList<>();
      for (ColumnWriter column : group.columns) {
        chunks.add(column.finish(position, this::write));
      }
      long bytes =
          chunks.stream()
              .mapToLong(chunk -> chunk.getMeta_data().getTotal_uncompressed_size())
              .sum();
      groups.add(new RowGroup(chunks, bytes, group.rows));
    }
    group.columns = List.of();
    group.rows = 0;
  }

  @Override
  public void finish(Feedback feedback) {
    open.all().forEach(this::store);
    List<SchemaElement> schema = new ArrayList<>(leaves);
    schema.add(0, new SchemaElement("schema").setNum_children(leaves.size()));
    FileMetaData footer =
        new FileMetaData(1, schema, groups.stream().mapToLong(RowGroup::getNum_rows).sum(), groups)
            .setCreated_by("Tenon")
            .setColumn_orders(
                Collections.nCopies(leaves.size(), ColumnOrder.TYPE_ORDER(new TypeDefinedOrder())));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      Util.writeFileMetaData(footer, bytes);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    write(bytes.toByteArray());
    write(Ints.toByteArray(Integer.reverseBytes(bytes.size())));
    write(ParquetInput.MAGIC.getBytes(ISO_8859_1));
  }
}
