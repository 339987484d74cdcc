package dev.tenon.sql.format.csv;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.format.csv.spelling.Doubt;
import dev.tenon.sql.format.csv.spelling.Reading;
import dev.tenon.sql.format.file.FileAccess;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What one whole reading of a file has shown: its layout, its columns' types and their spelling.
 */
record Survey(
    CsvLayout layout,
    List<@Nullable Column> fields,
    List<Evidence> evidence,
    long rows,
    List<String> warnings,
    LeftOut leftOut) {

  static Survey of(Path path, CsvOptions options, StatedColumns stated, FileAccess access) {
    try (CsvFile file = new CsvFile(path, options, List.of());
        StatementMemory memory = new StatementMemory(access.budget(), Long.MAX_VALUE)) {
      CsvLayout layout = file.layout(names(file, options, stated), true);
      Supplier<List<ColumnProfile>> fresh =
          () ->
              IntStream.range(0, layout.names().size())
                  .mapToObj(
                      field ->
                          new ColumnProfile(options, stated.type(field, layout.names().get(field))))
                  .toList();
      PerWorker<List<ColumnProfile>> profiles = new PerWorker<>(fresh);
      LongAdder rows = new LongAdder();
      CsvPass pass = new CsvPass(path, layout, access.feedback());
      pass.run(
          file.data(layout),
          access.worker(),
          access.settings().get(Settings.THREADS),
          memory,
          false,
          (worker, chunk) ->
              rows.add(profile(layout, chunk, profiles.get(worker).toArray(ColumnProfile[]::new))));
      List<ColumnProfile> merged = fresh.get();
      for (List<ColumnProfile> part : profiles.all()) {
        Streams.forEachPair(merged.stream(), part.stream(), ColumnProfile::merge);
      }
      List<Evidence> evidence = merged.stream().map(ColumnProfile::evidence).toList();
      List<@Nullable Column> columns = columns(options, layout, merged, evidence, pass);
      for (int field = 0; field < columns.size(); field++) {
        Column column = requireNonNull(columns.get(field));
        NearMiss miss = column.type().isCharacter() ? merged.get(field).nearMiss() : null;
        if (miss != null) {
          FieldCursor.Place place = miss.example().place();
          file.warn(
              miss.warning(
                  column.name(), pass.linesBefore(place.chunk()) + place.line() + 1, options));
        }
      }
      return new Survey(
          layout, columns, evidence, rows.sum(), file.warnings(pass.emptyRows()), pass.leftOut());
    }
  }

  /** The same, once a reading that converted the values has left out more records. */
  Survey without(LeftOut all) {
    return new Survey(
        layout, fields, evidence, rows + leftOut.count() - all.count(), warnings, all);
  }

  private static List<String> names(CsvFile file, CsvOptions options, StatedColumns stated) {
    List<String> fields = file.firstFields();
    if (fields.isEmpty() && !stated.isComplete()) {
      throw file.fault(
          SqlState.BAD_COPY_FORMAT,
          "there is no record to take columns from; the file is empty, or a quote is left open");
    } else if (!file.hasHeader() && options.flag("header").isEmpty() && !stated.hasNames()) {
      file.warn("its first line was taken for data; if it is a header, give header = true");
    } else if (file.hasHeader()
        && options.flag("header").isEmpty()
        && stated.hasNames()
        && !file.hasPlainHeader()) {
      file.warn("its first line was taken for a header; if it is data, give header = false");
    }
    return stated.names(file, file.hasHeader() ? fields : Collections.nCopies(fields.size(), ""));
  }

  private static long profile(CsvLayout layout, Chunk chunk, ColumnProfile[] profiles) {
    FieldCursor cursor = new FieldCursor(layout);
    long rows = 0;
    for (cursor.open(chunk); cursor.nextRecord(); cursor.skipLineBreak(), rows++) {
      for (int field = 0; field < profiles.length; field++) {
        cursor.next(field);
        profiles[field].add(cursor);
      }
    }
    return rows;
  }

  private static List<@Nullable Column> columns(
      CsvOptions options,
      CsvLayout layout,
      List<ColumnProfile> profiles,
      List<Evidence> evidence,
      CsvPass pass) {
    // Until its reading is known, a column of numbers may not pass for one of integers.
    List<@Nullable Column> kinds = new ArrayList<>();
    for (ColumnProfile profile : profiles) {
      DataType type =
          profile.type(Objects.requireNonNullElse(profile.evidence().proven(), Reading.USUAL));
      kinds.add(
          new Column("", profile.isInferred() && type.isInteger() ? DataType.DOUBLE : type, true));
    }
    Conventions conventions =
        new Conventions(options, layout.format(), kinds, evidence, (worker, field) -> evidence);
    List<@Nullable Column> columns = new ArrayList<>();
    for (int field = 0; field < profiles.size(); field++) {
      String name = layout.names().get(field);
      DataType type = requireNonNull(kinds.get(field)).type();
      Doubt doubt = Doubt.of(type);
      Evidence.Example doubtful = evidence.get(field).doubtful();
      if (doubt != null && doubtful != null) {
        Optional<Reading> reading = conventions.decide(field, doubt, doubtful.text());
        if (reading.isEmpty()) {
          String message = conventions.ambiguity(doubt, doubtful.text());
          throw pass.locate(
              new BadRecord(doubt.state(), doubtful.place().line(), name, message),
              doubtful.place().chunk());
        }
        evidence.get(field).prove(reading.get());
      }
      if (doubt != null) {
        type = profiles.get(field).type(conventions.known(field, doubt).orElse(Reading.USUAL));
      }
      columns.add(new Column(name, type, true));
    }
    return columns;
  }

  List<Column> columns() {
    return fields.stream().<Column>map(Objects::requireNonNull).toList();
  }
}
