package dev.tenon.sql.format.csv;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.format.file.FileTable;
import dev.tenon.sql.format.file.FileVersion;
import dev.tenon.sql.format.file.TextInput;
import dev.tenon.sql.session.Request;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A CSV file as a table. It is read once for its types, and again for its rows. */
public final class CsvTable implements FileTable {
  private static final long MIN_REMEMBERED_BYTES = 1 << 20;

  private static final Cache<Key, Survey> SURVEYS =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(32).build();

  private final FileVersion file;
  private final CsvOptions options;
  private final Survey survey;

  private record Key(FileVersion file, Map<String, String> options) {}

  private CsvTable(FileVersion file, CsvOptions options, Survey survey) {
    this.file = file;
    this.options = options;
    this.survey = survey;
  }

  public static FileTable open(Path path, CsvOptions options, FileAccess access) {
    FileVersion file = FileVersion.of(path, "read_csv");
    Key key = new Key(file, options.given());
    boolean settled = file.isSettled();
    Survey survey = SURVEYS.getIfPresent(key);
    if (survey == null) {
      survey = Survey.of(path, options, access);
      if (settled && file.bytes() >= MIN_REMEMBERED_BYTES) {
        SURVEYS.put(key, survey);
      }
    }
    survey.warnings().forEach(access.feedback()::warn);
    return new CsvTable(file, options, survey);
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

  @Override
  public void scan(Request request, Sink sink) {
    Execution execution = request.execution();
    CsvLayout layout = survey.layout();
    Conventions conventions =
        new Conventions(
            options,
            layout.format(),
            survey.fields(),
            survey.evidence(),
            (worker, field) -> survey.evidence());
    PerWorker<ChunkParser> parsers =
        new PerWorker<>(
            () ->
                new ChunkParser(
                    layout,
                    fields(request.columns()),
                    conventions,
                    execution.settings().get(Settings.TIME_ZONE)));
    file.checkUnchanged();
    try (TextInput input = new TextInput(file.path(), options.encoding().orElse(null))) {
      input.read(layout.dataOffset());
      // The lead-in lets LIMIT show the top of the file.
      new CsvPass(file.path(), layout, execution.feedback())
          .run(
              input,
              request.worker(),
              request.workers(),
              execution.memory(),
              true,
              (worker, chunk) ->
                  parsers.get(worker).parse(worker, chunk, batch -> sink.accept(worker, batch)));
    }
    file.checkUnchanged();
  }
}
