package dev.tenon.sql.session;

import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.binder.WarmUp;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.statement.Usage;
import dev.tenon.storage.store.Version;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Recent statements, parsed and compiled. A hit needs no parsing, binding or planning. */
final class PlanCache {
  /** A plan's size grows with its text's. This is room for some hundreds of usual queries. */
  private static final int MAX_CHARACTERS = 1 << 19;

  private static final int MIN_CHARACTERS_A_PLAN = 1 << 10;

  /** Of one statement, under different settings and types of arguments. */
  private static final int MAX_VARIANTS = 16;

  /** A look-up only sets a flag, and the classes of a cache library would slow every start. */
  private final Map<String, Parsed> statements = new ConcurrentHashMap<>();

  /** The same entries, from the next to be evicted. One that was used gets a second chance. */
  private final Deque<Parsed> queue = new ArrayDeque<>();

  private long characters;
  private final LongSupplier maxRetainedBytes;

  /** A plan holds on to the recent rows of its state. These are the most of each generation. */
  private final Map<Long, Long> retainedBytes = new HashMap<>();

  PlanCache(LongSupplier maxRetainedBytes) {
    this.maxRetainedBytes = maxRetainedBytes;
  }

  private record Variant(
      Object made, Settings settings, Map<Integer, DataType> statedTypes, Premises premises) {
    boolean isFor(Class<?> kind, Settings given, Map<Integer, DataType> stated) {
      return kind.isInstance(made) && settings.equals(given) && statedTypes.equals(stated);
    }
  }

  /** A statement's text, with what has been made of it. */
  final class Parsed {
    /** Whether to try it on one worker. */
    final Backoff briefly = new Backoff();

    /** Whether such a try is to take the ranges between its parameters for narrow. */
    volatile boolean narrow;

    private final String sql;
    private volatile @Nullable SqlStatement statement;
    private volatile Variant[] variants = {};
    private volatile boolean used;

    private Parsed(String sql) {
      this.sql = sql;
    }

    boolean isParsed() {
      return statement != null;
    }

    SqlStatement statement() {
      SqlStatement known = statement;
      if (known == null) {
        known = SqlStatement.Constants.of(sql);
        if (known == null) {
          WarmUp.awaitParser();
          known = StatementParser.parse(sql);
        }
        statement = known;
      }
      return known;
    }

    <T> @Nullable T find(
        Class<T> kind, Settings settings, Map<Integer, DataType> stated, Version version) {
      for (Variant variant : variants) {
        if (variant.isFor(kind, settings, stated)) {
          return variant.premises.holdIn(version) ? kind.cast(variant.made) : null;
        }
      }
      return null;
    }

    /** Keeps what was compiled, unless it reads system tables, which belong to one statement. */
    void offer(
        Object made,
        Settings settings,
        Map<Integer, DataType> stated,
        Version version,
        Usage usage) {
      if (usage.relations().stream().anyMatch(SystemTables::isSystemTable)) {
        return;
      }
      retain(version);
      variants =
          Stream.concat(
                  Stream.of(
                      new Variant(
                          made,
                          settings,
                          stated,
                          new Premises(version, usage.relations(), usage.readsRows()))),
                  Stream.of(variants).filter(old -> !old.isFor(made.getClass(), settings, stated)))
              .limit(MAX_VARIANTS)
              .toArray(Variant[]::new);
    }
  }

  private synchronized void retain(Version version) {
    long bytes = MIN_CHARACTERS_A_PLAN + version.catalog().pendingBytes();
    long others =
        retainedBytes.values().stream().mapToLong(Long::longValue).sum()
            - retainedBytes.getOrDefault(version.generation(), 0L);
    if (others > maxRetainedBytes.getAsLong()) {
      retainedBytes.clear();
      statements.values().forEach(parsed -> parsed.variants = new Variant[0]);
    }
    retainedBytes.merge(version.generation(), bytes, Math::max);
  }

  @Nullable Parsed find(String sql) {
    Parsed parsed = statements.get(sql);
    if (parsed != null && !parsed.used) {
      parsed.used = true;
    }
    return parsed;
  }

  /** The entry for a text, which is parsed only when its statement is asked for. */
  Parsed get(String sql) {
    Parsed parsed = find(sql);
    return parsed != null ? parsed : add(new Parsed(sql));
  }

  private synchronized Parsed add(Parsed parsed) {
    if (weight(parsed) > MAX_CHARACTERS) {
      return parsed;
    }
    Parsed raced = statements.putIfAbsent(parsed.sql, parsed);
    if (raced != null) {
      return raced;
    }
    characters += weight(parsed);
    for (int chances = queue.size(); characters > MAX_CHARACTERS; chances--) {
      Parsed oldest = queue.remove();
      if (oldest.used && chances > 0) {
        oldest.used = false;
        queue.add(oldest);
      } else {
        statements.remove(oldest.sql);
        characters -= weight(oldest);
      }
    }
    queue.add(parsed);
    return parsed;
  }

  private static long weight(Parsed parsed) {
    return (long) MIN_CHARACTERS_A_PLAN + parsed.sql.length();
  }

  /** Forgets every plan, even one that is still being made. */
  synchronized void clear() {
    statements.clear();
    queue.clear();
    characters = 0;
  }
}
