package dev.tenon.operators.join;

import dev.tenon.core.api.Offered;
import dev.tenon.core.setting.Setting;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.DataType;
import dev.tenon.storage.device.DeviceProfile;
import java.util.List;

/**
 * What the planner expects of a join.
 *
 * @param keyTypes the types of the keys, which are the first columns of both inputs
 * @param hasPlainKey whether some key is compared by {@code =}, under which NULL matches nothing
 * @param hasResidual whether pairs with equal keys must meet a further condition
 * @param wantsKeyOrder whether output in the order of the keys would save a sort; only ever for
 *     INNER
 * @param pairs the pairs with equal keys: with no keys, all pairs
 * @param memoryBytes the memory that it can count on
 * @param spillDevice where its spills would go
 */
@Offered
public record JoinFacts(
    @Offered JoinKind kind,
    @Offered List<DataType> keyTypes,
    boolean hasPlainKey,
    @Offered boolean hasResidual,
    @Offered boolean wantsKeyOrder,
    @Offered InputFacts build,
    @Offered InputFacts probe,
    @Offered double pairs,
    @Offered long memoryBytes,
    @Offered int workers,
    int pageBytes,
    DeviceProfile spillDevice,
    Settings settings,
    JoinAdvice advice) {
  /** A join with no advice. */
  public JoinFacts(
      JoinKind kind,
      List<DataType> keyTypes,
      boolean hasPlainKey,
      boolean hasResidual,
      boolean wantsKeyOrder,
      InputFacts build,
      InputFacts probe,
      double pairs,
      long memoryBytes,
      int workers,
      int pageBytes,
      DeviceProfile spillDevice,
      Settings settings) {
    this(
        kind,
        keyTypes,
        hasPlainKey,
        hasResidual,
        wantsKeyOrder,
        build,
        probe,
        pairs,
        memoryBytes,
        workers,
        pageBytes,
        spillDevice,
        settings,
        JoinAdvice.NONE);
  }

  /** The value of a setting for this statement. */
  @Offered
  public <T> T setting(Setting<T> setting) {
    return settings.get(setting);
  }

  /**
   * The same join if one input has so many times the rows, and more of the other's find a match.
   */
  public JoinFacts withMoreRows(boolean ofBuild, double factor) {
    return with(
        build.beside(ofBuild, factor),
        probe.beside(!ofBuild, factor),
        pairs * factor,
        memoryBytes,
        advice);
  }

  /** The same join if no input can be relied on to come in key order. */
  public JoinFacts withoutStoredOrder() {
    return with(build.withoutStoredOrder(), probe.withoutStoredOrder(), pairs, memoryBytes, advice);
  }

  public JoinFacts withAdvice(JoinAdvice given) {
    return with(build, probe, pairs, memoryBytes, given);
  }

  /** The same join with more or less memory. */
  public JoinFacts withMemory(long bytes) {
    return with(build, probe, pairs, bytes, advice);
  }

  /** The same join if only a share of its probe rows is read. */
  public JoinFacts withProbeShare(double share) {
    return with(build, probe.withRows(probe.rows() * share), pairs * share, memoryBytes, advice);
  }

  /** The same join once its table has been made. */
  public JoinFacts withoutBuilding() {
    return with(build.withRows(0), probe, pairs, memoryBytes, advice);
  }

  private JoinFacts with(
      InputFacts built, InputFacts probing, double pairCount, long bytes, JoinAdvice given) {
    return new JoinFacts(
        kind,
        keyTypes,
        hasPlainKey,
        hasResidual,
        wantsKeyOrder,
        built,
        probing,
        pairCount,
        bytes,
        workers,
        pageBytes,
        spillDevice,
        settings,
        given);
  }

  /** Whether one pair for each probe row is all that the output needs. */
  public boolean oneMatchSettles() {
    return !kind.yieldsPairs() && !kind.tracksBuildRows() && !hasResidual;
  }

  /** Whether one pair for each build row is. */
  public boolean onlyMarksBuildRows() {
    return !kind.yieldsPairs() && kind.tracksBuildRows() && !hasResidual;
  }
}
