package dev.tenon.sql.format.csv;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.format.file.ColumnNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The names and types that the options of {@code read_csv} give to a file's columns. */
final class StatedColumns {
  private final List<String> names;
  private final List<DataType> typesByPosition;
  private final Map<String, DataType> typesByName = new LinkedHashMap<>();

  /** Whether the names are those of all columns. */
  private final boolean complete;

  /** Takes what finds a type by its name in SQL. */
  StatedColumns(CsvOptions options, Function<String, DataType> types) {
    Function<String, DataType> checked =
        name -> {
          try {
            return types.apply(name);
          } catch (TenonException unknown) {
            throw new TenonException(
                unknown.state(), "in the type '" + name + "', " + unknown.getMessage(), unknown);
          }
        };
    Map<String, String> columns = options.map("columns");
    complete = !columns.isEmpty();
    if (complete
        && (options.given().containsKey("types") || options.given().containsKey("names"))) {
      throw CsvOptions.invalid("columns gives every name and type, so leave out names and types");
    }
    names = complete ? List.copyOf(columns.keySet()) : options.list("names");
    boolean listed = options.isList("types");
    typesByPosition =
        (listed ? options.list("types") : columns.values()).stream().map(checked).toList();
    if (!listed) {
      options
          .map("types")
          .forEach(
              (name, type) -> typesByName.put(ColumnNames.asIdentifier(name), checked.apply(type)));
    }
  }

  boolean hasNames() {
    return !names.isEmpty();
  }

  boolean isComplete() {
    return complete;
  }

  /** The columns' names, given those that the file has. */
  List<String> names(CsvFile file, List<String> own) {
    int stated = Math.max(names.size(), typesByPosition.size());
    if (complete ? file.hasHeader() && stated != own.size() : stated > own.size()) {
      throw file.fault(
          SqlState.BAD_COPY_FORMAT,
          "the options give " + stated + " columns, and the file has " + own.size());
    }
    List<String> all = new ArrayList<>(names);
    all.addAll(complete ? List.of() : own.subList(names.size(), own.size()));
    return ColumnNames.asIdentifiers(all);
  }

  /** Null if the column's type is to be inferred. */
  @Nullable DataType type(int position, String name) {
    return position < typesByPosition.size()
        ? typesByPosition.get(position)
        : typesByName.get(name);
  }

  /** Refuses a type for a column that is not among those of any file. */
  void checkAllAmong(Set<String> found) {
    for (String name : typesByName.keySet()) {
      if (!found.contains(name)) {
        throw new TenonException(
            SqlState.UNDEFINED_COLUMN,
            "types names "
                + name
                + ", and the file has no such column"
                + Suggestions.didYouMean(name, found));
      }
    }
  }
}
