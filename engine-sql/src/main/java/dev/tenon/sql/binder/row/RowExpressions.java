package dev.tenon.sql.binder.row;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.sql.binder.Binder;
import dev.tenon.sql.binder.BoundQuery;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.binder.relation.WithTargets;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.page.Layout;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParserPos;

/** Binds expressions that see one row of a table, and no other table. */
public final class RowExpressions {

  private RowExpressions() {}

  /** Some columns that go by a table's name. */
  public static Table row(String name, List<Column> columns) {
    return Table.empty(name, columns, Layout.ROW, Table.MAIN_DEVICE);
  }

  /**
   * Binds expressions as a query of a table.
   *
   * @param others gives the functions
   * @param targets the columns that their values are for, or none to leave their types alone
   * @param coarse whether quotients have their coarse scale
   */
  public static BoundQuery bind(
      Relations others, Table row, List<SqlNode> items, List<Column> targets, boolean coarse) {
    Binder binder =
        new Binder(
            new WithTargets(
                others, Map.of(row.name(), new Relation.Stored(row, row.visibleColumns()))),
            coarse);
    SqlNode query = Queries.select(items, new SqlIdentifier(row.name(), SqlParserPos.ZERO), null);
    return targets.isEmpty() ? binder.bindQuery(query) : binder.bindInsert(targets, query);
  }

  /** An expression as one tree over the positions of a table's columns, in its plainest form. */
  public static RexNode value(Table table, String text) {
    BoundQuery bound =
        bind(
            Relations.BUILT_IN,
            table.emptied(),
            List.of(StatementParser.parseExpression(text)),
            List.of(),
            false);
    RexNode value = bound.planColumns().reference(bound.query().outputs().get(0));
    Node node = bound.query().node();
    for (; node instanceof Node.Compute compute; node = compute.input()) {
      value = Expressions.substitute(value, compute.values()::get);
    }
    if (!(node instanceof Node.Scan scan && scan.first() == 0)) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION, text + " needs more than the values of one row");
    }
    return Expressions.withoutWidening(value);
  }
}
