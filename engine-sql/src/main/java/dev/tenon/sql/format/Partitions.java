package dev.tenon.sql.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.ValueParser;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Constant;
import dev.tenon.sql.format.file.ColumnNames;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The columns that folders named {@code key=value} give to the files in them. */
final class Partitions {
  private static final List<String> NULLS = List.of("__HIVE_DEFAULT_PARTITION__", "NULL");

  private Partitions() {}

  /** For each key that all the files have, its value in each file. */
  static Map<String, List<Constant>> of(List<Path> files) {
    List<Map<String, String>> texts = files.stream().map(Partitions::pairs).toList();
    Map<String, List<Constant>> columns = new LinkedHashMap<>();
    for (String key : texts.get(0).keySet()) {
      if (texts.stream().allMatch(pairs -> pairs.containsKey(key))) {
        columns.put(key, typed(texts.stream().map(pairs -> pairs.getOrDefault(key, "")).toList()));
      }
    }
    return columns;
  }

  private static Map<String, String> pairs(Path file) {
    Map<String, String> pairs = new LinkedHashMap<>();
    for (int i = 0; i < file.getNameCount() - 1; i++) {
      String folder = file.getName(i).toString();
      int sign = folder.indexOf('=');
      if (sign > 0) {
        pairs.put(
            ColumnNames.asIdentifier(unescaped(folder.substring(0, sign))),
            unescaped(folder.substring(sign + 1)));
      }
    }
    return pairs;
  }

  private static String unescaped(String text) {
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException barePercent) {
      return text;
    }
  }

  private static List<Constant> typed(List<String> texts) {
    List<String> values = texts.stream().filter(text -> !NULLS.contains(text)).toList();
    DataType type =
        values.stream().allMatch(text -> text.matches("-?\\d{1,2}|-?[1-9]\\d{0,17}"))
            ? DataType.BIGINT
            : values.stream().allMatch(text -> text.matches("\\d{4}-\\d\\d-\\d\\d"))
                ? DataType.DATE
                : DataType.VARCHAR;
    try {
      return constants(texts, type);
    } catch (TenonException noSuchDay) {
      return constants(texts, DataType.VARCHAR);
    }
  }

  private static List<Constant> constants(List<String> texts, DataType type) {
    List<Constant> constants = new ArrayList<>();
    for (String text : texts) {
      constants.add(
          new Constant(type, NULLS.contains(text) ? null : ValueParser.parse(text, type)));
    }
    return constants;
  }
}
