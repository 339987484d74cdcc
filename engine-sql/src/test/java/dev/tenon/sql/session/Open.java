package dev.tenon.sql.session;

import dev.tenon.core.setting.Settings;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.core.vector.Values;
import dev.tenon.storage.device.Volume;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A connection to a database on any volume. */
final class Open implements AutoCloseable {
  final Database database;
  final Session session;

  Open(Volume volume, Settings settings) {
    database = new Database(volume, settings);
    session = new Session(database, settings, database::close);
  }

  /** Another connection to the same database. */
  Open(Open first) {
    database = first.database;
    session = new Session(database, first.session.settings(), () -> {});
  }

  List<Object> run(String sql, Object... arguments) {
    List<Object> values = new ArrayList<>();
    try (Result result = new Result(Duration.ZERO)) {
      session.start(
          new Request(sql, List.of(List.of(arguments)), Request.Expectation.EITHER), result);
      for (RowBuffer rows; (rows = result.next()) != null; ) {
        for (int row = 0; row < rows.size(); row++) {
          for (int column = 0; column < rows.types().size(); column++) {
            values.add(Values.get(rows.column(column), row));
          }
        }
      }
    }
    return values;
  }

  @Override
  public void close() {
    session.close();
  }
}
