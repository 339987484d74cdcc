package dev.tenon.benchmarks.tpch;

import java.util.List;
import java.util.stream.IntStream;

/**
 * A benchmark's table, with the keys and indexes given to peers that join only through indexes.
 *
 * @param columns the definition of each
 * @param primaryKey its columns, or nothing
 */
record Table(String sqlName, List<String> columns, String primaryKey, List<String> indexes) {

  String createSql(boolean withKey) {
    String key = withKey && !primaryKey.isEmpty() ? ", PRIMARY KEY (" + primaryKey + ")" : "";
    return "CREATE TABLE " + sqlName + " (" + String.join(", ", columns) + key + ")";
  }

  List<String> indexSql() {
    return IntStream.range(0, indexes.size())
        .mapToObj(
            i ->
                "CREATE INDEX "
                    + sqlName
                    + "_"
                    + i
                    + " ON "
                    + sqlName
                    + " ("
                    + indexes.get(i)
                    + ")")
        .toList();
  }
}
