package dev.tenon.sql.csv;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.collect.Maps;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.scan.TableSource;
import dev.tenon.sql.binder.TableFunction;
import dev.tenon.sql.csv.file.TextInput;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The table function {@code read_csv}. It reads a file once for its types, and again for its rows.
 */
public final class ReadCsv implements TableFunction {
  public static final String NAME = "read_csv";

  /** File systems keep times coarsely, so a file changed this lately may change again unnoticed. */
  private static final Duration SETTLING_TIME = Duration.ofSeconds(2);

  private static final long MIN_REMEMBERED_BYTES = 1 << 20;

  private static final Cache<Key, Survey> SURVEYS =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(32).build();

  private final FileAccess access;

  private record Version(@Nullable Object file, long bytes, FileTime modified) {}

  private record Key(Path path, Version version, Map<String, String> options) {}

  public ReadCsv(FileAccess access) {
    this.access = access;
  }

  @Override
  public TableSource call(TableFunction.Arguments arguments) {
    if (arguments.positional().size() != 1
        || !(arguments.positional().get(0).value() instanceof String name)) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          "read_csv takes a file's name and then named options, as in read_csv('sales.csv', delimiter = ';')");
    }
    Path path = access.resolve(NAME, name);
    CsvOptions options =
        new CsvOptions(
            CsvOptions.Use.READ_CSV,
            Maps.transformValues(arguments.named(), value -> String.valueOf(value.value())));
    Version version = version(path);
    Key key = new Key(path, version, options.given());
    boolean settled = version.modified().toInstant().plus(SETTLING_TIME).isBefore(Instant.now());
    Survey survey = SURVEYS.getIfPresent(key);
    if (survey == null) {
      survey = Survey.of(path, options, access);
      if (settled && version.bytes() >= MIN_REMEMBERED_BYTES) {
        SURVEYS.put(key, survey);
      }
    }
    survey.warnings().forEach(access.feedback()::warn);
    return new Scan(path, version, options, survey);
  }

  private static Version version(Path path) {
    BasicFileAttributes attributes = TextInput.attributes(path);
    if (attributes.isOther()) {
      throw new TenonException(
          SqlState.NOT_SUPPORTED,
          "read_csv reads its file twice, and " + path + " is a pipe or a device; use COPY FROM");
    }
    return new Version(attributes.fileKey(), attributes.size(), attributes.lastModifiedTime());
  }

  private record Scan(Path path, Version surveyed, CsvOptions options, Survey survey)
      implements TableSource {
    @Override
    public List<Column> columns() {
      return survey.columns();
    }

    @Override
    public double estimatedRows() {
      return (double) survey.rows();
    }

    @Override
    public boolean isCacheable() {
      return false;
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
    public void scan(
        OperatorRun run, List<Integer> columns, List<Expression> conditions, Sink sink) {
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
                      fields(columns),
                      conventions,
                      run.execution().settings().get(Settings.TIME_ZONE)));
      checkUnchanged();
      try (TextInput input = new TextInput(path, options.encoding().orElse(null))) {
        input.read(layout.dataOffset());
        // The lead-in lets LIMIT show the top of the file.
        new CsvPass(path, layout, run.execution().feedback())
            .run(
                input,
                run.worker(),
                run.workers(),
                run.execution().memory(),
                true,
                (worker, chunk) ->
                    parsers.get(worker).parse(worker, chunk, batch -> sink.accept(worker, batch)));
      }
      checkUnchanged();
    }

    private void checkUnchanged() {
      if (!version(path).equals(surveyed)) {
        throw new TenonException(SqlState.OBJECT_IN_USE, path + " changed while it was being read");
      }
    }
  }
}
