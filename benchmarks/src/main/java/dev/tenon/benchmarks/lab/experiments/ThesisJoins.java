package dev.tenon.benchmarks.lab.experiments;

import static dev.tenon.benchmarks.lab.experiments.Thesis.LEAST_MEMORY;
import static dev.tenon.benchmarks.lab.experiments.Thesis.MOST_WORKERS;
import static dev.tenon.benchmarks.lab.experiments.ThesisQuery.Q10N;
import static dev.tenon.benchmarks.lab.experiments.ThesisQuery.Q3N;
import static dev.tenon.benchmarks.lab.experiments.ThesisQuery.Q5N;
import static dev.tenon.benchmarks.lab.experiments.ThesisQuery.QA;
import static dev.tenon.benchmarks.lab.experiments.ThesisQuery.QB;
import static dev.tenon.benchmarks.lab.experiments.ThesisQuery.QC;

import com.google.common.collect.Lists;
import dev.tenon.benchmarks.lab.method.Claim;
import dev.tenon.benchmarks.lab.method.Experiment.Answer;
import dev.tenon.benchmarks.lab.method.Experiment.Findings;
import dev.tenon.benchmarks.lab.method.Lab;
import dev.tenon.benchmarks.lab.method.Mode;
import dev.tenon.benchmarks.lab.method.Sweep;
import dev.tenon.benchmarks.lab.method.Trial;
import dev.tenon.shell.compare.Run;
import dev.tenon.shell.report.Chart;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;

/** Alencar's experiments with joins (section 8.3). */
final class ThesisJoins {
  private static final String WRITTEN = "written (8 KB pages)";
  private static final String REREAD = "read again (8 KB pages)";

  private final Lab lab;
  private final Thesis thesis;

  ThesisJoins(Lab lab) {
    this.lab = lab;
    this.thesis = new Thesis(lab);
  }

  Findings leastMemory() {
    Sweep<ThesisQuery> queries = new Sweep<>("query", List.of(ThesisQuery.values()));
    List<String> joins = List.of("flash", "dac");
    return new Findings(
        thesis.setUp(),
        List.of(
            timeChart(queries, joins),
            writesChart(queries, joins),
            queries.bars(
                "Re-reads in the least memory",
                REREAD,
                joins,
                (query, join) -> least(query, join).figure(Run::pagesReread))),
        List.of(
            time(QA, 50, 8, 68 / 375.0).headline(),
            Claim.atMost(
                "QB: time, dac with 8 workers over flash, 50 MB",
                1,
                least(QB, "dac").seconds() / least(QB, "flash").seconds()),
            Claim.atMost(
                "QC: time, dac with 8 workers over flash, 50 MB",
                1,
                least(QC, "dac").seconds() / least(QC, "flash").seconds()),
            time(Q3N, 50, 8, 0.14).headline(),
            time(Q5N, 50, 8, 0.17).headline(),
            time(Q10N, 50, 8, 0.13).headline(),
            writes(QA, 50, 48 / 92.0).headline()));
  }

  private Chart timeChart(Sweep<ThesisQuery> queries, List<String> joins) {
    return queries.bars(
        "Time in the least memory",
        Trial.SECONDS,
        joins,
        (query, join) -> least(query, join).seconds());
  }

  private Chart writesChart(Sweep<ThesisQuery> queries, List<String> joins) {
    return queries.bars(
        "Writes in the least memory",
        WRITTEN,
        joins,
        (query, join) -> least(query, join).figure(Run::pagesWritten));
  }

  private Trial least(ThesisQuery query, String algorithm) {
    return thesis.join(query, algorithm, LEAST_MEMORY);
  }

  Findings sweep(ThesisQuery query) {
    Sweep<Integer> memory =
        lab.sweep("memory a join, at the thesis's scale (MB)", List.of(200, 100, LEAST_MEMORY));
    memory = new Sweep<>(memory.label(), Lists.reverse(memory.points()));
    List<String> joins = List.of("hybrid_hash", "flash", "dac");
    return new Findings(
        thesis.setUp(),
        List.of(
            memory.bars(
                query + ": time against memory",
                Trial.SECONDS,
                joins,
                (megabytes, join) -> thesis.join(query, join, megabytes).seconds()),
            lab.sweep("workers", List.of(2, MOST_WORKERS))
                .bars(
                    query + ": dac against workers, in the least memory",
                    Trial.SECONDS,
                    List.of("dac"),
                    (count, join) -> thesis.join(query, join, LEAST_MEMORY, count).seconds()),
            memory.bars(
                query + ": writes against memory",
                WRITTEN,
                joins,
                (megabytes, join) -> thesis.join(query, join, megabytes).figure(Run::pagesWritten)),
            memory.bars(
                query + ": re-reads against memory",
                REREAD,
                joins,
                (megabytes, join) -> thesis.join(query, join, megabytes).figure(Run::pagesReread))),
        claims(query),
        lab.isPublished()
            ? causes(query)
            : List.of(
                new Answer(
                    "Tuned, dac's time over hybrid_hash's, 50 MB",
                    least(query, "dac").seconds() / least(query, "hybrid_hash").seconds())));
  }

