package dev.tenon.benchmarks.lab.experiments;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import dev.tenon.benchmarks.lab.method.Claim;
import dev.tenon.benchmarks.lab.method.Experiment;
import dev.tenon.benchmarks.lab.method.Experiment.Answer;
import dev.tenon.benchmarks.lab.method.Experiment.Findings;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.Processors;
import dev.tenon.benchmarks.lab.method.Sweep;
import dev.tenon.benchmarks.lab.method.Trial;
import dev.tenon.shell.compare.Run;
import dev.tenon.shell.report.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Stream;

/** Riedel, Faloutsos and Nagle, Active Disk Architecture for Databases, 2000. */
public final class Riedel {
  private static final int PAGE_BYTES = 8 << 10;
  private static final int HOST_MEGAHERTZ = 500;
  private static final String GREEN =
      "part JOIN lineitem ON p_partkey = l_partkey WHERE p_name LIKE '%green%'";

  /** Table 3 does not name its joins' tables; these have its ideal reductions. */
  private static final ImmutableMap<String, String> FILTERED =
      ImmutableMap.of(
          "Q3", "customer JOIN orders ON c_custkey = o_custkey WHERE c_mktsegment = 'BUILDING'",
          "Q5",
              "supplier JOIN lineitem ON s_suppkey = l_suppkey WHERE s_nationkey IN (8, 9, 12, 18, 21)",
          "Q9", GREEN);

  /** Tables 6, 7 and 8. Q5 and Q9 run the join's code on the disks. */
  private static final List<Task> TASKS =
      List.of(
          new Task("select", 18.8, 1.6, new Disk(6.5, 5.5), new Disk(12.6, 6.8)),
          new Task("aggregate", 6.5, 2.0, new Disk(31.1, 1.8), new Disk(52.0, 1.6)),
          new Task("semijoin", 11.1, 2.08, new Disk(6.2, 4.3), new Disk(11.0, 7.3)),
          new Task("Q5", 2.2, 1.17, new Disk(6.2, 4.3), new Disk(11.0, 7.3)),
          new Task("Q9", 5.2, 1.11, new Disk(6.2, 4.3), new Disk(11.0, 7.3)));

  private final Lab lab;
  private final double scale;

  /** What one prototype spends on a byte, and the rate in MB/s that it was measured at. */
  private record Disk(double cyclesPerByte, double rate) {}

  /** A query, the server's rate in MB/s, and how many times as fast eight active disks were. */
  private record Task(String name, double serverRate, double gain, Disk alpha, Disk beta) {
    @Override
    public String toString() {
      return name;
    }
  }

  /** The validation data of tables 3 and 5 has a lineitem of 125 MB, which is about scale 0.1. */
  private Riedel(Lab lab) {
    this.lab = lab;
    this.scale = lab.size.pick(0.001, 0.1, 0.1);
  }

  public static List<Experiment> experiments() {
    return List.of(
        new Experiment(
            "riedel-disks",
            "Offloading against the number of disks",
            lab -> new Riedel(lab).disks()),
        new Experiment(
            "riedel-filter",
            "A semijoin's reduction against its filter's size",
            lab -> new Riedel(lab).filter()),
        new Experiment(
            "riedel-savings",
            "What each offloaded step keeps off the bus",
            lab -> new Riedel(lab).savings()),
        new Experiment(
            "riedel-beta",
            "The two prototypes of an active disk",
            lab -> new Riedel(lab).prototypes()));
  }

  private Trial testbed(String sql, int disks) {
    return lab.trial(lab.databases.tpch(scale), sql)
        .published("spill_packing", "off")
        .published("adaptive_joins", "off")
        .with("device", "cmu-active-disks")
        .with("device.disks", disks)
        .with("offload", "on");
  }

