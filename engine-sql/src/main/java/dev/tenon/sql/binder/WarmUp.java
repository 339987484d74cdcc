package dev.tenon.sql.binder;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/**
 * Loads Calcite's classes on another core, once in a JVM, while the application goes on. They take
 * most of a first statement's time. They also initialise each other in circles, which two threads
 * must not enter at once, so whoever needs the parser or the binder waits for that stage.
 */
public final class WarmUp {
  private static final FutureTask<SqlStatement> PARSER = new FutureTask<>(WarmUp::parse);
  private static final FutureTask<BoundQuery> BINDER = new FutureTask<>(WarmUp::bind);
  private static volatile @Nullable Thread binding;

  private static volatile boolean busy;

  private WarmUp() {}

  public static void start(Executor threads) {
    if (!BINDER.isDone()) {
      threads.execute(
          () -> {
            PARSER.run();
            // A program that is busy with definitions and inserts may never need the binder.
            if (!busy) {
              BINDER.run();
            }
          });
    }
  }

  public static void awaitParser() {
    busy = true;
    await(PARSER);
  }

  public static void awaitBinder() {
    if (!Thread.currentThread().equals(binding)) {
      await(BINDER);
    }
  }

  private static void await(FutureTask<?> stage) {
    stage.run();
    try {
      Uninterruptibles.getUninterruptibly(stage);
    } catch (ExecutionException metAgainByTheStatement) {
      // Whatever stopped it will stop the statement too, which can report it.
    }
  }

  private static SqlStatement parse() {
    return StatementParser.parse("SELECT 2 + 2");
  }

  private static BoundQuery bind() {
    await(PARSER);
    binding = Thread.currentThread();
    try {
      return new Binder(Relations.BUILT_IN).bindQuery(((SqlStatement.Query) parse()).query());
    } finally {
      binding = null;
    }
  }
}
