package dev.tenon.core.vector;

import dev.tenon.core.api.Offered;
import dev.tenon.core.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A batch that owns its rows, and grows to hold any number. Once filled, many threads may read it.
 */
@Offered
public final class RowBuffer implements Batch {
  private final List<DataType> types;
  private final Vector[] vectors;
  private int size;
  private @Nullable Dictionary @Nullable [] dictionaries;

  @Offered
  public RowBuffer(List<DataType> types) {
    this.types = types;
    this.vectors = Vector.oneForEach(types);
  }

  /** A copy of a batch, with no spare room. */
  public static RowBuffer copyOf(Batch batch) {
    RowBuffer copy = new RowBuffer(batch.types());
    copy.append(batch);
    return copy;
  }

  /** A buffer of rows given as the Java objects of {@link Values}. */
  public static RowBuffer of(
      List<DataType> types, List<? extends List<? extends @Nullable Object>> rows) {
    RowBuffer buffer = new RowBuffer(types);
    for (List<? extends @Nullable Object> values : rows) {
      int row = buffer.extend(1);
      for (int column = 0; column < types.size(); column++) {
        Values.set(buffer.column(column), row, values.get(column));
      }
    }
    return buffer;
  }

  /** Copies all rows of a batch to the end. */
  @Offered
  public void append(Batch batch) {
    dictionaries = null;
    for (int column = 0; column < vectors.length; column++) {
      vectors[column].append(size, batch.column(column), batch.size());
    }
    size += batch.size();
  }

  /** Adds rows that the caller fills in through {@link #column}, and returns the first's number. */
  public int extend(int rows) {
    dictionaries = null;
    for (Vector vector : vectors) {
      vector.ensureCapacity(size + rows);
    }
    size += rows;
    return size - rows;
  }

  /** Drops one column's values and memory, for a buffer that is being taken apart. */
  public void discard(int column) {
    dictionaries = null;
    vectors[column] = new Vector(types.get(column));
  }

  /** Drops the rows from {@code rows} on. Nothing may be appended afterwards. */
  public void truncate(int rows) {
    size = rows;
  }

  /** Says that it will not change again. Text that is gathered from it is then coded by its row. */
  public void freeze() {
    @Nullable Dictionary[] frozen = new Dictionary[vectors.length];
    for (int column = 0; column < frozen.length; column++) {
      frozen[column] = types.get(column).isText() ? new Dictionary(vectors[column], size) : null;
    }
    dictionaries = frozen;
  }

  @Override
  public void gather(int column, int[] rows, int count, Vector target) {
    Dictionary dictionary = dictionaries == null ? null : dictionaries[column];
    if (dictionary == null) {
      target.gather(vectors[column], rows, count);
    } else {
      System.arraycopy(rows, 0, target.writableCodes(count), 0, count);
      target.decode(dictionary, count);
    }
  }

  /** Drops the rows and keeps the memory. */
  @Offered
  public void clear() {
    clear(0);
  }

  /** The same, making room for so many rows. */
  public void clear(int rows) {
    dictionaries = null;
    size = 0;
    for (Vector vector : vectors) {
      vector.reset(rows);
    }
  }

  /** Heap held, spare room included. */
  @Offered
  public long memoryBytes() {
    long total = 0;
    for (Vector vector : vectors) {
      total += vector.memoryBytes();
    }
    return total;
  }

  /** What {@link #memoryBytes} would be after appending a batch. */
  @Offered
  public long memoryBytesAfter(Batch batch) {
    long total = 0;
    for (int column = 0; column < vectors.length; column++) {
      total += vectors[column].memoryBytesAfter(size, batch.column(column), batch.size());
    }
    return total;
  }

  @Override
  @Offered
  public int size() {
    return size;
  }

  @Override
  @Offered
  public List<DataType> types() {
    return types;
  }

  @Override
  public Vector column(int column) {
    return vectors[column];
  }
}
