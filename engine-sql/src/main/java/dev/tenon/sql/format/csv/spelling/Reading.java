package dev.tenon.sql.format.csv.spelling;

/** One of the two ways to settle a {@link Doubt}. */
public enum Reading {
  /** A decimal point, or the day before the month. */
  USUAL,
  /** A decimal comma, or the month before the day. */
  OTHER
}
