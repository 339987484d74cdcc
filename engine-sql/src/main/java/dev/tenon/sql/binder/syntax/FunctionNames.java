package dev.tenon.sql.binder.syntax;

import com.google.common.base.Ascii;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.sql.function.FunctionRegistry;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.typing.Errors;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlUnresolvedFunction;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** Finds the function that a call names, or says why there is none. */
public final class FunctionNames {
  /** Other databases have these, so a call is refused rather than taken for a slip. */
  private static final Pattern LACKING =
      Pattern.compile(
          "(ARRAY|LIST|JSONB?|STRUCT|MAP|ST|XML|APPROX|BIT)_.*|FORMAT|PRINTF|STRING_(SPLIT|TO_ARRAY)|ROW_TO_JSON"
              + "|(PG|QUOTE|REGEXP_SPLIT)_.*|REGEXP_MATCH|TO_NUMBER|CLOCK_TIMESTAMP|CURRENT_DATABASE|SET_CONFIG");

  private FunctionNames() {}

  public static ScalarFunction resolve(SqlCall call, FunctionRegistry functions) {
    String name = call.getOperator().getName().toLowerCase(Locale.ROOT);
    ScalarFunction function = functions.find(name);
    if (function != null) {
      return function;
    } else if (!(call.getOperator() instanceof SqlUnresolvedFunction)
        || LACKING.matcher(Ascii.toUpperCase(name)).matches()
        || SqlStdOperatorTable.instance().getOperatorList().stream()
            .anyMatch(standard -> standard.getName().equalsIgnoreCase(name))) {
      throw Errors.unsupported(call, "the function " + name);
    }
    throw Errors.at(
        call,
        SqlState.UNDEFINED_FUNCTION,
        "function " + name + " does not exist" + Suggestions.didYouMean(name, functions.names()));
  }
}