  private List<Claim> claims(ThesisQuery query) {
    return switch (query) {
      case QA ->
          List.of(writes(QA, 100, 32 / 91.0), writes(QA, 200, 0.02), time(QA, 50, 2, 148 / 375.0));
      case QB ->
          List.of(
              writes(QB, 50, 368 / 317.0),
              writes(QB, 200, 248 / 290.0),
              rereads(QB, 30_838 / 11_758.0),
              time(QB, 200, 8, 637 / 1575.0),
              Claim.aboveOne(
                  "QB: time, flash over hybrid_hash, 50 MB",
                  least(QB, "flash").seconds() / least(QB, "hybrid_hash").seconds()));
      case QC ->
          List.of(
              Claim.aboveOne(
                  "QC: pages written, hybrid_hash over dac, 50 MB",
                  least(QC, "hybrid_hash").figure(Run::pagesWritten)
                      / least(QC, "dac").figure(Run::pagesWritten)));
      case Q3N ->
          List.of(writes(Q3N, 50, 154 / 292.0), rereads(Q3N, 347 / 1789.0), time(Q3N, 50, 2, 0.25));
      case Q5N ->
          List.of(
              writes(Q5N, 50, 316 / 755.0), rereads(Q5N, 6218 / 6539.0), time(Q5N, 50, 2, 0.31));
      case Q10N -> List.of(rereads(Q10N, 1524 / 2051.0), time(Q10N, 50, 2, 0.25));
    };
  }

  /** Each run turns off one thing that is supposed to make a gain, or a disagreement. */
  private List<Answer> causes(ThesisQuery query) {
    List<Answer> answers = new ArrayList<>();
    if (query == QA || query == Q3N) {
      answers.add(
          new Answer(
              "Time, dac over flash, if flash too has 8 workers",
              thesis.overFlash(
                  query,
                  "dac",
                  trial -> trial.with("threads", MOST_WORKERS),
                  Run::modelledMillis)));
      answers.add(
          new Answer(
              "Time, dac over flash, if both read ahead",
              thesis.overFlash(
                  query, "dac", trial -> trial.without("read_ahead"), Run::modelledMillis)));
    }
    if (query != QB && query != QC) {
      answers.add(
          new Answer(
              "Time, dac with 2 workers over flash, if flash too fetches row by row",
              thesis.join(query, "dac", LEAST_MEMORY, 2).seconds()
                  / least(query, "flash").with("fetch_method", "unsorted").seconds()));
    }
    if (query == QB) {
      answers.add(
          new Answer(
              "Pages written, dac over flash, if flash fetches both tables in one pass, and so never sorts wide rows",
              thesis.overFlash(
                  QB, "dac", trial -> trial.without("fetch_grouping"), Run::pagesWritten)));
    }
    if (query != QA && query != QC) {
      answers.add(
          new Answer(
              "Pages re-read, dac over flash, if flash too fetches row by row, rather than each page once a pass",
              thesis.overFlash(
                  query,
                  "dac",
                  trial -> trial.with("fetch_method", "unsorted"),
                  Run::pagesReread)));
    }
    return answers;
  }

  private Claim writes(ThesisQuery query, int megabytes, double paper) {
    return pages("pages written", query, megabytes, paper, Run::pagesWritten);
  }

  private Claim rereads(ThesisQuery query, double paper) {
    return pages("pages re-read", query, LEAST_MEMORY, paper, Run::pagesReread);
  }

  private Claim pages(
      String subject, ThesisQuery query, int megabytes, double paper, ToDoubleFunction<Run> pages) {
    return Claim.counts(
        query + ": " + subject + ", dac over flash, " + megabytes + " MB",
        paper,
        thesis.join(query, "dac", megabytes).figure(pages),
        thesis.join(query, "flash", megabytes).figure(pages));
  }

