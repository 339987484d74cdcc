package dev.tenon.sql.session;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.tenon.sql.binder.Binder;
import dev.tenon.sql.binder.BoundQuery;
import dev.tenon.sql.binder.Relation;
import dev.tenon.sql.binder.Relations;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.util.BuiltInMethod;
import org.jspecify.annotations.Nullable;

/**
 * Loads Calcite's classes on another core, once in a JVM, while the application goes on. They take
 * most of a first statement's time.
 */
final class WarmUp {
  private static final FutureTask<BoundQuery> BINDING = new FutureTask<>(WarmUp::bind);

  private WarmUp() {}

  static void start(Executor threads) {
    if (!BINDING.isDone()) {
      threads.execute(BINDING);
    }
  }

  /**
   * Calcite's classes initialise each other in circles, which two threads must not enter at once.
   */
  static void await() {
    BINDING.run();
    if (!BINDING.isDone()) {
      // The planner needs this large enum. It loads many classes, and initialises none of those.
      BuiltInMethod.values();
    }
    try {
      Uninterruptibles.getUninterruptibly(BINDING);
    } catch (ExecutionException metAgainByTheStatement) {
      // Whatever stopped it will stop the statement too, which can report it.
    }
  }

  private static BoundQuery bind() {
    SqlNode query = ((SqlStatement.Query) StatementParser.parse("SELECT 2 + 2")).query();
    return new Binder(new NoRelations()).bindQuery(query);
  }

  private static final class NoRelations implements Relations {
    @Override
    public @Nullable Relation find(String schema, String name) {
      return null;
    }

    @Override
    public List<String> names(String schema) {
      return List.of();
    }
  }
}
