package dev.tenon.sql.format;

import com.google.common.base.Ascii;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.sql.format.csv.CsvExport;
import dev.tenon.sql.format.csv.CsvOptions;
import dev.tenon.sql.format.csv.CsvTable;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.format.file.FileTable;
import dev.tenon.sql.format.file.Replacement;
import dev.tenon.sql.format.file.RowWriter;
import dev.tenon.sql.format.json.JsonTable;
import dev.tenon.sql.format.json.JsonWriter;
import dev.tenon.sql.format.parquet.ParquetTable;
import dev.tenon.sql.format.parquet.ParquetWriter;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The formats of the files that SQL reads and writes. */
public enum FileFormat {
  CSV("csv|tsv"),
  JSON("json|jsonl|ndjson"),
  PARQUET("parquet");

  /** The row groups that all workers are making may take this part of the budget. */
  private static final int WRITING_BUDGET_PARTS = 8;

  private final String extensions;

  FileFormat(String extensions) {
    this.extensions = extensions;
  }

  /** The format that the option FORMAT gives, or else that a file's name does, or else CSV. */
  public static FileFormat of(String name, Map<String, String> options) {
    String stated = options.get("format");
    for (FileFormat format : values()) {
      if (stated == null ? format.isNamedBy(name) : Ascii.equalsIgnoreCase(stated, format.name())) {
        return format;
      }
    }
    return CSV;
  }

  /** The format that a table function reads, if it is one of ours. */
  public static @Nullable FileFormat readBy(String function) {
    for (FileFormat format : values()) {
      if (format.function().equals(function)) {
        return format;
      }
    }
    return null;
  }

  public String function() {
    return "read_" + Ascii.toLowerCase(name());
  }

  boolean isNamedBy(String name) {
    return name.matches("(?is).*\\.(" + extensions + ")(\\.gz)?");
  }

  /** Checks the options, and opens some files. */
  List<FileTable> open(List<Path> paths, Map<String, String> options, FileAccess access) {
    if (this == CSV) {
      return CsvTable.open(paths, new CsvOptions(CsvOptions.Use.READ_CSV, options), access);
    }
    allowOnly(options, "reading", List.of("format"));
    return paths.stream()
        .map(path -> this == JSON ? JsonTable.open(path, access) : ParquetTable.open(path, access))
        .toList();
  }

  /** Checks the options of COPY TO, and then starts any number of files. */
  public BiFunction<Replacement, List<Column>, RowWriter> writer(
      String name, Map<String, String> options, FileAccess access) {
    if (this == CSV) {
      Map<String, String> all = new HashMap<>(options);
      if (name.matches("(?is).*\\.tsv(\\.gz)?")
          && List.of("delimiter", "delim", "sep", "format").stream().noneMatch(all::containsKey)) {
        all.put("delimiter", "\t");
      }
      CsvOptions checked = new CsvOptions(CsvOptions.Use.COPY_TO, all);
      return (file, columns) -> new CsvExport(file, columns, checked);
    } else if (this == JSON) {
      allowOnly(options, "writing", List.of("format", "array"));
      boolean array = flag(options, "array", false);
      return (file, columns) -> new JsonWriter(file, columns, array);
    }
    allowOnly(options, "writing", List.of("format", "compression"));
    if (!options.getOrDefault("compression", "snappy").equalsIgnoreCase("snappy")
        || name.matches("(?is).*\\.gz")) {
      throw TenonException.unsupported("writing Parquet with any compression but snappy");
    }
    long bytes =
        access.budget().limitBytes()
            / WRITING_BUDGET_PARTS
            / access.settings().get(Settings.THREADS);
    return (file, columns) -> new ParquetWriter(file, columns, bytes);
  }

  private void allowOnly(Map<String, String> options, String action, List<String> allowed) {
    for (String option : options.keySet()) {
      if (!allowed.contains(option)) {
        throw new TenonException(
            SqlState.INVALID_PARAMETER,
            "there is no option "
                + option
                + " for "
                + action
                + " "
                + (this == JSON ? "JSON" : "Parquet")
                + "; if the file is CSV, give FORMAT csv or use read_csv");
      }
    }
  }

  static boolean flag(Map<String, String> options, String name, boolean otherwise) {
    String given = options.get(name);
    return switch (given == null ? String.valueOf(otherwise) : Ascii.toLowerCase(given)) {
      case "true", "on", "1" -> true;
      case "false", "off", "0" -> false;
      default ->
          throw new TenonException(
              SqlState.INVALID_PARAMETER, name + " must be true or false, not '" + given + "'");
    };
  }
}
