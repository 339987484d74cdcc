package dev.tenon.sql.session;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.operators.scan.TableSource;
import dev.tenon.sql.binder.WarmUp;
import dev.tenon.sql.function.AggregateFunction;
import dev.tenon.sql.function.FunctionRegistry;
import dev.tenon.sql.function.ScalarFunction;
import dev.tenon.sql.function.application.RecordTable;
import dev.tenon.sql.parser.StatementParser;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.calcite.sql.SqlIdentifier;

/** The functions and tables that a program has given its database. No SQL can add to them. */
public final class Registrations {
  private final FunctionRegistry functions;
  private final PlanCache plans;
  private final Map<String, TableSource> tables = new ConcurrentHashMap<>();

  Registrations(FunctionRegistry functions, PlanCache plans) {
    this.functions = functions;
    this.plans = plans;
  }

  /** Reads a name as SQL spells it. */
  public static String parseName(String text) {
    WarmUp.awaitBinder();
    SqlIdentifier name = StatementParser.parseName(text);
    if (!name.isSimple()) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER, "the name " + text + " cannot have a schema");
    }
    return name.getSimple();
  }

  public void add(ScalarFunction function) {
    functions.register(function.name(), function);
    plans.clear();
  }

  public void add(AggregateFunction function) {
    functions.register(function.name(), function);
    plans.clear();
  }

  public void add(String name, Class<? extends Record> row, Collection<? extends Record> rows) {
    tables.put(name, new RecordTable(name, row, rows));
    plans.clear();
  }

  FunctionRegistry functions() {
    return functions;
  }

  Map<String, TableSource> tables() {
    return tables;
  }
}
