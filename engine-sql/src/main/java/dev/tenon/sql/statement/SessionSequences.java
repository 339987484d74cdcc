package dev.tenon.sql.statement;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.expression.Sequences;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Sequence;
import java.util.HashMap;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/** The sequences as one connection uses them. */
final class SessionSequences implements Sequences {
  private static final int MAX_SPELLINGS = 1000;

  private final Supplier<Catalog> catalog;
  private final Runnable checkWritable;
  private final Map<String, SqlIdentifier> names = new HashMap<>();
  private final Map<Sequence.Counter, Long> current = new WeakHashMap<>();
  private @Nullable Long last;
  private volatile SearchPath path = new SearchPath(Settings.DEFAULTS);
  private volatile boolean moved;

  SessionSequences(Supplier<Catalog> catalog, Runnable checkWritable) {
    this.catalog = catalog;
    this.checkWritable = checkWritable;
  }

  private Sequence find(String spelling) {
    if (names.size() > MAX_SPELLINGS) {
      names.clear();
    }
    return path.sequence(
        catalog.get(), names.computeIfAbsent(spelling, StatementParser::parseName));
  }

  /** These sequences, for a statement that is starting under some settings. */
  Sequences under(Settings settings) {
    path = new SearchPath(settings);
    return this;
  }

  private Sequence toMove(String name) {
    checkWritable.run();
    moved = true;
    return find(name);
  }

  @Override
  public synchronized long next(String name) {
    Sequence sequence = toMove(name);
    long value = sequence.next();
    current.put(sequence.counter(), value);
    last = value;
    return value;
  }

  @Override
  public synchronized long current(String name) {
    return taken(current.get(find(name).counter()), "sequence " + name);
  }

  @Override
  public synchronized long last() {
    return taken(last, "any sequence");
  }

  private static long taken(@Nullable Long value, String source) {
    if (value == null) {
      throw new TenonException(
          SqlState.NOT_IN_REQUIRED_STATE,
          "this connection has taken no value from " + source + "; call nextval first");
    }
    return value;
  }

  @Override
  public synchronized void set(String name, long value, boolean taken) {
    Sequence sequence = toMove(name);
    sequence.set(value, taken);
    if (taken) {
      current.put(sequence.counter(), value);
    }
  }

  /** Whether any has moved since this was last asked. */
  boolean pollMoved() {
    boolean was = moved;
    moved = false;
    return was;
  }
}
