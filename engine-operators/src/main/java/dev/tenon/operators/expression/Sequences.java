package dev.tenon.operators.expression;

/** A connection's way to sequences. Names are as SQL spells them. Workers may call it at once. */
public interface Sequences {
  long next(String name);

  /** The value that this connection last took from a sequence. */
  long current(String name);

  /** The value that it last took from any. */
  long last();

  /** With {@code taken}, the next value will be the one after this. */
  void set(String name, long value, boolean taken);
}
