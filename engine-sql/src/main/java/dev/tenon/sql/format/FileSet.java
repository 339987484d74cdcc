package dev.tenon.sql.format;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.MemoryBudget;
import dev.tenon.core.schedule.PerWorker;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.operators.expression.ColumnRange;
import dev.tenon.operators.expression.ColumnReference;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.operators.expression.cast.TimeCasts;
import dev.tenon.operators.expression.logic.TextRange;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.operators.scan.TableSource;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.format.file.FileTable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The files that one name stands for, as one table. Columns are matched by name, and are NULL for a
 * file that lacks them. A file's folders and its own name can be columns too.
 */
public final class FileSet implements TableSource {
  private static final String FILENAME = "filename";
  private static final String FOLDERS = "hive_partitioning";
  private static final String BY_NAME = "union_by_name";

  private final List<FileTable> tables;
  private final boolean columnar;
  private final MemoryBudget budget;
  private final Map<Integer, Optional<ColumnSample>> samples = new HashMap<>();
  private final List<Column> columns = new ArrayList<>();

  /** The columns that have one value in each file. */
  private final Map<String, List<Constant>> constants = new LinkedHashMap<>();

  /**
   * Takes the name of a file or a folder, or a pattern; and options by their names in lower case.
   */
  public FileSet(FileFormat format, String name, Map<String, String> options, FileAccess access) {
    access.checkAllowed(format.function());
    columnar = format == FileFormat.PARQUET;
    budget = access.budget();
    Map<String, String> own = new HashMap<>(options);
    List.of(FILENAME, FOLDERS, BY_NAME).forEach(own::remove);
    if (!FileFormat.flag(options, BY_NAME, true)) {
      throw TenonException.unsupported("matching the columns of files by position");
    }
    Path one = Glob.isPattern(name) ? null : access.resolve(format.function(), name);
    boolean many = one == null || Files.isDirectory(one);
    List<Path> paths =
        one == null ? Glob.matching(name) : many ? Glob.below(one, format) : List.of(one);
    paths.forEach(path -> access.resolve(format.function(), path.toString()));
    tables = format.open(paths, own, access);
    if (FileFormat.flag(options, FOLDERS, many)) {
      constants.putAll(Partitions.of(paths));
    }
    Map<String, DataType> types = unite(paths, access);
    constants.forEach((key, values) -> types.put(key, values.get(0).type()));
    if (FileFormat.flag(options, FILENAME, false)) {
      if (types.put(FILENAME, DataType.VARCHAR) != null) {
        throw new TenonException(
            SqlState.DUPLICATE_COLUMN, name + " has a column filename of its own");
      }
      constants.put(
          FILENAME,
          paths.stream().map(path -> new Constant(DataType.VARCHAR, path.toString())).toList());
    }
    if (types.isEmpty()) {
      throw new TenonException(
          SqlState.BAD_COPY_FORMAT, name + " has nothing to take columns from");
    }
    types.forEach((key, type) -> columns.add(new Column(key, type, true)));
  }

