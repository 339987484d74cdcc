package dev.tenon.benchmarks.lab.method;

import dev.tenon.shell.report.Text;

/** A paper's figure beside ours. Every verdict comes from one of the rules here. */
public record Claim(
    String subject, String paper, String ours, Verdict verdict, boolean isHeadline) {
  public static final String RULES =
      "A ratio is reproduced if it is within a factor of 1.25 of the paper's and on the same side of 1, and has the same direction if it is only on the same side, by over 2%. "
          + "A turning point is reproduced within a factor of 1.5, and has the same direction if the sweep has one elsewhere. A winner, a count, a bound or an amount (within 1.25) is reproduced or not. "
          + "An experiment is reproduced if all of its claims are, and not reproduced if half or more are not.";

  private static final double CLOSE = 1.25;
  private static final double NEUTRAL = 1.02;
  private static final double NEAR_POINT = 1.5;

  public Claim(String subject, String paper, String ours, Verdict verdict) {
    this(subject, paper, ours, verdict, false);
  }

  /** The same as one of its paper's main results, with which the report opens. */
  public Claim headline() {
    return new Claim(subject, paper, ours, verdict, true);
  }

  public static Claim notModelled(String subject, String paper) {
    return new Claim(subject, paper, "", Verdict.NOT_MODELLED);
  }

  /** For a quantity, such as a rate, of which only the size can be judged. */
  public static Claim amount(String subject, double paper, double ours) {
    return new Claim(
        subject, text(paper), text(ours), Verdict.of(within(CLOSE, paper, ours), false));
  }

  /** For a ratio at which 1 means no effect. */
  public static Claim ratio(String subject, double paper, double ours) {
    boolean sameSide = side(paper) == side(ours) && !Double.isNaN(ours);
    return new Claim(
        subject,
        text(paper),
        text(ours),
        Verdict.of((sameSide || side(paper) == 0) && within(CLOSE, paper, ours), sameSide));
  }

  /** For the place in a sweep at which something changes; NaN if it never does. */
  public static Claim turningPoint(String subject, double paper, double ours) {
    return new Claim(
        subject,
        text(paper),
        text(ours),
        Verdict.of(within(NEAR_POINT, paper, ours), !Double.isNaN(ours)));
  }

  /** For a ratio of two counts, which are shown, since either may be 0. */
  public static Claim counts(String subject, double paper, double first, double second) {
    Claim ratio = ratio(subject, paper, first / second);
    String both = text(first) + " over " + text(second);
    return new Claim(
        subject, ratio.paper, second == 0 ? both : ratio.ours + " (" + both + ")", ratio.verdict);
  }

  public static Claim same(String subject, String paper, String ours) {
    return new Claim(subject, paper, ours, Verdict.of(paper.equals(ours), false));
  }

  public static Claim atMost(String subject, double bound, double ours) {
    return new Claim(
        subject, "at most " + text(bound), text(ours), Verdict.of(ours <= bound, false));
  }

  public static Claim above(String subject, double bound, double ours) {
    return new Claim(subject, "above " + text(bound), text(ours), Verdict.of(ours > bound, false));
  }

  /** For a ratio of which the paper says only that it is above 1. */
  public static Claim aboveOne(String subject, double ours) {
    return above(subject, NEUTRAL, ours);
  }

  private static int side(double ratio) {
    return ratio > NEUTRAL ? 1 : ratio < 1 / NEUTRAL ? -1 : 0;
  }

  private static boolean within(double factor, double paper, double ours) {
    return ours <= paper * factor && ours >= paper / factor;
  }

  public static String text(double value) {
    return Double.isNaN(value)
        ? "none"
        : Double.isInfinite(value) ? "infinite" : Text.number(value, 3);
  }
}
