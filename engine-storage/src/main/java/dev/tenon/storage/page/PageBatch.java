package dev.tenon.storage.page;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.LazyBatch;
import dev.tenon.core.vector.Vector;
import java.util.Arrays;
import java.util.List;

/** Chosen columns of consecutive rows of a page, as a batch. */
public final class PageBatch extends LazyBatch {
  /** Stands, in a list of columns, for the row's ordinal in its table. */
  public static final int ROW_ID = -1;

  private final PageView view;
  private final int[] columns;
  private long pageRowId;
  private int first;

  /** Takes the table's types, and the numbers of the columns to show. */
  public PageBatch(PageView view, List<DataType> tableTypes, int[] columns) {
    super(typesOf(tableTypes, columns));
    this.view = view;
    this.columns = columns;
  }

  public static List<DataType> typesOf(List<DataType> tableTypes, int[] columns) {
    DataType[] types = new DataType[columns.length];
    Arrays.setAll(types, i -> columns[i] == ROW_ID ? DataType.BIGINT : tableTypes.get(columns[i]));
    return List.of(types);
  }

  /** Shows rows of the view's page, whose first row has the id {@code firstRowId}. */
  public void show(long firstRowId, int firstRow, int count) {
    pageRowId = firstRowId;
    first = firstRow;
    advance(count);
  }

  @Override
  protected void load(int column, Vector target) {
    if (columns[column] == ROW_ID) {
      long[] values = target.reset(size());
      for (int i = 0; i < size(); i++) {
        values[i] = pageRowId + first + i;
      }
    } else {
      view.read(columns[column], first, size(), target);
    }
  }

  @Override
  protected void load(int column, int[] rows, int count, Vector target) {
    if (columns[column] == ROW_ID) {
      long[] values = target.reset(count);
      for (int i = 0; i < count; i++) {
        values[i] = pageRowId + first + rows[i];
      }
    } else {
      view.gather(columns[column], first, rows, count, target);
    }
  }
}
