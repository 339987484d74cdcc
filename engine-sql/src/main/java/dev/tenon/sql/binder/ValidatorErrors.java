package dev.tenon.sql.binder;

import com.google.common.base.Throwables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.typing.Errors;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.calcite.runtime.CalciteContextException;

/** Rewords the failures of Calcite's validator. */
final class ValidatorErrors {
  private static final Pattern QUOTED = Pattern.compile("'(.*?)'(?=$|[ ;])");

  private ValidatorErrors() {}

  /** Rewords whatever Calcite threw. */
  static TenonException translate(Throwable failure, Catalog catalog) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      if (cause instanceof TenonException ours) {
        return ours;
      } else if (cause instanceof StackOverflowError) {
        return new TenonException(
            SqlState.STATEMENT_TOO_COMPLEX, "the statement is nested too deeply");
      } else if (cause instanceof CalciteContextException context) {
        String message = String.valueOf(Throwables.getRootCause(context).getMessage());
        TenonException worded = reword(message, catalog);
        return Errors.at(
            context.getPosLine(), context.getPosColumn(), worded.state(), worded.getMessage());
      }
    }
    return new TenonException(
        SqlState.NOT_SUPPORTED, "a query of this form is not supported", failure);
  }

  private static TenonException reword(String message, Catalog catalog) {
    List<String> quoted = QUOTED.matcher(message).results().map(match -> match.group(1)).toList();
    String name = quoted.isEmpty() ? "" : quoted.get(0);
    if (message.matches("(?s)(Column '.*' not found|Unknown (identifier|field)).*")) {
      String owner = message.contains("in table '") ? quoted.get(1) + "." : "";
      String hint = Suggestions.didYouMean(name, catalog.columnNames());
      return new TenonException(
          SqlState.UNDEFINED_COLUMN,
          "column "
              + owner
              + name
              + " does not exist"
              + (hint.endsWith(" " + name + "?") ? "" : hint));
    } else if (message.matches("(?s)Object '.*' not found.*")) {
      boolean within = message.contains(" within '");
      String hint =
          within
              ? Suggestions.didYouMean(name, catalog.relations().names(quoted.get(1)))
              : catalog.relations().hint(name);
      return new TenonException(
          SqlState.UNDEFINED_TABLE,
          "table " + (within ? quoted.get(1) + "." : "") + name + " does not exist" + hint);
    } else if (message.matches("(?s)Table '.*' not found.*")) {
      return new TenonException(SqlState.UNDEFINED_TABLE, "FROM has no table or alias " + name);
    } else if (message.contains("is ambiguous")) {
      return new TenonException(
          SqlState.AMBIGUOUS_COLUMN, "column " + name + " is ambiguous; name its table too");
    } else if (message.contains("is not being grouped")) {
      return new TenonException(
          SqlState.GROUPING_ERROR,
          "column " + name + " must be in GROUP BY or inside an aggregate");
    } else if (name.equals("$SCALAR_QUERY")) {
      return new TenonException(SqlState.SYNTAX_ERROR, Scalars.NOT_ONE_COLUMN);
    } else if (message.contains("column aliases must have same degree")) {
      return new TenonException(
          SqlState.SYNTAX_ERROR, "a table's alias must name all of its columns, or none");
    }
    String sentence =
        message
            .split("\\.? Supported form|\\R", 2)[0]
            .replaceAll("<([A-Z][A-Z0-9(), ]*)>", "$1")
            .replace("#", "");
    boolean startsWithKeyword = sentence.matches("[A-Z]{2}.*");
    return new TenonException(
        stateOf(message),
        startsWithKeyword
            ? sentence
            : sentence.substring(0, 1).toLowerCase(Locale.ROOT) + sentence.substring(1));
  }

  private static SqlState stateOf(String message) {
    String lower = message.toLowerCase(Locale.ROOT);
    if (lower.contains("aggregate")) {
      return SqlState.GROUPING_ERROR;
    } else if (lower.contains("interval")) {
      return SqlState.INVALID_DATETIME;
    } else if (lower.matches("(?s).*(no match found for function|number of arguments).*")) {
      return SqlState.UNDEFINED_FUNCTION;
    } else if (lower.matches("(?s).*(cannot apply|type|must be a condition|boolean).*")) {
      return SqlState.TYPE_MISMATCH;
    } else if (lower.contains("not supported") || lower.contains("not allowed under")) {
      return SqlState.NOT_SUPPORTED;
    }
    return lower.contains("duplicate") ? SqlState.DUPLICATE_OBJECT : SqlState.INVALID_STATEMENT;
  }
}
