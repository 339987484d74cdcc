package dev.tenon.sql.format.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.text.Json;
import dev.tenon.sql.format.file.Rejects;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The options that a user gave. What they leave open is worked out from the file. */
public final class CsvOptions {
  private static final List<String> SHARED =
      List.of("format", "delimiter", "header", "quote", "escape", "null");
  private static final List<String> READING =
      List.of(
          "encoding",
          "skip",
          "trim",
          "empty_rows",
          "force_null",
          "decimal_separator",
          "date_order",
          "null_padding",
          "ignore_errors",
          "store_rejects");

  /** A warning gives the lines of so many of the records that were left out. */
  static final int LISTED_REJECTS = 10;

  /** Other engines' names. */
  private static final Map<String, String> SYNONYMS =
      Map.of(
          "delim",
          "delimiter",
          "sep",
          "delimiter",
          "nullstr",
          "null",
          "dtypes",
          "types",
          "column_types",
          "types",
          "column_names",
          "names");

  /** Who takes the options. */
  public enum Use {
    COPY_FROM("COPY FROM", READING, List.of()),
    READ_CSV("read_csv", READING, List.of("all_varchar", "types", "names", "columns")),
    COPY_TO("COPY TO", List.of(), List.of("spreadsheet_safe"));

    private final String label;
    private final ImmutableList<String> names;

    Use(String label, List<String> reading, List<String> own) {
      this.label = label;
      this.names = ImmutableList.copyOf(Iterables.concat(SHARED, reading, own));
    }
  }

  private final Use use;
  private final Map<String, String> given = new TreeMap<>();

  /** Takes names in lower case. */
  public CsvOptions(Use use, Map<String, String> options) {
    this.use = use;
    options.forEach(this::add);
    String format = given.getOrDefault("format", "csv");
    if (!format.equalsIgnoreCase("csv")) {
      throw TenonException.unsupported(
          "FORMAT " + format + " (the formats are csv, json and parquet)");
    }
    // A bad value is refused even if this file would never call for it.
    List.of("header", "trim", "force_null", "all_varchar", "spreadsheet_safe", "ignore_errors")
        .forEach(this::flag);
    leniency();
    format(delimiter().orElse(CsvFormat.NO_DELIMITER), false);
    encoding();
    skip();
    keepsEmptyRows();
    decimalSeparator();
    dateOrder();
  }

  private void add(String typed, String value) {
    String name = SYNONYMS.getOrDefault(typed, typed);
    if (!use.names.contains(name)) {
      throw invalid(
          use.label
              + " has no option "
              + typed
              + "; the options are "
              + String.join(", ", use.names).toUpperCase(Locale.ROOT)
              + Suggestions.didYouMean(name, use.names));
    } else if (given.put(name, value) != null) {
      throw invalid("the option " + name + " is given twice");
    }
  }

  /** An option with its value, as this statement would write it, for advice. */
  String spell(String name, String value) {
    // NULL is a reserved word, which cannot name an argument.
    return use == Use.READ_CSV
        ? (name.equals("null") ? "nullstr" : name) + " = " + value
        : name.toUpperCase(Locale.ROOT) + " " + value;
  }

  /** Equal for options that read a file alike. */
  Map<String, String> given() {
    return given;
  }

  Optional<Byte> delimiter() {
    return character("delimiter");
  }

  /** The format with a delimiter, and with the padding that was seen unless TRIM is given. */
  CsvFormat format(byte delimiter, boolean padded) {
    byte quote = character("quote").orElse((byte) '"');
    List<String> nullTexts = nullTexts();
    if (delimiter == quote) {
      throw invalid("DELIMITER and QUOTE must differ");
    } else if (String.join("", nullTexts)
        .chars()
        .anyMatch(c -> c == delimiter || c == quote || c == '\n' || c == '\r')) {
      throw invalid("NULL cannot hold the delimiter, the quote or a line break");
    }
    return new CsvFormat(
        delimiter,
        quote,
        character("escape").orElse(quote),
        nullTexts,
        delimiter != ' ' && flag("trim").orElse(padded),
        flag("force_null").orElse(false));
  }

  /** Whether a delimiter could go with the other options. */
  boolean allows(byte delimiter) {
    return character("quote").orElse((byte) '"') != delimiter
        && String.join("", nullTexts()).indexOf(delimiter) < 0;
  }

  private List<String> nullTexts() {
    String text = given.getOrDefault("null", "");
    return text.startsWith("[\"") ? list("null") : List.of(text);
  }

