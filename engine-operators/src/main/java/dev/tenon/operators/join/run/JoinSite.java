package dev.tenon.operators.join.run;

import dev.tenon.core.schedule.Worker;
import dev.tenon.operators.join.JoinRun;
import dev.tenon.operators.join.Matcher;
import dev.tenon.operators.pipeline.OperatorRun;
import dev.tenon.operators.pipeline.Sink;
import java.util.function.Supplier;

/**
 * A running join's place in its plan, for algorithms that need more of a device than spill runs.
 */
public interface JoinSite {
  /**
   * Something that an algorithm has opened, and that is closed when the join ends, however it ends.
   */
  interface Part {
    void close();
  }

  static JoinSite of(JoinRun join) {
    return join instanceof ForwardingJoinRun view ? of(view.whole()) : (JoinSite) join;
  }

  JoinOperator operator();

  OperatorRun run();

  /** Where the join's rows go. */
  Sink output();

  /** A matcher for one worker whose rows go elsewhere first. */
  Matcher newMatcher(Worker worker, Sink output);

  /** The join's one part of a kind, made at the first call. */
  <T extends Part> T part(Class<T> kind, Supplier<T> maker);
}
