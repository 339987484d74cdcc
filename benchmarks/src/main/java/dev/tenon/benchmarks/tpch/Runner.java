package dev.tenon.benchmarks.tpch;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes warm-up passes over all the queries, then timed passes. The engines take turns at each
 * query, and at going first, so that a change in the machine's speed touches both alike.
 */
record Runner(Contender own, @Nullable Contender peer, int warmups, int runs, Progress progress) {
  List<Outcome> run(List<Query> queries) {
    List<Measurement> ours = Stream.generate(Measurement::new).limit(queries.size()).toList();
    List<Measurement> theirs = Stream.generate(Measurement::new).limit(queries.size()).toList();
    for (int pass = 0; pass < warmups + runs; pass++) {
      boolean timed = pass >= warmups;
      progress.step(
          timed
              ? "Timed run " + (pass - warmups + 1) + " of " + runs
              : "Warm-up " + (pass + 1) + " of " + warmups);
      for (int i = 0; i < queries.size(); i++) {
        Query query = queries.get(i);
        progress.detail("  " + query.name());
        for (int turn = pass; turn < pass + 2; turn++) {
          if (turn % 2 == 0) {
            own.run(query.sql(), ours.get(i), timed);
          } else if (peer != null) {
            peer.run(query.sql(), theirs.get(i), timed);
          }
        }
      }
    }
    if (own.startModelledPass()) {
      progress.step("Modelled run");
      for (int i = 0; i < queries.size(); i++) {
        own.run(queries.get(i).sql(), ours.get(i), false);
      }
    }
    progress.detail("");
    return IntStream.range(0, queries.size())
        .mapToObj(i -> judge(queries.get(i), ours.get(i), theirs.get(i)))
        .toList();
  }

  private Outcome judge(Query query, Measurement ours, Measurement theirs) {
    if (peer == null) {
      return new Outcome(query, ours, null, null);
    }
    Optional<String> difference = difference(query, ours, theirs);
    if (difference.isPresent()
        && query.mayTie()
        && ours.rows() > 0
        && ours.rows() == theirs.rows()) {
      // The engines may have put the rows of a tie in different orders, or kept different ones.
      Query strict = query.withoutTies(ours.answers.iterator().next().rows().get(0).size());
      Measurement mine = new Measurement();
      Measurement other = new Measurement();
      own.run(strict.sql(), mine, false);
      peer.run(strict.sql(), other, false);
      difference =
          mine.succeeded() && other.succeeded() ? difference(strict, mine, other) : difference;
    } else if (difference.isPresent() && query.limit() != Query.NO_LIMIT) {
      // The engines may have kept different rows of a tie; only the uncut answer can tell.
      Measurement uncut = new Measurement();
      peer.run(query.unlimitedSql(), uncut, false);
      difference = uncut.succeeded() ? difference(query, ours, uncut) : difference;
    }
    return new Outcome(query, ours, theirs, difference.orElse(null));
  }

  /** Checks the answer of every run, since a race may spoil only one of them. */
  private static Optional<String> difference(Query query, Measurement ours, Measurement theirs) {
    AnswerCheck check = new AnswerCheck(query, AnswerCheck.SIX_PLACES);
    return theirs.answers.stream()
        .findFirst()
        .flatMap(
            reference ->
                ours.answers.stream()
                    .flatMap(answer -> check.difference(answer, reference).stream())
                    .findFirst());
  }
}
