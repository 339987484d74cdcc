package dev.tenon.sql.format.csv;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.format.file.FileTable;
import dev.tenon.sql.format.file.FileVersion;
import dev.tenon.sql.format.file.TextInput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A CSV file as a table. It is read once for its types, and again for its rows. */
public final class CsvTable implements FileTable {
  private static final long MIN_REMEMBERED_BYTES = 1 << 20;

  private static final Cache<Key, Survey> SURVEYS =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(32).build();

  private final FileVersion file;
  private final CsvOptions options;
  private final Survey survey;
  private final StatedColumns stated;

  private record Key(FileVersion file, Map<String, String> options) {}

  private CsvTable(FileVersion file, CsvOptions options, StatedColumns stated, Survey survey) {
    this.file = file;
    this.stated = stated;
    this.options = options;
    this.survey = survey;
  }

  public static List<FileTable> open(List<Path> paths, CsvOptions options, FileAccess access) {
    StatedColumns stated = new StatedColumns(options, access.types());
    List<FileTable> tables =
        paths.stream().map(path -> open(path, options, stated, access)).toList();
    stated.checkAllAmong(
        tables.stream()
            .flatMap(table -> table.columns().stream())
            .map(Column::name)
            .collect(Collectors.toSet()));
    return tables;
  }

  private static FileTable open(
      Path path, CsvOptions options, StatedColumns stated, FileAccess access) {
    FileVersion file = FileVersion.of(path, "read_csv");
    Key key = new Key(file, options.given());
    boolean settled = file.isSettled();
    Survey survey = SURVEYS.getIfPresent(key);
    if (survey == null) {
      survey =
          new CsvTable(file, options, stated, Survey.of(path, options, stated, access))
              .withoutMisfits(access);
      if (settled && file.bytes() >= MIN_REMEMBERED_BYTES && !options.storesRejects()) {
        SURVEYS.put(key, survey);
      }
    }
    survey.warnings().forEach(access.feedback()::warn);
    survey.leftOut().report(options, access);
    return new CsvTable(file, options, stated, survey);
  }

  /** Finds the records that are left out for a value that is not of its column's stated type. */
  private Survey withoutMisfits(FileAccess access) {
    List<Integer> checked = checkedColumns();
    if (checked.isEmpty()) {
      return survey;
    }
    try (StatementMemory memory = new StatementMemory(access.budget(), Long.MAX_VALUE)) {
      CsvPass pass = new CsvPass(file.path(), survey.layout(), access.feedback());
      PerWorker<ChunkParser> parsers = parsers(checked, access.settings());
      try (TextInput input = data()) {
        pass.run(
            input,
            access.worker(),
            access.settings().get(Settings.THREADS),
            memory,
            false,
            (worker, chunk) -> parsers.get(worker).parse(worker, chunk, batch -> {}));
      }
      return survey.without(pass.leftOut());
    }
  }

  /** The columns that decide whether a record is left out, whichever of them a query wants. */
  private List<Integer> checkedColumns() {
    List<String> names = survey.layout().names();
    return IntStream.range(0, survey.layout().leniency().skipsBadRecords() ? names.size() : 0)
        .filter(column -> stated.type(column, names.get(column)) != null)
        .boxed()
        .toList();
  }

  @Override
  public List<Column> columns() {
    return survey.columns();
  }

  @Override
  public long rows() {
    return survey.rows();
  }

  /** The survey's fields, with null for those that are not among some of its columns. */
  private List<@Nullable Column> fields(List<Integer> wanted) {
    List<@Nullable Column> fields = new ArrayList<>();
    int column = 0;
    for (Column field : survey.fields()) {
      fields.add(field != null && wanted.contains(column++) ? field : null);
    }
    return fields;
  }

  private PerWorker<ChunkParser> parsers(List<Integer> columns, Settings settings) {
    Conventions conventions =
        new Conventions(
            options,
            survey.layout().format(),
            survey.fields(),
            survey.evidence(),
            (worker, field) -> survey.evidence());
    return new PerWorker<>(
        () ->
            new ChunkParser(
                survey.layout(), fields(columns), conventions, settings.get(Settings.TIME_ZONE)));
  }

  private TextInput data() {
    TextInput input = new TextInput(file.path(), options.encoding().orElse(null));
    input.read(survey.layout().dataOffset());
    return input;
  }

  @Override
  public void scan(Request request, Sink sink) {
    Execution execution = request.execution();
    List<Integer> read =
        Stream.concat(request.columns().stream(), checkedColumns().stream())
            .distinct()
            .sorted()
            .toList();
    PerWorker<ChunkParser> parsers = parsers(read, execution.settings());
    int[] positions = request.columns().stream().mapToInt(read::indexOf).toArray();
    List<DataType> types =
        request.columns().stream().map(column -> columns().get(column).type()).toList();
    file.checkUnchanged();
    try (TextInput input = data()) {
      // The lead-in lets LIMIT show the top of the file.
      new CsvPass(file.path(), survey.layout(), execution.feedback())
          .run(
              input,
              request.worker(),
              request.workers(),
              execution.memory(),
              true,
              (worker, chunk) -> {
                ComposedBatch wanted = new ComposedBatch(types);
                parsers
                    .get(worker)
                    .parse(
                        worker,
                        chunk,
                        batch -> {
                          wanted.setSize(batch.size());
                          for (int column = 0; column < positions.length; column++) {
                            wanted.set(column, batch, positions[column]);
                          }
                          sink.accept(worker, wanted);
                        });
              });
    }
    file.checkUnchanged();
  }
}
