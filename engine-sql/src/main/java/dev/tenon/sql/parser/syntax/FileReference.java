package dev.tenon.sql.parser.syntax;

import dev.tenon.sql.format.FileFormat;
import dev.tenon.sql.format.file.ColumnNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlUnresolvedFunction;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** A file's name in quotes, in FROM. */
public final class FileReference {
  private FileReference() {}

  /** The call that it stands for. Without an alias it has its name's first part. */
  public static SqlNode of(
      String name, SqlParserPos at, @Nullable SqlIdentifier alias, @Nullable SqlNodeList columns) {
    SqlOperator function =
        new SqlUnresolvedFunction(
            new SqlIdentifier(FileFormat.of(name, Map.of()).function(), at),
            null,
            null,
            null,
            null,
            SqlFunctionCategory.USER_DEFINED_TABLE_FUNCTION);
    String stem =
        ColumnNames.asIdentifier(
            name.replaceFirst("(?s).*[/\\\\]", "").replaceFirst("(?s)\\..*", ""));
    List<SqlNode> operands = new ArrayList<>();
    operands.add(
        SqlStdOperatorTable.COLLECTION_TABLE.createCall(
            at, function.createCall(at, SqlLiteral.createCharString(name, at))));
    operands.add(
        alias != null
            ? alias
            : new SqlIdentifier(stem.isEmpty() || stem.equals("*") ? "file" : stem, at));
    operands.addAll(columns == null ? List.of() : columns);
    return SqlStdOperatorTable.AS.createCall(at, operands);
  }
}
