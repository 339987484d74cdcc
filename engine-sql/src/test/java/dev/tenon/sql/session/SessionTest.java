package dev.tenon.sql.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.core.setting.Settings;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SessionTest {
  private static WeakReference<Object> run(Session session, String sql) {
    try (Result result = new Result(Duration.ZERO)) {
      session.start(new Request(sql, List.of(List.of()), Request.Expectation.EITHER), result);
      result.await();
      return new WeakReference<>(result.feedback());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"main", "shelf"})
  void aConnectionKeepsNothingOfItsEarlierStatements(String device) {
    try (Session session = new OpenDatabases().connect("mem:", Settings.DEFAULTS)) {
      run(session, "CREATE DEVICE shelf WITH (preset = 'hdd')");
      run(
          session,
          "CREATE TABLE t (k INTEGER PRIMARY KEY, n INTEGER) WITH (device = '" + device + "')");
      run(session, "INSERT INTO t VALUES (1, 1)");
      List<WeakReference<Object>> statements = new ArrayList<>();
      for (int round = 0; round < 20; round++) {
        for (String sql :
            List.of(
                "SELECT n FROM t WHERE k = 1",
                "UPDATE t SET n = n + 1 WHERE k = 1",
                "SELECT count(*) FROM t a JOIN t b USING (n)",
                "SELECT * FROM sys.last_query")) {
          statements.add(run(session, sql));
        }
      }
      System.gc();
      assertThat(statements.subList(4, statements.size() - 4))
          .allMatch(statement -> statement.refersTo(null));
    }
  }
}
