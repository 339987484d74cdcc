package dev.tenon.sql.session;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Recent statements, parsed and compiled. A hit needs no parsing, binding or planning. */
final class PlanCache {
  /** A plan's size grows with its text's. This is room for some hundreds of usual queries. */
  private static final int MAX_CHARACTERS = 1 << 19;

  private static final int MIN_CHARACTERS_A_PLAN = 1 << 10;

  /** Of one statement, under different settings and types of arguments. */
  private static final int MAX_VARIANTS = 8;

  private final Cache<String, Parsed> statements =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_CHARACTERS)
          .<String, Parsed>weigher((sql, parsed) -> MIN_CHARACTERS_A_PLAN + sql.length())
          .build();
  private final AtomicLong newestGeneration = new AtomicLong();

  /** A statement's text, with what has been made of it. */
  final class Parsed {
    private final SqlStatement statement;
    private final Map<Key, Object> compiled = new ConcurrentHashMap<>();

    /** Whether its last plan was too short to be worth another thread. */
    volatile boolean brief;

    private Parsed(String sql) {
      statement = StatementParser.parse(sql);
    }

    SqlStatement statement() {
      return statement;
    }

    <T> @Nullable T find(Key key, Class<T> kind) {
      Object found = compiled.get(key);
      return kind.isInstance(found) ? kind.cast(found) : null;
    }

    /** Keeps what was compiled, unless it reads system tables, which belong to one statement. */
    void offer(Key key, Object made, Set<String> relationsUsed) {
      // An old plan holds on to its tables' recent rows.
      if (newestGeneration.getAndAccumulate(key.generation(), Math::max) < key.generation()) {
        statements.asMap().values().forEach(parsed -> parsed.compiled.clear());
      } else if (compiled.size() >= MAX_VARIANTS) {
        compiled.clear();
      }
      if (relationsUsed.stream().noneMatch(SystemTables::isSystemTable)) {
        compiled.put(key, made);
      }
    }
  }

  /** Everything but its text that a plan depends on. */
  record Key(Map<Integer, DataType> statedTypes, Settings settings, long generation) {}

  /** Forgets every plan, even one that is still being made. */
  void clear() {
    statements.invalidateAll();
  }

  @Nullable Parsed find(String sql) {
    return statements.getIfPresent(sql);
  }

  Parsed parse(String sql) {
    Parsed parsed = find(sql);
    if (parsed == null) {
      parsed = new Parsed(sql);
      statements.put(sql, parsed);
    }
    return parsed;
  }
}
