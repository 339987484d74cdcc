package dev.tenon.operators.aggregate;

import dev.tenon.core.vector.Bytes;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;

/**
 * What variances, covariances and regressions need to know of some pairs of numbers: their count,
 * their means, and the sums of the products of their distances from the means. Two are merged as
 * Chan, Golub and LeVeque (1979) merge them, so a large mean costs no precision.
 *
 * <p>They travel as a VARBINARY of the six numbers, or of just the two of a single pair.
 */
public record Moments(double count, double meanX, double meanY, double xx, double yy, double xy) {
  public static final int BYTES = 6 * Double.BYTES;
  private static final int PAIR_BYTES = 2 * Double.BYTES;

  /** The kernel that makes the moments of single pairs from two DOUBLE operands. */
  public static void ofPairs(Vector[] operands, int count, Vector result) {
    result.reserveText((long) count * PAIR_BYTES);
    for (int row = 0; row < count; row++) {
      int at = result.allocateText(row, PAIR_BYTES);
      Bytes.putLong(result.bytes(), at, operands[0].values()[row]);
      Bytes.putLong(result.bytes(), at + Double.BYTES, operands[1].values()[row]);
    }
  }

  public static Moments read(Vector vector, int row) {
    byte[] bytes = vector.bytes();
    int at = Text.offset(vector.values()[row]);
    if (Text.length(vector.values()[row]) == PAIR_BYTES) {
      double x = get(bytes, at, 0);
      double y = get(bytes, at, 1);
      double spreadX = Double.isFinite(x) ? 0 : Double.NaN;
      double spreadY = Double.isFinite(y) ? 0 : Double.NaN;
      return new Moments(1, x, y, spreadX, spreadY, spreadX + spreadY);
    }
    return read(bytes, at);
  }

  private static Moments read(byte[] bytes, int at) {
    return new Moments(
        get(bytes, at, 0),
        get(bytes, at, 1),
        get(bytes, at, 2),
        get(bytes, at, 3),
        get(bytes, at, 4),
        get(bytes, at, 5));
  }

  private static double get(byte[] bytes, int at, int field) {
    return Double.longBitsToDouble(Bytes.getLong(bytes, at + field * Double.BYTES));
  }

  public void write(byte[] bytes, int at) {
    put(bytes, at, 0, count);
    put(bytes, at, 1, meanX);
    put(bytes, at, 2, meanY);
    put(bytes, at, 3, xx);
    put(bytes, at, 4, yy);
    put(bytes, at, 5, xy);
  }

  private static void put(byte[] bytes, int at, int field, double value) {
    Bytes.putLong(bytes, at + field * Double.BYTES, Double.doubleToRawLongBits(value));
  }

  /** Adds a row's moments to those that some bytes hold. One finite pair makes no object. */
  static void add(Vector vector, int row, byte[] sum, int at) {
    long given = vector.values()[row];
    double dx = get(vector.bytes(), Text.offset(given), 0) - get(sum, at, 1);
    double dy = get(vector.bytes(), Text.offset(given), 1) - get(sum, at, 2);
    if (Text.length(given) != PAIR_BYTES || !Double.isFinite(dx + dy)) {
      read(sum, at).plus(read(vector, row)).write(sum, at);
      return;
    }
    double count = get(sum, at, 0);
    double share = 1 / (count + 1);
    double weight = count * share;
    put(sum, at, 0, count + 1);
    put(sum, at, 1, get(sum, at, 1) + dx * share);
    put(sum, at, 2, get(sum, at, 2) + dy * share);
    put(sum, at, 3, get(sum, at, 3) + dx * dx * weight);
    put(sum, at, 4, get(sum, at, 4) + dy * dy * weight);
    put(sum, at, 5, get(sum, at, 5) + dx * dy * weight);
  }

  public Moments plus(Moments other) {
    double total = count + other.count;
    double share = other.count / total;
    double dx = other.meanX - meanX;
    double dy = other.meanY - meanY;
    double weight = count * share;
    return new Moments(
        total,
        meanX + dx * share,
        meanY + dy * share,
        xx + other.xx + dx * dx * weight,
        yy + other.yy + dy * dy * weight,
        xy + other.xy + dx * dy * weight);
  }
}
