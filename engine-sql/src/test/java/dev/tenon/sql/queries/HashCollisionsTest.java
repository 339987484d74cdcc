package dev.tenon.sql.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.RowBuffer;
import dev.tenon.operators.key.Keys;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys that differ and share all 64 bits of their hash, which random data never gives. */
class HashCollisionsTest {
  /** What the hash of the columns so far is multiplied by, before the next is added. */
  private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

  private static List<List<Long>> keys(long first, long last) {
    return LongStream.rangeClosed(first, last)
        .mapToObj(a -> List.of(a, -Hashing.mix(a) * MULTIPLIER))
        .toList();
  }

  private static void create(Sql sql, String table, List<List<Long>> keys) throws SQLException {
    sql.run(
        "CREATE TABLE " + table + " (a BIGINT, b BIGINT)",
        "INSERT INTO "
            + table
            + " VALUES "
            + keys.stream()
                .map(key -> "(" + key.get(0) + ", " + key.get(1) + ")")
                .collect(Collectors.joining(", ")));
  }

  @Test
  void theKeysDoCollide() {
    long[] hashes = new long[60];
    Keys.hash(RowBuffer.of(List.of(DataType.BIGINT, DataType.BIGINT), keys(1, 60)), 2, hashes);
    assertThat(Arrays.stream(hashes).distinct()).hasSize(1);
  }

  @ParameterizedTest
  @MethodSource("dev.tenon.sql.queries.SltFilesTest#algorithms")
  void joinsAndGroupsTellThemApart(String algorithm) throws SQLException {
    ForcedJoin forced = ForcedJoin.of(algorithm);
    try (Sql sql = new Sql("jdbc:tenon:mem:?" + forced.settings())) {
      create(sql, "l", keys(1, 40));
      create(sql, "r", keys(31, 60));
      String join = "SELECT count(*), sum(l.a), sum(r.a) FROM l JOIN r ON l.a = r.a AND l.b = r.b";
      forced.provideFor(sql, join);
      assertThat(sql.value(join)).isEqualTo("10|355|355");
      assertThat(forced.ranIn(sql)).isTrue();
      assertThat(sql.value("SELECT count(*) FROM l FULL JOIN r USING (a, b)")).isEqualTo("60");
      assertThat(sql.value("SELECT count(*) FROM (SELECT * FROM l UNION SELECT * FROM r) u"))
          .isEqualTo("60");
    }
  }
}
