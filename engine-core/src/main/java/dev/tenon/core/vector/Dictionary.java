package dev.tenon.core.vector;

/**
 * The values that the rows of coded vectors are drawn from. It never changes, so whatever is worked
 * out for its entries holds for as long as the same object comes. Entries may repeat, or be NULL.
 */
public final class Dictionary {
  private final Vector values;
  private final int size;

  /** Takes a vector that no one will change. */
  public Dictionary(Vector values, int size) {
    this.values = values;
    this.size = size;
  }

  public Vector values() {
    return values;
  }

  public int size() {
    return size;
  }
}