  /**
   * The queries of sections 5.1 to 5.3. The select is worded so that, as there, no page is skipped.
   */
  private Trial testbed(Task task, int disks) {
    return testbed(
        switch (task.name) {
          case "select" -> "SELECT * FROM lineitem WHERE l_shipdate - DATE '1998-09-02' > 0";
          case "aggregate" ->
              "SELECT l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice * (1 - l_discount)) FROM lineitem WHERE l_shipdate <= DATE '1998-09-02' GROUP BY 1, 2";
          case "semijoin" -> "SELECT sum(l_quantity), count(*) FROM " + GREEN;
          default -> lab.databases.tpchQuery(scale, Integer.parseInt(task.name.substring(1)));
        },
        disks);
  }

  private double bytes(Task task) {
    return Processors.counting(testbed(task, 1).with("offload", "off"), Processors.HOST)
            .figure(Run::pagesRead)
        * PAGE_BYTES;
  }

  private Trial withHostCost(Task task, int disks) {
    Trial trial = testbed(task, disks);
    return !lab.isPublished()
        ? trial
        : trial.with(
            Processors.HOST,
            Processors.speed(
                HOST_MEGAHERTZ,
                Processors.cycles(trial.with("offload", "off"), Processors.HOST),
                bytes(task) * HOST_MEGAHERTZ / task.serverRate));
  }

  private Trial active(Task task, int disks, int megahertz, Disk cost) {
    Trial trial = withHostCost(task, disks).with(Processors.DISK, megahertz);
    return !lab.isPublished()
        ? trial
        : trial.with(
            Processors.DISK,
            Processors.speed(
                megahertz,
                Processors.cycles(testbed(task, 1), Processors.DISK),
                bytes(task) * cost.cyclesPerByte));
  }

  private Trial alpha(Task task, int disks) {
    return active(task, disks, 133, task.alpha);
  }

  private Trial beta(Task task, int disks) {
    return active(task, disks, 200, task.beta)
        .with("device.disk_memory", "32MB")
        .with("device.read_rate", 11)
        .with("device.write_rate", 11)
        .with("device.link_rate", 9.5);
  }

  private double serverSeconds(Task task, int disks) {
    return withHostCost(task, disks)
        .with("offload", "off")
        .with("device.read_rate", 11)
        .with("device.link_rate", 40)
        .with("device.bus_rate", 80)
        .seconds();
  }

  private double gain(Task task, int disks) {
    return serverSeconds(task, disks) / alpha(task, disks).seconds();
  }

  private String costs() {
    return " As published, the disks spend the cycles a byte of tables 7 and 8. The server's cycles follow from its rates in table 6, so those rates are inputs, and only the active disks are judged.";
  }

  private Findings disks() {
    List<Claim> claims = new ArrayList<>();
    for (Task task : TASKS) {
      Claim claim =
          Claim.ratio("Speed over the server's, " + task + ", 8 disks", task.gain, gain(task, 8));
      claims.add(TASKS.indexOf(task) < 3 ? claim.headline() : claim);
    }
    claims.add(Claim.atMost("Speed over the server's, select, 2 disks", 1, gain(TASKS.get(0), 2)));
    return new Findings(
        "TPC-H at scale "
            + Text.number(scale, 3)
            + " on cmu-active-disks with offload on, against a server with as many plain disks of 11 MB/s on buses of 80 MB/s in all. The host has one core."
            + costs(),
        List.of(
            lab.sweep("disks", List.of(2, 4, 8, 16, 32))
                .lines(
                    "Active disks against a plain server",
                    "speed (times the server's)",
                    TASKS,
                    (count, task) -> gain(task, count))),
        claims,
        lab.causes(this::causes));
  }

  private List<Answer> causes() {
    List<Answer> answers = new ArrayList<>();
    for (Task task : TASKS.subList(0, 3)) {
      answers.add(
          new Answer(
              "The gain for "
                  + task
                  + " if each disk runs at the rate that table 8 measures, which is below what its cycles allow",
              serverSeconds(task, 8)
                  / alpha(task, 8).with("device.read_rate", task.alpha.rate).seconds()));
    }
    for (Task task : TASKS.subList(3, 5)) {
      double kept =
          Processors.cycles(testbed(task, 1), Processors.HOST)
              / Processors.cycles(testbed(task, 1).with("offload", "off"), Processors.HOST);
      answers.add(
          new Answer(
              "The share of the host's work on "
                  + task
                  + " that goes to the disks (table 6 has 0.28 for Q5 and 0.19 for Q9)",
              1 - kept));
      Trial active = alpha(task, 8);
      double speed = Double.parseDouble(requireNonNull(active.settings().get(Processors.HOST)));
      double keptThere = 1 - (task.name.equals("Q5") ? 0.28 : 0.19);
      answers.add(
          new Answer(
              "The gain for "
                  + task
                  + " if the host is slowed until it keeps the share that PostgreSQL's does, which makes that share an input",
              serverSeconds(task, 8)
                  / active
                      .with(Processors.HOST, Text.number(speed * kept / keptThere, 4))
                      .seconds()));
    }
    return answers;
  }

