package dev.tenon.sql.plan.logical;

import static java.util.Objects.requireNonNull;

import dev.tenon.operators.join.JoinKind;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a join means, whichever side is built. A RIGHT join is a LEFT join with its sides swapped.
 */
public enum JoinType {
  INNER(JoinKind.INNER, JoinKind.INNER),
  LEFT(JoinKind.PROBE_OUTER, JoinKind.BUILD_OUTER),
  FULL(JoinKind.FULL, JoinKind.FULL),
  SEMI(JoinKind.PROBE_SEMI, JoinKind.BUILD_SEMI),
  ANTI(JoinKind.PROBE_ANTI, JoinKind.BUILD_ANTI),
  NULL_AWARE_ANTI(JoinKind.NULL_AWARE_ANTI, null),
  MARK(JoinKind.MARK, null);

  private final JoinKind buildingRight;
  private final @Nullable JoinKind buildingLeft;

  JoinType(JoinKind buildingRight, @Nullable JoinKind buildingLeft) {
    this.buildingRight = buildingRight;
    this.buildingLeft = buildingLeft;
  }

  public JoinKind kind(boolean buildLeft) {
    return buildLeft ? requireNonNull(buildingLeft) : buildingRight;
  }

  public boolean canBuildLeft() {
    return buildingLeft != null;
  }

  public boolean keepsRightColumns() {
    return buildingRight.yieldsPairs();
  }

  /** Whether a condition that is unknown differs from one that is FALSE. */
  public boolean isThreeValued() {
    return this == NULL_AWARE_ANTI || this == MARK;
  }

  /** As EXPLAIN prints it. */
  public String label() {
    return this == NULL_AWARE_ANTI ? "null-aware anti" : name().toLowerCase(Locale.ROOT);
  }
}
