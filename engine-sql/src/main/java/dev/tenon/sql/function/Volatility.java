package dev.tenon.sql.function;

/** For how long a function gives the same result for the same operands. */
public enum Volatility {
  /** Always, given the connection's time zone. */
  IMMUTABLE,
  /** Throughout one statement. */
  STABLE,
  /** Not even for two rows, so a call must not be repeated, shared or moved. */
  VOLATILE
}
