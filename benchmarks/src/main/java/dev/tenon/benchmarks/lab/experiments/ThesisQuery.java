package dev.tenon.benchmarks.lab.experiments;

import dev.tenon.benchmarks.lab.method.LabFailure;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The queries of Alencar's table 6, with their rows at scale 10. */
enum ThesisQuery {
  QA(
      "QA",
      1_147_084,
      "orders, lineitem WHERE o_orderdate >= DATE '1993-10-01' AND o_orderdate < DATE '1994-01-01' AND l_returnflag = 'R' AND l_orderkey = o_orderkey"),
  QB("QB", 59_986_052, "orders, lineitem WHERE l_orderkey = o_orderkey"),
  QC("QC", 14, "region, lineitem WHERE l_orderkey = r_regionkey"),
  Q3N(
      "Q3n",
      302_114,
      "customer, orders, lineitem WHERE c_mktsegment = 'BUILDING' AND c_custkey = o_custkey AND l_orderkey = o_orderkey AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'"),
  Q5N(
      "Q5n",
      1_825_856,
      "customer, orders, lineitem, supplier, nation, region WHERE l_orderkey = o_orderkey AND c_custkey = o_custkey AND l_suppkey = s_suppkey AND c_nationkey = n_nationkey AND n_regionkey = r_regionkey AND r_name = 'ASIA' AND o_orderdate >= DATE '1994-01-01' AND o_orderdate < DATE '1995-01-01'"),
  Q10N(
      "Q10n",
      1_147_084,
      "customer, nation, orders, lineitem WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND c_nationkey = n_nationkey AND o_orderdate >= DATE '1993-10-01' AND o_orderdate < DATE '1994-01-01' AND l_returnflag = 'R'");

  final long rowsAtScale10;
  private final String label;
  private final String source;

  ThesisQuery(String label, long rowsAtScale10, String source) {
    this.label = label;
    this.rowsAtScale10 = rowsAtScale10;
    this.source = source;
  }

  String count() {
    return "SELECT count(*) FROM " + source;
  }

  /**
   * Stands for {@code SELECT *}: it needs every column, and its one row shows whether rows were
   * paired rightly.
   */
  String summary(Path database) {
    try (Connection connection =
            DriverManager.getConnection("jdbc:tenon:" + database + "?read_only=on");
        PreparedStatement all = connection.prepareStatement("SELECT * FROM " + source)) {
      ResultSetMetaData columns = all.getMetaData();
      List<String> parts =
          new ArrayList<>(
              List.of("count(*)", "sum((l_partkey + " + columns.getColumnName(1) + ") % 997)"));
      for (int column = 1; column <= columns.getColumnCount(); column++) {
        parts.add(
            (columns.isSigned(column) ? "sum(" : "max(") + columns.getColumnName(column) + ")");
      }
      return "SELECT " + String.join(", ", parts) + " FROM " + source;
    } catch (SQLException e) {
      throw new LabFailure(label, e);
    }
  }

  @Override
  public String toString() {
    return label;
  }
}
