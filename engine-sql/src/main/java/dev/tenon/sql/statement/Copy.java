package dev.tenon.sql.statement;

import com.google.common.collect.Lists;
import dev.tenon.core.type.Column;
import dev.tenon.sql.csv.CsvLoad;
import dev.tenon.sql.csv.CsvOptions;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.write.TableRules;
import dev.tenon.sql.write.TableWriter;
import dev.tenon.sql.write.WriteScope;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.table.TableLoader;
import java.nio.file.Path;
import java.util.List;

/** COPY FROM. */
final class Copy {
  private Copy() {}

  static long from(
      StatementContext context, WriteTransaction transaction, SqlStatement.CopyFrom statement) {
    Path file = context.files().resolve("COPY", statement.path());
    Table table = context.path().table(transaction.catalog(), statement.table());
    TargetColumns.refuseGenerated(table, statement.columns());
    List<Column> wanted = new TargetColumns(table, statement.columns()).columns();
    CsvOptions options = new CsvOptions(CsvOptions.Use.COPY_FROM, statement.options());
    try (CsvLoad load = new CsvLoad(file, options, wanted, !statement.columns().isEmpty())) {
      TargetColumns targets =
          new TargetColumns(table, Lists.transform(load.columns(), Column::name));
      TableRules rules = new TableRules(table);
      WriteScope scope = context.writeScope(transaction, any -> rules);
      TableWriter writer = new TableWriter(scope, transaction, table.name(), null);
      TableLoader loader = writer.loader();
      (targets.numbersRows() ? RowChange.inOrder(context) : context)
          .runUnplanned(
              execution ->
                  load.run(
                      context.worker(),
                      execution,
                      rows -> writer.complete(targets.widen(scope, rows)),
                      loader));
      writer.finish();
      return transaction.table(table.name()).rows() - table.rows();
    }
  }
}
