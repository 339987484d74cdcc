package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.graph.GraphBuilder;
import com.google.common.graph.Graphs;
import com.google.common.graph.MutableGraph;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Random histories of several writers. */
@Timeout(120)
class ConcurrentHistoriesTest {
  private static final int KEYS = 6;
  private static final int BLOCK = 150;

  @TempDir Path directory;

  /** A transaction that has read a key's list of writers, or appended itself to it. */
  private record Access(String transaction, int key, List<String> seen) {}

  /**
   * Each row lists the transactions that wrote it, in order. So every read says which write it
   * followed and which it preceded, and the history is serialisable if that makes no cycle.
   */
  @ParameterizedTest
  @CsvSource({"serializable, 1, false", "serializable, 2, false", "read committed, 1, true"})
  void onlyTheWeakerLevelHasACycleOfDependencies(String level, long seed, boolean cyclic)
      throws Exception {
    try (Connections db = new Connections(directory, "synchronous_commit=off&isolation=" + level)) {
      Sql sql = db.open("CREATE TABLE t (k INTEGER PRIMARY KEY, writers VARCHAR)");
      List<Access> reads = Collections.synchronizedList(new ArrayList<>());
      Set<String> committed = ConcurrentHashMap.newKeySet();
      db.inParallel(
          4,
          (own, number) -> {
            SplittableRandom random = new SplittableRandom(seed * 10 + number);
            for (int round = 0; round < 100; round++) {
              String name = number + "." + round;
              boolean writesFirst = random.nextInt(4) == 0;
              try {
                reads.addAll(transact(own, name, writesFirst, random));
                committed.add(name);
              } catch (SQLException failure) {
                assertThat(failure.getSQLState()).isIn("40001", "40P01");
                assertThat(writesFirst && level.equals("serializable")).as(name).isFalse();
                own.run("ROLLBACK");
              }
            }
          });
      MutableGraph<String> before = GraphBuilder.directed().allowsSelfLoops(true).build();
      for (int key = 0; key < KEYS; key++) {
        List<String> writers = writers(sql, key);
        assertThat(committed).containsAll(writers);
        for (int i = 1; i < writers.size(); i++) {
          order(before, writers.get(i - 1), writers.get(i));
        }
      }
      for (Access read : reads) {
        List<String> writers = writers(sql, read.key);
        int seen = read.seen.size();
        assertThat(writers.subList(0, seen)).isEqualTo(read.seen);
        if (seen > 0) {
          order(before, writers.get(seen - 1), read.transaction);
        }
        if (seen < writers.size()) {
          order(before, read.transaction, writers.get(seen));
        }
      }
      assertThat(committed.size()).isGreaterThan(100);
      assertThat(Graphs.hasCycle(before)).isEqualTo(cyclic);
    }
  }

  private static void order(MutableGraph<String> graph, String earlier, String later) {
    if (!earlier.equals(later)) {
      graph.putEdge(earlier, later);
    }
  }

  private static List<String> writers(Sql sql, int key) throws SQLException {
    return sql.rows("SELECT writers FROM t WHERE k = " + key).stream()
        .flatMap(list -> Stream.of(list.split(" ", -1)))
        .toList();
  }

  private static List<Access> transact(
      Sql own, String name, boolean writesFirst, SplittableRandom random) throws SQLException {
    List<Access> reads = new ArrayList<>();
    own.run("BEGIN");
    for (int step = 0; step < 4; step++) {
      int key = random.nextInt(KEYS);
      if (step == 0 ? writesFirst : random.nextInt(3) == 0) {
        try (PreparedStatement append =
            own.connection.prepareStatement(
                "INSERT INTO t VALUES (?, ?) ON CONFLICT (k) DO UPDATE SET writers = t.writers || ' ' || excluded.writers")) {
          append.setInt(1, key);
          append.setString(2, name);
          append.execute();
        }
      }
      reads.add(new Access(name, key, writers(own, key)));
    }
    own.run("COMMIT");
    return reads;
  }

  /** A transaction of the model: its snapshot, and its changes, with empty for a deletion. */
  private static final class Client {
    final Sql sql;
    final boolean repeatable;
    final Deque<Map<Integer, Optional<Integer>>> savepoints = new ArrayDeque<>();
    Map<Integer, Optional<Integer>> changes = new HashMap<>();
    Map<Integer, Integer> snapshot = Map.of();
    int begunAt;

