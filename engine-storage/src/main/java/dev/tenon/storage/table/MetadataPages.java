package dev.tenon.storage.table;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.storage.file.PageAccess;
import dev.tenon.storage.file.PageFile;
import dev.tenon.storage.page.AddedColumn;
import dev.tenon.storage.page.Layout;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.page.PageEncoder;
import dev.tenon.storage.page.PageView;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Reads and writes the small lists of rows that describe a table: its directory and its sample. */
final class MetadataPages {
  private final PageFile file;
  private final String owner;
  private final List<DataType> types;
  private final PageView view;
  private final PageBatch batch;

  MetadataPages(PageFile file, String owner, List<DataType> types, List<AddedColumn> added) {
    this.file = file;
    this.owner = owner;
    this.types = types;
    this.view = new PageView(added, file.metadataBlobReader(owner));
    this.batch = new PageBatch(view, types, IntStream.range(0, types.size()).toArray());
  }

  /** All rows of a page, valid until the next call. */
  Batch read(int number) {
    view.open(file.readMetadata(owner, number));
    batch.show(0, 0, view.rows());
    return batch;
  }

  /** Writes rows, each small enough for a page, to new pages; returns the pages' numbers. */
  List<Integer> write(Worker worker, WriteTransaction transaction, Batch rows) {
    PageEncoder encoder =
        new PageEncoder(
            types,
            Layout.ROW,
            file.pageBytes(),
            (bytes, offset, length) -> {
              throw new IllegalStateException("a metadata row does not fit a page");
            });
    PageAccess access = transaction.metadataAccess(owner);
    List<Integer> numbers = new ArrayList<>();
    for (int from = 0, count; from < rows.size(); from += count) {
      count = encoder.fit(rows, from);
      int number = transaction.allocateMetadata(1);
      file.write(worker, access, number, List.of(encoder.encode(rows, from, count))).await(worker);
      numbers.add(number);
    }
    return numbers;
  }
}
