package dev.tenon.operators.key;

import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.Hashing;
import dev.tenon.core.vector.Ordering;
import dev.tenon.core.vector.Text;
import dev.tenon.core.vector.Vector;
import java.util.Arrays;

/** Compares the first columns of rows, as grouping does: NULL equals NULL. */
public final class Keys {
  private Keys() {}

  /** Hashes the first {@code columns} of every row. */
  public static void hash(Batch batch, int columns, long[] hashes) {
    Arrays.fill(hashes, 0, batch.size(), 0);
    for (int column = 0; column < columns; column++) {
      Hashing.combine(batch.column(column), batch.size(), hashes);
    }
  }

  public static boolean equal(Batch left, int leftRow, Batch right, int rightRow, int columns) {
    for (int column = 0; column < columns; column++) {
      if (!equal(left.column(column), leftRow, right.column(column), rightRow)) {
        return false;
      }
    }
    return true;
  }

  public static boolean equal(Vector left, int leftRow, Vector right, int rightRow) {
    if (left.isNull(leftRow) || right.isNull(rightRow)) {
      return left.isNull(leftRow) && right.isNull(rightRow);
    }
    return Ordering.compare(left, leftRow, right, rightRow) == 0;
  }

  /** The order of two rows' keys: ascending, NULLs last. */
  public static int compare(Batch left, int leftRow, Batch right, int rightRow, int columns) {
    int order = 0;
    for (int column = 0; order == 0 && column < columns; column++) {
      Vector a = left.column(column);
      Vector b = right.column(column);
      order =
          a.isNull(leftRow) || b.isNull(rightRow)
              ? Boolean.compare(a.isNull(leftRow), b.isNull(rightRow))
              : Ordering.compare(a, leftRow, b, rightRow);
    }
    return order;
  }

  /** Whether every pair {@code leftRows[i]}, {@code rightRows[i]} is equal; a column at a time. */
  public static boolean allEqual(
      Batch left, int[] leftRows, Batch right, int[] rightRows, int count, int columns) {
    boolean all = true;
    for (int column = 0; column < columns; column++) {
      all &= allEqual(left.column(column), leftRows, right.column(column), rightRows, count);
    }
    return all;
  }

  private static boolean allEqual(
      Vector left, int[] leftRows, Vector right, int[] rightRows, int count) {
    if (left.excess() != null || right.excess() != null || left.type().isFloating()) {
      boolean all = true;
      for (int i = 0; i < count; i++) {
        all &= equal(left, leftRows[i], right, rightRows[i]);
      }
      return all;
    }
    return left.type().isText()
        ? allEqualText(left, leftRows, right, rightRows, count)
        : allEqualNumbers(left, leftRows, right, rightRows, count);
  }

  private static boolean allEqualText(
      Vector left, int[] leftRows, Vector right, int[] rightRows, int count) {
    long[] a = left.values();
    long[] b = right.values();
    byte[] leftBytes = left.bytes();
    byte[] rightBytes = right.bytes();
    boolean[] leftNulls = left.nulls();
    boolean[] rightNulls = right.nulls();
    boolean all = true;
    for (int i = 0; i < count; i++) {
      boolean isNull = leftNulls != null && leftNulls[leftRows[i]];
      all &=
          isNull == (rightNulls != null && rightNulls[rightRows[i]])
              && (isNull || Text.equal(leftBytes, a[leftRows[i]], rightBytes, b[rightRows[i]]));
    }
    return all;
  }

  private static boolean allEqualNumbers(
      Vector left, int[] leftRows, Vector right, int[] rightRows, int count) {
    long[] a = left.values();
    long[] b = right.values();
    boolean[] leftNulls = left.nulls();
    boolean[] rightNulls = right.nulls();
    long difference = 0;
    for (int i = 0; i < count; i++) {
      boolean isNull = leftNulls != null && leftNulls[leftRows[i]];
      difference |= isNull == (rightNulls != null && rightNulls[rightRows[i]]) ? 0 : 1;
      difference |= isNull ? 0 : a[leftRows[i]] ^ b[rightRows[i]];
    }
    return difference == 0;
  }
}