  private Claim time(ThesisQuery query, int megabytes, int workers, double paper) {
    return Claim.ratio(
        query + ": time, dac with " + workers + " workers over flash, " + megabytes + " MB",
        paper,
        thesis.join(query, "dac", megabytes, workers).seconds()
            / thesis.join(query, "flash", megabytes, workers).seconds());
  }

  Findings primes() {
    Sweep<Integer> workers = lab.sweep("workers", List.of(2, 3, 4, 7, 8));
    IntFunction<Trial> dac = count -> thesis.join(QA, "dac", LEAST_MEMORY, count);
    return new Findings(
        thesis.setUp()
            + " These are figures 29 and 36. The thesis hashes a key by its remainder, which a prime changes; here both hashes are bits of one mixed hash.",
        List.of(
            workers.bars(
                "QA: time against workers",
                Trial.SECONDS,
                List.of("dac"),
                (count, name) -> dac.apply(count).seconds()),
            workers.bars(
                "QA: writes against workers",
                WRITTEN,
                List.of("dac"),
                (count, name) -> dac.apply(count).figure(Run::pagesWritten))),
        List.of(
            Claim.aboveOne(
                "Time, 2 workers over 3", dac.apply(2).seconds() / dac.apply(3).seconds()),
            Claim.aboveOne(
                "Time, 4 workers over 7", dac.apply(4).seconds() / dac.apply(7).seconds()),
            Claim.notModelled("Pages written, with a prime number of workers", "a few more")),
        lab.causes(
            () ->
                List.of(
                    new Answer(
                        "Pages written, 7 workers over 8",
                        dac.apply(7).figure(Run::pagesWritten)
                            / dac.apply(8).figure(Run::pagesWritten)))));
  }

  Findings bt() {
    Sweep<ThesisQuery> queries = lab.sweep("query", List.of(Q5N, Q10N, Q3N, QA));
    List<String> joins = List.of("flash", "bt");
    List<Claim> claims = new ArrayList<>();
    List<Answer> answers = new ArrayList<>();
    for (ThesisQuery query : queries.points()) {
      claims.add(
          Claim.atMost(
              query + ": pages written, bt over flash",
              1,
              thesis.overFlash(query, "bt", trial -> trial, Run::pagesWritten)));
      answers.add(
          new Answer(
              query
                  + ": time, bt over flash, "
                  + (lab.isPublished() ? Mode.PUBLISHED : Mode.TUNED).label,
              thesis.overFlash(query, "bt", trial -> trial, Run::modelledMillis)));
    }
    return new Findings(
        thesis.setUp()
            + " The thesis gives no figures for Bt-Join, only that it writes less by making no partitions (5.4).",
        List.of(timeChart(queries, joins), writesChart(queries, joins)),
        claims,
        answers);
  }

  Findings materialisation() {
    Sweep<ThesisQuery> queries = lab.sweep("query", List.of(QA, Q10N, Q3N));
    List<String> kinds = List.of("early", "late", "mixed");
    BiFunction<ThesisQuery, String, Trial> trial =
        (query, kind) -> least(query, "hybrid_hash").with("materialization", kind);
    return new Findings(
        thesis.setUp()
            + " Here hybrid_hash runs in the least memory, and the planner chooses how to fetch.",
        List.of(
            queries.bars(
                "Time by materialisation",
                Trial.SECONDS,
                kinds,
                (query, kind) -> trial.apply(query, kind).seconds()),
            queries.bars(
                "Writes by materialisation",
                WRITTEN,
                kinds,
                (query, kind) -> trial.apply(query, kind).figure(Run::pagesWritten)),
            queries.bars(
                "Re-reads by materialisation",
                REREAD,
                kinds,
                (query, kind) -> trial.apply(query, kind).figure(Run::pagesReread))),
        List.of(
            Claim.aboveOne(
                "Q3n: writes, early over mixed",
                trial.apply(Q3N, "early").figure(Run::pagesWritten)
                    / trial.apply(Q3N, "mixed").figure(Run::pagesWritten)),
            Claim.aboveOne(
                "Q3n: re-reads, late over mixed",
                trial.apply(Q3N, "late").figure(Run::pagesReread)
                    / trial.apply(Q3N, "mixed").figure(Run::pagesReread)),
            Claim.atMost(
                "Q3n: re-reads when early",
                0,
                trial.apply(Q3N, "early").figure(Run::pagesReread))));
  }
}
