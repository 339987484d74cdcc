package dev.tenon.benchmarks.tpch;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A benchmark's tables, data and queries. */
interface Workload {
  /** Such as "TPC-H". */
  String title();

  /** What its command, its directory and its files are called. */
  default String name() {
    return title().replace("-", "").toLowerCase(Locale.ROOT);
  }

  List<Table> tables();

  /** Writes a table as lines of fields between bars. An empty field is NULL. */
  void write(Table table, double scale, OutputStream out, Progress progress) throws IOException;

  /** The queries are numbered from 1 to this. */
  int queryCount();

  /** The queries, in the order to run them. */
  List<Query> queries(double scale, @Nullable Long seed) throws IOException;

  /** DuckDB, set to give the answers that the queries expect. */
  default Engine duckDb() {
    return new DuckDb();
  }
}
