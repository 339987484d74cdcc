package dev.tenon.sql.format.codec;

/** Compressed data that breaks its format's rules, or does not have its stated length. */
public final class BadBlock extends RuntimeException {
  private static final long serialVersionUID = 1;

  BadBlock() {
    super("its compressed data is damaged");
  }
}