  CsvLayout.Leniency leniency() {
    return new CsvLayout.Leniency(
        flag("null_padding").orElse(false),
        storesRejects()
            ? Rejects.MAX_RECORDS
            : flag("ignore_errors").orElse(false) ? LISTED_REJECTS : 0,
        spell("null_padding", "true"));
  }

  boolean storesRejects() {
    return flag("store_rejects").orElse(false);
  }

  boolean isList(String name) {
    return given.getOrDefault(name, "").startsWith("[");
  }

  /** The items of an option that is written {@code ['a', 'b']}. */
  List<String> list(String name) {
    List<String> items = new ArrayList<>();
    collection(name, Json.Kind.ARRAY, "['a', 'b']")
        .ifPresent(list -> list.forEachElement(item -> items.add(String.valueOf(item.text()))));
    return items;
  }

  /** The entries, in order, of an option that is written <code>{'a': 'b'}</code>. */
  Map<String, String> map(String name) {
    Map<String, String> entries = new LinkedHashMap<>();
    collection(name, Json.Kind.OBJECT, "{'id': 'INTEGER', 'zip': 'VARCHAR'}")
        .ifPresent(
            map ->
                map.members(key -> true)
                    .forEach((key, value) -> entries.put(key, String.valueOf(value.text()))));
    return entries;
  }

  /** The grammar passes lists and maps on as JSON. */
  private Optional<Json> collection(String name, Json.Kind kind, String example) {
    String text = given.get(name);
    if (text == null) {
      return Optional.empty();
    }
    byte[] bytes = text.getBytes(UTF_8);
    TenonException misspelt = invalid("write the option as in " + spell(name, example));
    try {
      Json.check(bytes, 0, bytes.length);
    } catch (TenonException notJson) {
      throw misspelt;
    }
    return Optional.of(
        Optional.of(new Json(bytes, 0, bytes.length))
            .filter(value -> value.kind() == kind)
            .orElseThrow(() -> misspelt));
  }

  Optional<Boolean> flag(String name) {
    return choice(name, "true or false", "true", "on", "1", "false", "off", "0")
        .map(List.of("true", "on", "1")::contains);
  }

  Optional<Charset> encoding() {
    String name = given.get("encoding");
    try {
      return Optional.ofNullable(name)
          .map(text -> Charset.forName(text.replaceFirst("(?i)^win(\\d)", "windows-$1")));
    } catch (IllegalArgumentException unknown) {
      throw invalid("there is no ENCODING '" + name + "'; try 'utf-8', 'windows-1251' or 'gbk'");
    }
  }

  /** The lines above the table. */
  Optional<Integer> skip() {
    String text = given.get("skip");
    if (text != null && !text.matches("\\d{1,6}")) {
      throw invalid("SKIP must be a number of lines below a million, not '" + text + "'");
    }
    return Optional.ofNullable(text).map(Integer::valueOf);
  }

  Optional<Boolean> keepsEmptyRows() {
    return choice("empty_rows", "'keep' or 'skip'", "keep", "skip").map("keep"::equals);
  }

  /** Whether the user knows how the file was written, so that it is likely a program's. */
  boolean statesDialect() {
    return SHARED.stream().anyMatch(given::containsKey);
  }

  Optional<String> decimalSeparator() {
    return choice("decimal_separator", "'.' or ','", ".", ",");
  }

  Optional<String> dateOrder() {
    return choice("date_order", "'dmy', 'mdy' or 'ymd'", "dmy", "mdy", "ymd");
  }

  private Optional<String> choice(String name, String expected, String... allowed) {
    Optional<String> value = Optional.ofNullable(given.get(name)).map(Ascii::toLowerCase);
    if (value.isPresent() && !List.of(allowed).contains(value.get())) {
      throw invalid(
          name.toUpperCase(Locale.ROOT)
              + " must be "
              + expected
              + ", not '"
              + given.get(name)
              + "'");
    }
    return value;
  }

  private Optional<Byte> character(String name) {
    String text = given.get(name);
    if (text == null) {
      return Optional.empty();
    } else if (text.equals("\\t")) {
      return Optional.of((byte) '\t');
    } else if (text.length() != 1 || text.charAt(0) > Byte.MAX_VALUE || "\n\r\0".contains(text)) {
      throw invalid(
          name.toUpperCase(Locale.ROOT)
              + " must be one ASCII character other than a line break, not '"
              + text
              + "'");
    }
    return Optional.of((byte) text.charAt(0));
  }

  static TenonException invalid(String message) {
    return new TenonException(SqlState.INVALID_PARAMETER, message);
  }
}