  /** A file without rows has no say in a column's type, unless no other has that column. */
  private Map<String, DataType> unite(List<Path> paths, FileAccess access) {
    Map<String, DataType> types = new LinkedHashMap<>();
    for (int file = 0; file < tables.size(); file++) {
      for (Column column :
          tables.get(file).rows() == 0 ? List.<Column>of() : tables.get(file).columns()) {
        DataType earlier = types.getOrDefault(column.name(), column.type());
        try {
          types.put(column.name(), Casts.commonType(earlier, column.type()));
        } catch (TenonException unlike) {
          types.put(column.name(), DataType.VARCHAR);
          access
              .feedback()
              .warn(
                  "column "
                      + column.name()
                      + " is VARCHAR because it is "
                      + column.type()
                      + " in "
                      + paths.get(file)
                      + ", and "
                      + earlier
                      + " before that");
        }
      }
    }
    tables.forEach(
        table ->
            table.columns().forEach(column -> types.putIfAbsent(column.name(), column.type())));
    return types;
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  @Override
  public double estimatedRows() {
    return tables.stream().mapToDouble(FileTable::rows).sum();
  }

  @Override
  public boolean isColumnar() {
    return columnar;
  }

  @Override
  public double estimatedDistinct(int column) {
    List<Constant> values = constants.get(columns.get(column).name());
    return values != null
        ? Set.copyOf(values).size()
        : sample(column).map(ColumnSample::distinct).orElse(estimatedRows());
  }

  @Override
  public Optional<Batch> sample(List<Integer> wanted) {
    ComposedBatch rows =
        new ComposedBatch(wanted.stream().map(column -> columns.get(column).type()).toList());
    for (int at = 0; at < wanted.size(); at++) {
      Optional<ColumnSample> sample = sample(wanted.get(at));
      if (sample.isEmpty()) {
        return Optional.empty();
      }
      rows.setSize(sample.get().size());
      rows.set(at, sample.get().values());
    }
    return Optional.of(rows);
  }

  /** Only a column that every file stores, in the same type, is sampled. */
  private Optional<ColumnSample> sample(int position) {
    return samples.computeIfAbsent(
        position,
        any -> {
          Column column = columns.get(position);
          List<ColumnSample.Stretch> stretches = new ArrayList<>();
          for (FileTable table : tables) {
            int own = table.columns().indexOf(column);
            if (own < 0 || constants.containsKey(column.name())) {
              return Optional.empty();
            }
            table.parts().forEach(part -> stretches.add(new ColumnSample.Stretch(part, own)));
          }
          return stretches.isEmpty()
              ? Optional.empty()
              : ColumnSample.of(column, stretches, budget);
        });
  }

  @Override
  public boolean isCacheable() {
    return false;
  }

  @Override
  public void scan(OperatorRun run, List<Integer> wanted, List<Expression> conditions, Sink sink) {
    List<Column> given = wanted.stream().map(columns::get).toList();
    int[] files =
        IntStream.range(0, tables.size())
            .filter(file -> mayPass(file, given, conditions, run.parameters()))
            .toArray();
    if (tables.size() > 1) {
      run.note("files read", files.length + " of " + tables.size());
    }
    List<ColumnRange> ranges =
        conditions.stream()
            .flatMap(condition -> condition.impliedRanges(run.parameters()).stream())
            .toList();
    List<TextRange> texts =
        conditions.stream()
            .flatMap(condition -> TextRange.impliedBy(condition, run.parameters()).stream())
            .toList();
    scan(
        files,
        new Reading(run.execution(), run.parameters(), given, ranges, texts, sink),
        run.worker(),
        run.workers());
  }

  /**
   * Pushes all rows of some of its columns, converted as for storing to the types that those have.
   */
  public void load(
      Execution execution, Parameters parameters, Worker first, List<Column> wanted, Sink sink) {
    scan(
        IntStream.range(0, tables.size()).toArray(),
        new Reading(execution, parameters, wanted, List.of(), List.of(), sink),
        first,
        execution.workers());
  }

  private record Reading(
      Execution execution,
      Parameters parameters,
      List<Column> columns,
      List<ColumnRange> ranges,
      List<TextRange> texts,
      Sink sink) {}

  /** Workers share out the files if there are enough, and else the parts of each. */
  private void scan(int[] files, Reading reading, Worker first, int workers) {
    boolean byFile = files.length >= 2 * workers;
    first.forEach(
        byFile ? workers : 1,
        files.length,
        (worker, i) -> scan(files[i], reading, worker, byFile ? 1 : workers));
  }

  /** Judges a file by the conditions that read only what its path says. */
  private boolean mayPass(
      int file, List<Column> given, List<Expression> conditions, Parameters parameters) {
    ComposedBatch row = new ComposedBatch(Column.types(given));
    row.setSize(1);
    for (int column = 0; column < given.size(); column++) {
      List<Constant> values = constants.get(given.get(column).name());
      if (values != null) {
        row.set(column, values.get(file).toVector());
      }
    }
    return constants.isEmpty()
        || conditions.stream()
            .filter(condition -> !condition.canFail())
            .filter(
                condition ->
                    condition.columns().stream()
                        .allMatch(column -> constants.containsKey(given.get(column).name())))
            .allMatch(condition -> condition.selector(parameters).select(row, new int[1]) > 0);
  }

  private void scan(int file, Reading reading, Worker first, int workers) {
    FileTable table = tables.get(file);
    List<String> wanted = reading.columns.stream().map(Column::name).toList();
    List<Integer> stored =
        IntStream.range(0, table.columns().size())
            .filter(
                column ->
                    wanted.contains(table.columns().get(column).name())
                        && !constants.containsKey(table.columns().get(column).name()))
            .boxed()
            .toList();
    List<String> read = stored.stream().map(column -> table.columns().get(column).name()).toList();
    List<Expression> outputs = new ArrayList<>();
    for (Column column : reading.columns) {
      int at = read.indexOf(column.name());
      List<Constant> values = constants.get(column.name());
      Expression own =
          at >= 0
              ? new ColumnReference(at, table.columns().get(stored.get(at)).type())
              : values != null ? values.get(file) : new Constant(column.type(), null);
      outputs.add(table.rows() == 0 ? own : asStored(own, column));
    }
    List<ColumnRange> ranges = new ArrayList<>();
    for (ColumnRange range : reading.ranges) {
      if (outputs.get(range.column()) instanceof ColumnReference same) {
        ranges.add(new ColumnRange(same.column(), range.min(), range.max()));
      }
    }
    List<TextRange> texts = new ArrayList<>();
    for (TextRange range : reading.texts) {
      if (outputs.get(range.column()) instanceof ColumnReference same) {
        texts.add(new TextRange(same.column(), range.min(), range.max()));
      }
    }
    PerWorker<Arranger> arrangers = new PerWorker<>(() -> new Arranger(outputs, reading));
    table.scan(
        new FileTable.Request(reading.execution, first, workers, stored, ranges, texts),
        (worker, batch) -> reading.sink.accept(worker, arrangers.get(worker).arrange(batch)));
  }

  private static Expression asStored(Expression value, Column column) {
    Expression typed =
        value.type().equals(column.type()) ? value : Casts.assign(value, column.type());
    return column.secondDigits() == Column.ALL_SECOND_DIGITS
        ? typed
        : TimeCasts.roundSeconds(typed, new Constant(DataType.INTEGER, column.secondDigits()));
  }

  /** Shows a file's rows as the set's. Columns that need no change stay as lazy as they are. */
  private static final class Arranger {
    private final List<Expression> outputs;
    private final List<Evaluator> evaluators;
    private final ComposedBatch arranged;

    Arranger(List<Expression> outputs, Reading reading) {
      this.outputs = outputs;
      this.evaluators =
          outputs.stream().map(output -> output.evaluator(reading.parameters)).toList();
      this.arranged = new ComposedBatch(Column.types(reading.columns));
    }

    Batch arrange(Batch rows) {
      arranged.setSize(rows.size());
      for (int column = 0; column < outputs.size(); column++) {
        if (outputs.get(column) instanceof ColumnReference same) {
          arranged.set(column, rows, same.column());
        } else {
          arranged.set(column, evaluators.get(column).evaluate(rows));
        }
      }
      return arranged;
    }
  }
}