  private Findings prototypes() {
    List<Task> tasks = TASKS.subList(0, 3);
    ToDoubleBiFunction<Task, String> rate =
        (task, which) ->
            bytes(task) / 1e6 / (which.equals("alpha") ? alpha(task, 1) : beta(task, 1)).seconds();

    List<Claim> claims = new ArrayList<>();
    for (Task task : tasks) {
      claims.add(
          Claim.ratio(
              "Speed, beta over alpha, " + task,
              task.beta.rate / task.alpha.rate,
              rate.applyAsDouble(task, "beta") / rate.applyAsDouble(task, "alpha")));
      claims.add(
          Claim.amount(
              "One alpha disk's rate (MB/s), " + task,
              task.alpha.rate,
              rate.applyAsDouble(task, "alpha")));
    }
    return new Findings(
        "One disk of each kind in table 8: alpha has 133 MHz and reads 6.5 MB/s; beta has 200 MHz and reads 11."
            + costs(),
        List.of(
            new Sweep<>("query", tasks)
                .bars(
                    "One active disk's rate",
                    "rate (modelled MB/s)",
                    List.of("alpha", "beta"),
                    rate)),
        claims,
        lab.causes(
            () ->
                tasks.stream()
                    .map(
                        task ->
                            new Answer(
                                "One alpha disk's rate (MB/s), "
                                    + task
                                    + ", if it computes only between its reads",
                                bytes(task)
                                    / 1e6
                                    / Processors.withoutSeeks(alpha(task, 1))
                                        .with("read_ahead", "off")
                                        .seconds()))
                    .toList()));
  }

  private double reduction(String name, long bytes) {
    return 100
        / testbed("SELECT count(*) FROM " + FILTERED.get(name), 8)
            .by("bloom_semijoin")
            .published("bloom_filter_size", bytes + "B")
            .noted("%, actual");
  }

  private Findings filter() {
    Sweep<Integer> sizes =
        lab.sweep("filter size (bytes)", List.of(16, 1 << 10, 8 << 10, 64 << 10, 1 << 20));
    return new Findings(
        "bloom_semijoin on eight cmu-active-disks, with TPC-H at scale "
            + Text.number(scale, 3)
            + ". Table 3 does not name its joins; ours are customer with orders (Q3), supplier with lineitem (Q5) and part with lineitem (Q9), which have its ideal reductions. Tuned, Tenon chooses the filter.",
        List.of(
            sizes.lines(
                "Rows that a filter keeps off the bus",
                "reduction (rows read a row sent)",
                FILTERED.keySet().asList(),
                (bytes, name) -> reduction(name, bytes))),
        List.of(
            Claim.ratio("Reduction, Q3, 1 KB", 1.8, reduction("Q3", 1 << 10)),
            Claim.ratio("Reduction, Q5, 1 KB", 4.5, reduction("Q5", 1 << 10)),
            Claim.ratio("Reduction, Q9, 1 KB", 9.1, reduction("Q9", 1 << 10)),
            Claim.ratio("Reduction, Q3, 1 MB", 3.0, reduction("Q3", 1 << 20)),
            Claim.ratio("Reduction, Q5, 1 MB", 4.5, reduction("Q5", 1 << 20)),
            Claim.ratio("Reduction, Q9, 1 MB", 9.1, reduction("Q9", 1 << 20))),
        lab.causes(
            () ->
                Stream.of("Q3", "Q9")
                    .map(
                        name ->
                            new Answer(
                                "Reduction, "
                                    + name
                                    + ", with the exact keys, which the paper's filters stop short of (its ideal: 4.8 for Q3, 20 for Q9)",
                                100
                                    / testbed("SELECT count(*) FROM " + FILTERED.get(name), 8)
                                        .by("bloom_semijoin")
                                        .noted("%, actual")))
                    .toList()));
  }

