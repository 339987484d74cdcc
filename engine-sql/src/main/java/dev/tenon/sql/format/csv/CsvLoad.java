package dev.tenon.sql.format.csv;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.expression.cast.RoundingWarning;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.sql.format.csv.spelling.Doubt;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.format.file.TextInput;
import dev.tenon.storage.table.LoadPart;
import dev.tenon.storage.table.TableLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** COPY FROM: loads one file in its order, reading it once unless a value's meaning is in doubt. */
public final class CsvLoad implements AutoCloseable {
  private final CsvOptions options;
  private final CsvFile file;
  private final List<@Nullable Column> fields;
  private final CsvLayout layout;
  private @Nullable List<Evidence> wholeEvidence;

  /**
   * Opens a file, and pairs its fields with columns.
   *
   * @param listed whether the statement names the columns, and so gives their order in the file
   */
  public CsvLoad(Path path, CsvOptions options, List<Column> targets, boolean listed) {
    this.options = options;
    this.file = new CsvFile(path, options, targets);
    try {
      this.fields =
          file.hasHeader() ? match(file.firstFields(), targets, listed) : new ArrayList<>(targets);
    } catch (RuntimeException failure) {
      file.close();
      throw failure;
    }
    List<String> names = new ArrayList<>();
    for (Column column : fields) {
      names.add(column == null ? file.firstFields().get(names.size()).strip() : column.name());
    }
    this.layout = file.layout(names, columns().stream().allMatch(Column::nullable));
  }

  private List<@Nullable Column> match(List<String> header, List<Column> targets, boolean listed) {
    List<@Nullable Column> named = HeaderMatch.of(header, targets);
    List<String> unknown = new ArrayList<>();
    boolean inPlace = header.size() == targets.size();
    for (int field = 0; field < header.size(); field++) {
      if (named.get(field) == null) {
        unknown.add("'" + header.get(field).strip() + "'");
      } else {
        inPlace = inPlace && targets.get(field).equals(named.get(field));
      }
    }
    int matches = header.size() - unknown.size();
    boolean stated = options.flag("header").isPresent();
    if (inPlace || matches == 0 || (listed && stated && header.size() == targets.size())) {
      if (!stated && 2 * matches <= targets.size()) {
        file.warn("its first line was taken for a header; if it is data, give HEADER false");
      }
      return new ArrayList<>(targets);
    }
    List<String> missing =
        targets.stream().filter(column -> !named.contains(column)).map(Column::name).toList();
    if (!missing.isEmpty() && (listed || !unknown.isEmpty())) {
      throw file.fault(
          SqlState.BAD_COPY_FORMAT,
          "the header lacks "
              + String.join(", ", missing)
              + (unknown.isEmpty() ? "" : ", and has " + String.join(", ", unknown))
              + "; to load by position, list the columns in the file's order and give HEADER true");
    } else if (!missing.isEmpty()) {
      file.warn("it has no column " + String.join(", ", missing));
    } else if (!unknown.isEmpty() && !listed) {
      file.warn("the table has no column " + String.join(", ", unknown) + ", which was left out");
    }
    return named;
  }

  /** The columns that the file fills, in its order. */
  public List<Column> columns() {
    List<Column> columns = new ArrayList<>();
    for (Column column : fields) {
      if (column != null) {
        columns.add(column);
      }
    }
    return columns;
  }

  /** Gives every row to a loader, by way of rows of its table, or fails with the first fault. */
  public void run(
      FileAccess access,
      Execution execution,
      UnaryOperator<Batch> toTableRows,
      TableLoader loader) {
    List<Evidence> sampled = noEvidence();
    gather(file.sampled(layout), sampled);
    Conventions conventions =
        new Conventions(
            options,
            layout.format(),
            fields,
            sampled,
            (worker, field) ->
                Files.isRegularFile(file.path()) ? readAhead(worker, field) : sampled);
    PerWorker<ChunkParser> parsers =
        new PerWorker<>(
            () ->
                new ChunkParser(
                    layout, fields, conventions, execution.settings().get(Settings.TIME_ZONE)));
    CsvPass pass = new CsvPass(file.path(), layout, execution.feedback());
    pass.run(
        file.data(layout),
        access.worker(),
        execution.workers(),
        execution.memory(),
        false,
        (worker, chunk) -> {
          LoadPart part = loader.startPart(worker, chunk.sequence);
          parsers
              .get(worker)
              .parse(worker, chunk, batch -> part.add(worker, toTableRows.apply(batch)));
          loader.finishPart(worker, chunk.sequence, part);
        });
    if (conventions.roundedNumber) {
      file.warn(RoundingWarning.MESSAGE);
    }
    file.warnings(pass.emptyRows()).forEach(execution.feedback()::warn);
    pass.leftOut().report(options, access);
  }

  /** Runs under the lock of the conventions, and so on the one worker that has a doubt. */
  private List<Evidence> readAhead(Worker worker, int field) {
    if (wholeEvidence != null) {
      return wholeEvidence;
    }
    List<Evidence> evidence = noEvidence();
    try (TextInput input = file.reopen()) {
      input.read(layout.dataOffset());
      ChunkReader reader =
          new ChunkReader(
              input, layout.format(), CsvPass.MIN_CHUNK_BYTES, bytes -> {}, bytes -> {});
      Chunk chunk = new Chunk();
      while (reader.next(chunk)) {
        worker.checkCancelled();
        gather(chunk, evidence);
        if (evidence.get(field).proven() != null) {
          return evidence;
        }
      }
    }
    wholeEvidence = evidence;
    return evidence;
  }

  private List<Evidence> noEvidence() {
    return Stream.generate(Evidence::new).limit(fields.size()).toList();
  }

  private void gather(Chunk chunk, List<Evidence> evidence) {
    String dateOrder = options.dateOrder().orElse(null);
    FieldCursor cursor = new FieldCursor(layout);
    try {
      for (cursor.open(chunk); cursor.nextRecord(); cursor.skipLineBreak()) {
        for (int field = 0; field < fields.size(); field++) {
          cursor.next(field);
          Column column = fields.get(field);
          Doubt doubt = column == null ? null : Doubt.of(column.type());
          if (doubt != null) {
            evidence.get(field).gather(doubt, dateOrder, cursor);
          }
        }
      }
    } catch (BadRecord ignored) {
      // The load itself reports it, with its line.
    }
  }

  @Override
  public void close() {
    file.close();
  }
}
