package dev.tenon.sql.binder;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.type.Column;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.Labels;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.type.SqlTypeName;

/** Fits the rows of an INSERT to its columns. */
record InsertSource(List<Column> targets, SqlNode source) {
  /**
   * Converts each value of VALUES by itself, so that rows need no common type. In a select list,
   * converts the items that have no type of their own.
   */
  SqlNode assignItems(SqlNode query) {
    if (query.getKind() == SqlKind.VALUES) {
      for (SqlNode node : ((SqlCall) query).getOperandList()) {
        SqlCall row = (SqlCall) node;
        checkCount(row, row.operandCount());
        for (int i = 0; i < targets.size(); i++) {
          row.setOperand(i, assign(row.operand(i), i));
        }
      }
    } else if (query instanceof SqlSelect select
        && select.getSelectList().stream().noneMatch(Labels::isStar)) {
      SqlNodeList items = select.getSelectList();
      checkCount(select, items.size());
      for (int i = 0; i < items.size(); i++) {
        SqlNode value = SqlUtil.stripAs(items.get(i));
        if (value instanceof SqlDynamicParam || value instanceof SqlCharStringLiteral) {
          if (items.get(i) instanceof SqlCall alias) {
            alias.setOperand(0, assign(value, i));
          } else {
            items.set(i, assign(value, i));
          }
        }
      }
    } else if (query instanceof SqlWith with) {
      assignItems(with.body);
    } else if (query.getKind() == SqlKind.ORDER_BY || query.getKind() == SqlKind.UNION) {
      List<SqlNode> operands = ((SqlCall) query).getOperandList();
      operands.subList(0, query.getKind() == SqlKind.UNION ? 2 : 1).forEach(this::assignItems);
    }
    return query;
  }

  private SqlNode assign(SqlNode value, int column) {
    return new Assignment(targets.get(column)).createCall(value.getParserPosition(), value);
  }

  /** The columns of the bound source, each in its target's type. */
  List<RexNode> assignColumns(List<RexNode> given, ExactRexBuilder builder) {
    checkCount(source, given.size());
    List<RexNode> values = new ArrayList<>();
    for (Column target : targets) {
      RexNode value = given.get(values.size());
      values.add(
          Errors.locate(
              source,
              () -> {
                if (value.getType().getSqlTypeName() != SqlTypeName.NULL) {
                  Assignment.check(target, Types.toDataType(value.getType()));
                }
                return builder.roundSeconds(
                    builder.assign(value, target.type()), target.secondDigits());
              }));
    }
    return values;
  }

  private void checkCount(SqlNode place, int values) {
    if (values != targets.size()) {
      throw Errors.at(
          place,
          SqlState.SYNTAX_ERROR,
          "INSERT has " + count(values, "value") + " for " + count(targets.size(), "column"));
    }
  }

  private static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
