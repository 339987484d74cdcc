package dev.tenon.operators.scan;

import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Vector;
import dev.tenon.operators.expression.Evaluator;
import dev.tenon.operators.expression.Expression;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.operators.expression.Selector;
import dev.tenon.storage.page.PageBatch;
import dev.tenon.storage.page.PageView;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * A condition on one text column, judged once for each distinct string of a page when that is less
 * work than once for each row. It belongs to one worker's page.
 */
final class DictionaryCondition implements Expression {
  /** A dictionary is used when the rows to judge outnumber its strings by this factor. */
  private static final int MIN_ROWS_PER_ENTRY = 3;

  private final Expression condition;
  private final PageBatch page;
  private final int column;
  private final int tableColumn;

  private DictionaryCondition(Expression condition, PageBatch page, int column, int tableColumn) {
    this.condition = condition;
    this.page = page;
    this.column = column;
    this.tableColumn = tableColumn;
  }

  /** Takes the table column behind each column of the batch, whose last is the row id. */
  static Expression whereItApplies(Expression condition, PageBatch page, int[] tableColumns) {
    BitSet used = condition.columns();
    int column = used.nextSetBit(0);
    // A condition that can fail must not see the strings of rows that another has excluded.
    boolean applies =
        used.cardinality() == 1
            && page.types().get(column).isText()
            && !condition.canFail()
            && !(condition instanceof KeyFilterCondition);
    return applies
        ? new DictionaryCondition(condition, page, column, tableColumns[column])
        : condition;
  }

  @Override
  public DataType type() {
    return DataType.BOOLEAN;
  }

  @Override
  public List<Expression> operands() {
    return condition.operands();
  }

  @Override
  public boolean canFail() {
    return false;
  }

  @Override
  public Evaluator evaluator(Parameters parameters) {
    return condition.evaluator(parameters);
  }

  @Override
  public Selector selector(Parameters parameters) {
    return new ByEntry(condition.selector(parameters));
  }

  private final class ByEntry implements Selector {
    private final Selector inner;
    private final Vector strings = new Vector(page.types().get(column));
    private final ComposedBatch dictionary = new ComposedBatch(page.types());
    private final byte[] passes = new byte[Batch.CAPACITY];
    private final long[] codes = new long[Batch.CAPACITY];

    ByEntry(Selector inner) {
      this.inner = inner;
      dictionary.set(column, strings);
    }

    @Override
    public int select(Batch batch, int[] rows) {
      PageView view = page.view();
      int count = batch.size();
      if (view.hasNulls(tableColumn) || view.entries(tableColumn) * MIN_ROWS_PER_ENTRY > count) {
        return inner.select(batch, rows);
      }
      int entries = view.entries(tableColumn);
      view.readEntries(tableColumn, strings);
      dictionary.setSize(entries);
      int passing = inner.select(dictionary, rows);
      if (passing == 0) {
        return 0;
      }
      Arrays.fill(passes, 0, entries, (byte) 0);
      for (int i = 0; i < passing; i++) {
        passes[rows[i]] = 1;
      }
      readCodes(batch, rows);
      int kept = 0;
      for (int row = 0; row < count; row++) {
        rows[kept] = row;
        kept += passes[(int) codes[row]];
      }
      return kept;
    }

    /** The batch is some of the page's rows; their ids say which. */
    private void readCodes(Batch batch, int[] scratch) {
      int count = batch.size();
      if (count == page.size()) {
        page.view().readCodes(tableColumn, page.firstRow(), count, 0, codes);
        return;
      }
      long[] rowIds = batch.column(page.types().size() - 1).values();
      long pageRowId = page.pageRowId();
      for (int row = 0; row < count; row++) {
        scratch[row] = (int) (rowIds[row] - pageRowId);
      }
      page.view().gatherCodes(tableColumn, 0, scratch, count, 0, codes);
    }
  }
}
