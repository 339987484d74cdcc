package dev.tenon.sql.binder;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Loads Calcite's classes on another core, once in a JVM, while the application goes on. They take
 * most of a first statement's time. They also initialise each other in circles, which two threads
 * must not enter at once, so whoever needs the parser or the binder waits for that stage.
 */
public final class WarmUp {
  private static final FutureTask<SqlStatement> PARSER = new FutureTask<>(WarmUp::parse);
  private static final FutureTask<BoundQuery> BINDER = new FutureTask<>(WarmUp::bind);
  private static final AtomicBoolean STARTED = new AtomicBoolean();
  private static volatile @Nullable Thread binding;

  private static volatile boolean busy;

  private WarmUp() {}

  /** The thread is no database's, so that closing one does not wait for it. */
  public static void start() {
    if (STARTED.compareAndSet(false, true)) {
      Thread thread = new Thread(WarmUp::run, "tenon-warm-up");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static void run() {
    PARSER.run();
    // A program that is busy with definitions and inserts may never need the binder.
    if (!busy) {
      BINDER.run();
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
