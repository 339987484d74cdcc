package dev.tenon.core.vector;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A reusable batch whose columns are ready vectors, or columns of other batches, side by side. */
public final class ComposedBatch implements Batch {
  private final List<DataType> types;
  private final @Nullable Batch[] sources;
  private final int[] sourceColumns;
  private final @Nullable Vector[] vectors;
  private int size;

  public ComposedBatch(List<DataType> types) {
    this.types = types;
    this.sources = new Batch[types.size()];
    this.sourceColumns = new int[types.size()];
    this.vectors = new Vector[types.size()];
  }

  /** A view of as many of a batch's first columns as there are types. */
  public static ComposedBatch firstColumns(Batch source, List<DataType> types) {
    ComposedBatch first = new ComposedBatch(types);
    first.setSize(source.size());
    for (int column = 0; column < types.size(); column++) {
      first.set(column, source, column);
    }
    return first;
  }

  public void setSize(int rows) {
    size = rows;
  }

  public void set(int column, Vector vector) {
    sources[column] = null;
    vectors[column] = vector;
  }

  public void set(int column, Batch source, int sourceColumn) {
    sources[column] = source;
    sourceColumns[column] = sourceColumn;
  }

  /** Takes every column of {@code source}, from position {@code first} on. */
  public void setAll(int first, Batch source) {
    int width = source.types().size();
    for (int column = 0; column < width; column++) {
      set(first + column, source, column);
    }
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public List<DataType> types() {
    return types;
  }

  @Override
  public Vector column(int column) {
    Batch source = sources[column];
    return source == null ? requireNonNull(vectors[column]) : source.column(sourceColumns[column]);
  }

  @Override
  public void gather(int column, int[] rows, int count, Vector target) {
    Batch source = sources[column];
    if (source == null) {
      target.gather(requireNonNull(vectors[column]), rows, count);
    } else {
      source.gather(sourceColumns[column], rows, count, target);
    }
  }
}
