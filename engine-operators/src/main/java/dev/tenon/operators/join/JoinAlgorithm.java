package dev.tenon.operators.join;

import dev.tenon.core.api.Offered;
import dev.tenon.core.setting.Setting;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A way to join. It is found through {@link java.util.ServiceLoader}, and one instance serves all
 * of a database's queries at once, so it keeps no state.
 *
 * <p>An algorithm's job is to bring together the rows whose keys are equal. A {@link Matcher} does
 * the rest: conditions, outer rows, semi and anti joins, and the output.
 */
@Offered
public interface JoinAlgorithm {
  /**
   * The name in hints and in {@code join_algorithm}: lower-case letters, digits and underscores.
   */
  @Offered
  String name();

  /** One line for {@code sys.join_algorithms}. */
  @Offered
  String description();

  /** Why it cannot run a join, or nothing if it can. */
  @Offered
  default Optional<String> obstacle(JoinFacts join) {
    return join.keyTypes().isEmpty()
        ? Optional.of("it needs an equality between the two sides")
        : Optional.empty();
  }

  /** The materialisations that it works under. It need do nothing else about them. */
  @Offered
  default Set<Materialization> materializations() {
    return EnumSet.allOf(Materialization.class);
  }

  /** The ways in which columns may be fetched for its output; the planner takes the cheapest. */
  default Set<FetchMethod> fetchMethods() {
    return EnumSet.of(FetchMethod.SORTED, FetchMethod.CHUNKED);
  }

  /** Its own settings, which users change like any other and {@link JoinFacts#setting} reads. */
  @Offered
  default List<Setting<?>> settings() {
    return List.of();
  }

  /**
   * Whether, when {@link JoinFacts#wantsKeyOrder}, it yields ascending keys from one worker. Only
   * then may it rely on {@link InputFacts#inKeyOrder}.
   */
  @Offered
  default boolean yieldsKeyOrder() {
    return false;
  }

  /**
   * Whether, when it spills nothing, it yields pairs as their probe rows arrive. Only cost depends
   * on it.
   */
  @Offered
  default boolean keepsProbeOrder() {
    return true;
  }

  /**
   * Whether it finds the build rows through {@link JoinInput#newLookup}, as each probe row arrives.
   * The planner then prices no scan of them, and may ask for {@link JoinAdvice#wantsProbeOrder}.
   */
  default boolean looksUpBuildRows() {
    return false;
  }

  /**
   * Whether, under {@link JoinAdvice#buildRepeats}, it keeps a table that fits for later rounds.
   */
  default boolean keepsTable() {
    return false;
  }

  /** What it would do beyond reading each input once. */
  @Offered
  JoinCost cost(JoinFacts join);

  /** Runs a join to its end. Its memory and spill runs are released afterwards, however it ends. */
  @Offered
  void run(JoinRun join);
}
