package dev.tenon.benchmarks.tpch;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** TPC-H: eight tables and 22 queries. A seed draws other legal parameters for them. */
final class TpcH implements Workload {
  static final List<Table> TABLES =
      List.of(
          table(
              "region",
              "r_regionkey INTEGER, r_name CHAR(25), r_comment VARCHAR(152)",
              "r_regionkey"),
          table(
              "nation",
              "n_nationkey INTEGER, n_name CHAR(25), n_regionkey INTEGER, n_comment VARCHAR(152)",
              "n_nationkey",
              "n_regionkey"),
          table(
              "supplier",
              """
      s_suppkey INTEGER, s_name CHAR(25), s_address VARCHAR(40), s_nationkey INTEGER,
      s_phone CHAR(15), s_acctbal DECIMAL(15,2), s_comment VARCHAR(101)""",
              "s_suppkey",
              "s_nationkey"),
          table(
              "customer",
              """
      c_custkey INTEGER, c_name VARCHAR(25), c_address VARCHAR(40), c_nationkey INTEGER,
      c_phone CHAR(15), c_acctbal DECIMAL(15,2), c_mktsegment CHAR(10), c_comment VARCHAR(117)""",
              "c_custkey",
              "c_nationkey"),
          table(
              "part",
              """
      p_partkey INTEGER, p_name VARCHAR(55), p_mfgr CHAR(25), p_brand CHAR(10), p_type VARCHAR(25),
      p_size INTEGER, p_container CHAR(10), p_retailprice DECIMAL(15,2), p_comment VARCHAR(23)""",
              "p_partkey"),
          // At tiny scales the generator repeats a part and supplier, so that pair is only an
          // index.
          table(
              "partsupp",
              """
      ps_partkey INTEGER, ps_suppkey INTEGER, ps_availqty INTEGER, ps_supplycost DECIMAL(15,2),
      ps_comment VARCHAR(199)""",
              "",
              "ps_partkey, ps_suppkey",
              "ps_suppkey"),
          table(
              "orders",
              """
      o_orderkey BIGINT, o_custkey INTEGER, o_orderstatus CHAR(1), o_totalprice DECIMAL(15,2),
      o_orderdate DATE, o_orderpriority CHAR(15), o_clerk CHAR(15), o_shippriority INTEGER,
      o_comment VARCHAR(79)""",
              "o_orderkey",
              "o_custkey",
              "o_orderdate"),
          table(
              "lineitem",
              """
      l_orderkey BIGINT, l_partkey INTEGER, l_suppkey INTEGER, l_linenumber INTEGER,
      l_quantity DECIMAL(15,2), l_extendedprice DECIMAL(15,2), l_discount DECIMAL(15,2),
      l_tax DECIMAL(15,2), l_returnflag CHAR(1), l_linestatus CHAR(1), l_shipdate DATE,
      l_commitdate DATE, l_receiptdate DATE, l_shipinstruct CHAR(25), l_shipmode CHAR(10),
      l_comment VARCHAR(44)""",
              "l_orderkey, l_linenumber",
              "l_partkey, l_suppkey",
              "l_suppkey"));

  private static Table table(String name, String columns, String primaryKey, String... indexes) {
    return new Table(
        name,
        Splitter.onPattern(",\\s")
            .splitToStream(columns)
            .map(column -> column + " NOT NULL")
            .toList(),
        primaryKey,
        List.of(indexes));
  }

  @Override
  public String title() {
    return "TPC-H";
  }

  @Override
  public List<Table> tables() {
    return TABLES;
  }

  @Override
  public void write(Table table, double scale, OutputStream out, Progress progress)
      throws IOException {
    Generator.write(table, scale, out, progress);
  }

  @Override
  public int queryCount() {
    return Query.COUNT;
  }

  @Override
  public List<Query> queries(double scale, @Nullable Long seed) {
    return Query.all(new Parameters(scale, seed));
  }
}
