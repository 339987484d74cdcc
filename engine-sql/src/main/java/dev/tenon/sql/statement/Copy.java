package dev.tenon.sql.statement;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.vector.Batch;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.pipeline.Execution;
import dev.tenon.sql.format.FileFormat;
import dev.tenon.sql.format.FileSet;
import dev.tenon.sql.format.Glob;
import dev.tenon.sql.format.csv.CsvLoad;
import dev.tenon.sql.format.csv.CsvOptions;
import dev.tenon.sql.format.csv.HeaderMatch;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.TableWriter;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** COPY FROM. */
final class Copy {
  private Copy() {}

  static long from(
      StatementContext context, WriteTransaction transaction, SqlStatement.CopyFrom statement) {
    context.files().checkAllowed("COPY");
    Table table = context.path().table(transaction.catalog(), statement.table());
    TargetColumns.refuseGenerated(table, statement.columns());
    List<Column> wanted = new TargetColumns(table, statement.columns()).columns();
    FileFormat format = FileFormat.of(statement.path(), statement.options());
    if (format != FileFormat.CSV) {
      byName(context, transaction, table, wanted, format, statement);
    } else {
      CsvOptions options = new CsvOptions(CsvOptions.Use.COPY_FROM, statement.options());
      for (Path file : Glob.files(statement.path(), context.files())) {
        csv(
            context,
            transaction,
            table,
            new CsvLoad(file, options, wanted, !statement.columns().isEmpty()));
      }
    }
    return transaction.table(table.name()).rows() - table.rows();
  }

  private static void csv(
      StatementContext context, WriteTransaction transaction, Table table, CsvLoad load) {
    try (load) {
      write(
          context,
          transaction,
          table,
          load.columns(),
          (execution, writer, toTableRows) ->
              load.run(context.files(), execution, toTableRows, writer.loader()));
    }
  }

  /** Pairs a file's columns with the table's as a CSV file's header would be. */
  private static void byName(
      StatementContext context,
      WriteTransaction transaction,
      Table table,
      List<Column> wanted,
      FileFormat format,
      SqlStatement.CopyFrom statement) {
    FileSet files = new FileSet(format, statement.path(), statement.options(), context.files());
    List<String> names = Lists.transform(files.columns(), Column::name);
    List<@Nullable Column> matches = HeaderMatch.of(names, wanted);
    List<Column> targets = new ArrayList<>();
    List<Column> read = new ArrayList<>();
    List<String> unknown = new ArrayList<>();
    for (int field = 0; field < names.size(); field++) {
      Column target = matches.get(field);
      if (target == null) {
        unknown.add(names.get(field));
      } else {
        targets.add(target);
        read.add(target.withName(names.get(field)));
      }
    }
    String missing =
        wanted.stream()
            .filter(column -> !targets.contains(column))
            .map(Column::name)
            .collect(joining(", "));
    boolean listed = !statement.columns().isEmpty();
    if (!missing.isEmpty() && (listed || !unknown.isEmpty())) {
      throw new TenonException(
          SqlState.BAD_COPY_FORMAT,
          statement.path()
              + " lacks "
              + missing
              + (unknown.isEmpty() ? "" : ", and has " + String.join(", ", unknown))
              + "; to pair columns in another way, use INSERT with SELECT from "
              + format.function());
    } else if (!missing.isEmpty()) {
      context.files().feedback().warn(statement.path() + ": it has no column " + missing);
    } else if (!unknown.isEmpty() && !listed) {
      context
          .files()
          .feedback()
          .warn(
              statement.path()
                  + ": the table has no column "
                  + String.join(", ", unknown)
                  + ", which was left out");
    }
    Parameters parameters = context.parameters(List.of(), List.of());
    write(
        context,
        transaction,
        table,
        targets,
        (execution, writer, toTableRows) ->
            files.load(
                execution,
                parameters,
                context.worker(),
                read,
                (worker, rows) -> writer.add(worker, toTableRows.apply(rows))));
  }

  private interface Loading {
    void run(Execution execution, TableWriter writer, UnaryOperator<Batch> toTableRows);
  }

  private static void write(
      StatementContext context,
      WriteTransaction transaction,
      Table table,
      List<Column> given,
      Loading loading) {
    TargetColumns targets = new TargetColumns(table, Lists.transform(given, Column::name));
    TableRules rules = new TableRules(table);
    WriteScope scope = context.writeScope(transaction, any -> rules);
    TableWriter writer = new TableWriter(scope, transaction, table.name(), null);
    (targets.numbersRows() ? RowChange.inOrder(context) : context)
        .runUnplanned(
            execution ->
                loading.run(
                    execution, writer, rows -> writer.complete(targets.widen(scope, rows))));
    writer.finish();
  }
}
