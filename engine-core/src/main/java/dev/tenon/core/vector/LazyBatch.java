package dev.tenon.core.vector;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A reusable batch that loads each column at its first use, and keeps it for the current rows. */
public abstract class LazyBatch implements Batch {
  private static final Vector[] NO_VECTORS = {};
  private static final long[] NEVER_LOADED = {};

  private final List<DataType> types;

  /** Made as they are first loaded. Many batches only ever pass rows on to another. */
  private @Nullable Vector[] vectors = NO_VECTORS;

  private long[] loadedAt = NEVER_LOADED;
  private long generation = 1;
  private int size;

  protected LazyBatch(List<DataType> types) {
    this.types = types;
  }

  /** Resets {@code target} to all rows of a column. */
  protected abstract void load(int column, Vector target);

  /** Resets {@code target} to some rows of a column, without loading the rest. */
  protected abstract void load(int column, int[] rows, int count, Vector target);

  /** Starts on other rows. */
  protected final void advance(int rows) {
    size = rows;
    generation++;
  }

  @Override
  public final int size() {
    return size;
  }

  @Override
  public final List<DataType> types() {
    return types;
  }

  @Override
  public final Vector column(int column) {
    if (vectors.length == 0) {
      vectors = new Vector[types.size()];
      loadedAt = new long[vectors.length];
    }
    Vector vector = vectors[column];
    if (vector == null) {
      vector = new Vector(types.get(column));
      vectors[column] = vector;
    }
    if (loadedAt[column] != generation) {
      load(column, vector);
      loadedAt[column] = generation;
    }
    return vector;
  }

  @Override
  public final void gather(int column, int[] rows, int count, Vector target) {
    if (column < loadedAt.length && loadedAt[column] == generation) {
      target.gather(requireNonNull(vectors[column]), rows, count);
    } else {
      load(column, rows, count, target);
    }
  }
}
