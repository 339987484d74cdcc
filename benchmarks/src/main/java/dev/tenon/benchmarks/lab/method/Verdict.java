package dev.tenon.benchmarks.lab.method;

import dev.tenon.shell.report.Page;
import java.util.List;

/** How a result stands to the figure that it is compared with. */
public enum Verdict {
  REPRODUCED("reproduced", Page.Tone.GOOD),
  SAME_DIRECTION("same direction", Page.Tone.FAIR),
  NOT_REPRODUCED("not reproduced", Page.Tone.BAD),
  /** The paper's result rests on something that the model does not have. */
  NOT_MODELLED("not modelled", Page.Tone.PLAIN),
  /** For questions of our own. */
  ANSWERED("answered", Page.Tone.PLAIN);

  public final String label;
  public final Page.Tone tone;

  Verdict(String label, Page.Tone tone) {
    this.label = label;
    this.tone = tone;
  }

  public static Verdict of(boolean reproduced, boolean sameDirection) {
    return reproduced ? REPRODUCED : sameDirection ? SAME_DIRECTION : NOT_REPRODUCED;
  }

  static Verdict overall(List<Claim> all) {
    List<Claim> claims = all.stream().filter(claim -> claim.verdict() != NOT_MODELLED).toList();
    if (claims.isEmpty()) {
      return all.isEmpty() ? ANSWERED : NOT_MODELLED;
    }
    long failed = claims.stream().filter(claim -> claim.verdict() == NOT_REPRODUCED).count();
    return of(
        claims.stream().allMatch(claim -> claim.verdict() == REPRODUCED),
        2 * failed < claims.size());
  }
}
