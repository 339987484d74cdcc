package dev.tenon.sql.session;

/** Whether to try something that may fail. Each failure in a row doubles the tries left out. */
final class Backoff {
  private static final int MAX_DOUBLINGS = 8;

  // Threads may lose each other's updates, which costs a try or saves one.
  private int skips;
  private int doublings;

  boolean allowsTry() {
    if (skips <= 0) {
      return true;
    }
    skips--;
    return false;
  }

  void succeeded() {
    if (doublings > 0) {
      doublings--;
    }
  }

  void failed() {
    skips = 1 << doublings;
    doublings = Math.min(doublings + 1, MAX_DOUBLINGS);
  }
}
