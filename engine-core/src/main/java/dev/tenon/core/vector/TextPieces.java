package dev.tenon.core.vector;

import java.util.function.Consumer;

/**
 * Cuts batches of long values into pieces. A view of 2,048 rows costs nothing whatever their
 * length, so this is for whoever is about to copy them.
 */
public final class TextPieces {
  /** The most text in a piece, unless it is one row. */
  public static final int MAX_TEXT_BYTES = 1 << 20;

  private TextPieces() {}

  /** Passes on a batch whole if it is small enough, and otherwise piece by piece. */
  public static void forEach(Batch batch, Consumer<Batch> consumer) {
    if (textBytes(batch) <= MAX_TEXT_BYTES) {
      consumer.accept(batch);
      return;
    }
    Slice slice = new Slice(batch.types());
    for (int from = 0, to = 0; from < batch.size(); from = to) {
      long bytes = textBytes(batch, to++);
      while (to < batch.size() && (bytes += textBytes(batch, to)) <= MAX_TEXT_BYTES) {
        to++;
      }
      consumer.accept(slice.of(batch, from, to - from));
    }
  }

  /** The length of all of a batch's text, which this reads. */
  public static long textBytes(Batch batch) {
    long bytes = 0;
    for (int column = 0; column < batch.types().size(); column++) {
      bytes +=
          batch.types().get(column).isText() ? batch.column(column).textBytes(batch.size()) : 0;
    }
    return bytes;
  }

  private static long textBytes(Batch batch, int row) {
    long bytes = 0;
    for (int column = 0; column < batch.types().size(); column++) {
      bytes +=
          batch.types().get(column).isText() ? Text.length(batch.column(column).values()[row]) : 0;
    }
    return bytes;
  }
}
