package dev.tenon.sql.format.json;

import com.fasterxml.jackson.core.JsonParser;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.sql.format.file.ColumnNames;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.format.file.FileTable;
import dev.tenon.sql.format.file.FileVersion;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A file of JSON objects as a table. It is read once for its keys and their types, and again for
 * its rows.
 */
public final class JsonTable implements FileTable {
  private static final int MAX_KEYS = 1000;

  private static final Cache<FileVersion, JsonTable> REMEMBERED =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(32).build();

  private final FileVersion file;
  private final List<String> keys;
  private final List<Column> columns = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final long rows;

  /** One worker's part of the first reading. */
  private static final class Survey implements JsonPass.Reader {
    final Map<String, KeyProfile> profiles = new LinkedHashMap<>();
    final Keys<KeyProfile> keys = new Keys<>(this::profile);
    long rows;
    long chunk;

    @Override
    public void begin(long chunkNumber) {
      chunk = chunkNumber;
    }

    KeyProfile profile(String key) {
      KeyProfile profile = profiles.get(key);
      if (profile == null) {
        if (profiles.size() == MAX_KEYS) {
          throw new TenonException(
              SqlState.TOO_MANY_COLUMNS,
              "a file's objects may have at most " + MAX_KEYS + " different keys");
        }
        profile = new KeyProfile(chunk * MAX_KEYS + profiles.size());
        profiles.put(key, profile);
      }
      return profile;
    }

    @Override
    public void object(JsonParser parser, byte[] bytes) throws IOException {
      rows++;
      KeyProfile profile;
      for (int position = 0; (profile = keys.next(parser, position)) != null; position++) {
        profile.add(parser, parser.nextToken());
      }
    }
  }

  private JsonTable(FileVersion file, Survey all) {
    this.file = file;
    this.keys = List.copyOf(all.profiles.keySet());
    this.rows = all.rows;
    List<String> names = ColumnNames.asIdentifiers(keys);
    for (KeyProfile profile : all.profiles.values()) {
      String name = names.get(columns.size());
      columns.add(new Column(name, profile.type(), true));
      if (profile.surprise() != null) {
        warnings.add(file.path() + ": column " + name + " " + profile.surprise());
      }
    }
  }

  public static FileTable open(Path path, FileAccess access) {
    FileVersion file = FileVersion.of(path, "JSON's reader");
    boolean settled = file.isSettled();
    JsonTable table = REMEMBERED.getIfPresent(file);
    if (table == null) {
      table = new JsonTable(file, survey(path, access));
      if (settled) {
        REMEMBERED.put(file, table);
      }
    }
    table.warnings.forEach(access.feedback()::warn);
    return table;
  }

  private static Survey survey(Path path, FileAccess access) {
    PerWorker<Survey> parts = new PerWorker<>(Survey::new);
    try (StatementMemory memory = new StatementMemory(access.budget(), Long.MAX_VALUE)) {
      JsonPass.run(
          path,
          access.worker(),
          access.settings().get(Settings.THREADS),
          memory,
          access.feedback(),
          parts::get);
    }
    Survey all = new Survey();
    all.rows = parts.all().stream().mapToLong(part -> part.rows).sum();
    parts.all().stream()
        .flatMap(part -> part.profiles.entrySet().stream())
        .sorted(Comparator.comparingLong(entry -> entry.getValue().rank))
        .forEachOrdered(entry -> all.profile(entry.getKey()).merge(entry.getValue()));
    return all;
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
    Map<String, Integer> positions = new HashMap<>();
    request.columns().forEach(column -> positions.put(keys.get(column), positions.size()));
    List<Column> wanted = request.columns().stream().map(columns::get).toList();
    Execution execution = request.execution();
    file.checkUnchanged();
    JsonPass.run(
        file.path(),
        request.worker(),
        request.workers(),
        execution.memory(),
        execution.feedback(),
        worker ->
            new ObjectReader(
                positions,
                wanted,
                execution.settings().get(Settings.TIME_ZONE),
                batch -> sink.accept(worker, batch)));
    file.checkUnchanged();
  }
}
