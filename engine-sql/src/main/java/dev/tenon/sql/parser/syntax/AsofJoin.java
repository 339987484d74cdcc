package dev.tenon.sql.parser.syntax;

import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;

/** The type of an ASOF JOIN. To the validator it is that of an inner or a left join. */
public final class AsofJoin extends SqlLiteral {
  public AsofJoin(boolean left, SqlParserPos position) {
    super(left ? JoinType.LEFT : JoinType.INNER, SqlTypeName.SYMBOL, position);
  }

  public static boolean is(SqlJoin join) {
    return join.getJoinTypeNode() instanceof AsofJoin;
  }
}