    Client(Sql sql, boolean repeatable) {
      this.sql = sql;
      this.repeatable = repeatable;
    }

    void begin(Map<Integer, Integer> committed, int step) throws SQLException {
      sql.run(
          "BEGIN ISOLATION LEVEL " + (repeatable ? "REPEATABLE READ" : "READ COMMITTED"),
          "SELECT 1");
      snapshot = Map.copyOf(committed);
      begunAt = step;
      changes = new HashMap<>();
      savepoints.clear();
    }

    /** What it sees of each block of rows. */
    Map<Integer, Integer> view(Map<Integer, Integer> committed) {
      Map<Integer, Integer> view = new TreeMap<>(repeatable ? snapshot : committed);
      changes.forEach((block, value) -> view.compute(block, (any, old) -> value.orElse(null)));
      return view;
    }
  }

  /** Blocks of rows change together, so that the table is rewritten under open writers. */
  @ParameterizedTest
  @ValueSource(strings = {"PRIMARY KEY", "UNIQUE"})
  void interleavedWritersAgreeWithAModel(String key) throws SQLException {
    SplittableRandom random = new SplittableRandom(key.length());
    try (Connections db =
        new Connections(directory, "synchronous_commit=off&lock_timeout=0&memory_limit=1GB")) {
      Sql sql =
          db.open(
              "CREATE TABLE t (k INTEGER " + key + ", block INTEGER, v INTEGER)",
              "CREATE INDEX ON t (block)");
      Map<Integer, Integer> committed = new TreeMap<>();
      int[] changedAt = new int[12];
      List<Client> clients = new ArrayList<>();
      for (int i = 0; i < 4; i++) {
        clients.add(new Client(db.open(), i % 2 == 0));
        clients.get(i).begin(committed, 0);
      }
      for (int step = 1; step < 1200; step++) {
        Client client = clients.get(random.nextInt(clients.size()));
        int block = random.nextInt(changedAt.length);
        int choice = random.nextInt(12);
        if (choice < 6) {
          boolean refused =
              clients.stream().anyMatch(any -> any != client && any.changes.containsKey(block))
                  || (client.repeatable && changedAt[block] > client.begunAt);
          change(client, block, client.view(committed).get(block), choice == 0, refused);
        } else if (choice < 9) {
          client.sql.run(choice == 6 ? "ROLLBACK" : "COMMIT");
          if (choice > 6) {
            for (Map.Entry<Integer, Optional<Integer>> change : client.changes.entrySet()) {
              committed.compute(change.getKey(), (any, old) -> change.getValue().orElse(null));
              changedAt[change.getKey()] = step;
            }
          }
          client.begin(committed, step);
        } else if (choice == 9) {
          client.sql.run("SAVEPOINT s");
          client.savepoints.push(Map.copyOf(client.changes));
        } else if (choice == 10 && !client.savepoints.isEmpty()) {
          client.sql.run("ROLLBACK TO s");
          client.changes = new HashMap<>(client.savepoints.getFirst());
        }
        assertThat(client.sql.sortedRows("SELECT block, v, count(*) FROM t GROUP BY 1, 2"))
            .as("step %d", step)
            .containsExactlyInAnyOrderElementsOf(
                Iterables.transform(
                    client.view(committed).entrySet(),
                    row -> row.getKey() + "|" + row.getValue() + "|" + BLOCK));
      }
      assertThat(sql.rows("CHECK DATABASE")).isEmpty();
    }
  }

  private static void change(
      Client client, int block, @Nullable Integer old, boolean deletes, boolean refused) {
    String statement =
        (deletes ? "DELETE FROM t" : "UPDATE t SET v = v + 1") + " WHERE block = " + block;
    Optional<Integer> value = deletes ? Optional.empty() : Optional.ofNullable(old).map(v -> v + 1);
    if (old == null) {
      statement =
          "INSERT INTO t SELECT n * 100 + "
              + block
              + ", "
              + block
              + ", 0 FROM generate_series(1, "
              + BLOCK
              + ") AS g(n)";
      value = Optional.of(0);
    }
    assertThat(client.sql.stateOf(statement))
        .as(statement)
        .isIn(refused ? List.of("55P03", "40001", "23505") : List.of("ok"));
    if (!refused) {
      client.changes.put(block, value);
    }
  }
}