  /**
   * One line of table 5, with the columns and the condition of TPC-H's query. A saving of NaN is
   * not given.
   */
  private record Saving(
      String query,
      String table,
      String columns,
      String condition,
      double byScan,
      double byCondition) {
    @Override
    public String toString() {
      return query + ", " + table;
    }
  }

  /** The rows are sent to the host, which then skips them all. */
  private double busBytes(String columns, String table, String condition) {
    return testbed(
            "SELECT " + columns + " FROM " + table + " WHERE " + condition + " OFFSET 2000000000",
            8)
        .figure(Run::busBytes);
  }

  private double saving(Saving line, String step) {
    String all = line.table.equals("orders") ? "o_orderkey % 2 < 2" : "l_orderkey % 2 < 2";
    double projected = busBytes(line.columns, line.table, all);
    return step.equals("scan")
        ? busBytes("*", line.table, all) / projected
        : line.condition.isEmpty()
            ? Double.NaN
            : projected / busBytes(line.columns, line.table, line.condition);
  }

  private Findings savings() {
    String revenue = "l_extendedprice, l_discount";
    Sweep<Saving> lines =
        lab.sweep(
            "query and table",
            List.of(
                new Saving(
                    "Q1",
                    "lineitem",
                    revenue + ", l_quantity, l_tax, l_returnflag, l_linestatus, l_shipdate",
                    "l_shipdate <= DATE '1998-09-02'",
                    2.3,
                    1.1),
                new Saving(
                    "Q3",
                    "orders",
                    "o_orderkey, o_custkey, o_orderdate, o_shippriority",
                    "o_orderdate < DATE '1995-03-15'",
                    3.8,
                    2.1),
                new Saving(
                    "Q4",
                    "orders",
                    "o_orderkey, o_orderdate, o_orderpriority",
                    "o_orderdate >= DATE '1993-07-01' AND o_orderdate < DATE '1993-10-01'",
                    2.9,
                    30.5),
                new Saving(
                    "Q5", "lineitem", revenue + ", l_orderkey, l_suppkey", "", 3.6, Double.NaN),
                new Saving(
                    "Q9",
                    "lineitem",
                    revenue + ", l_orderkey, l_partkey, l_suppkey, l_quantity",
                    "",
                    2.8,
                    Double.NaN),
                new Saving(
                    "Q10",
                    "lineitem",
                    revenue + ", l_orderkey, l_returnflag",
                    "l_returnflag = 'R'",
                    3.2,
                    4.6),
                new Saving(
                    "Q6",
                    "lineitem",
                    revenue + ", l_quantity, l_shipdate",
                    "l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01' AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24",
                    3.2,
                    68.6)));
    List<Claim> claims = new ArrayList<>();
    for (Saving line : lines.points()) {
      claims.add(
          Claim.ratio("Saving by dropping columns, " + line, line.byScan, saving(line, "scan")));
      if (!line.condition.isEmpty()) {
        claims.add(
            Claim.ratio(
                "Saving by the condition, " + line, line.byCondition, saving(line, "condition")));
      }
    }
    claims.add(
        Claim.notModelled(
            "Savings by joins and aggregation, which follow PostgreSQL's plans", "1 to 6104"));
    return new Findings(
        "Table 5, on eight cmu-active-disks with TPC-H at scale "
            + Text.number(scale, 3)
            + " in place of TPC-D. A saving is the bytes on the bus without a step over those with it. PostgreSQL's rows also carry a header, which no projection drops.",
        List.of(
            lines.bars(
                "Savings on the bus",
                "bytes without over bytes with",
                List.of("scan", "condition"),
                this::saving)),
        claims);
  }
}
