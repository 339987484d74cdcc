package dev.tenon.storage.store;

import static com.google.common.base.Preconditions.checkState;

import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.TailEditor;
import dev.tenon.storage.file.PageFile;

/** Repeats a draft's changes on a later commit, where its rows may have other ids. */
public final class Replay {
  private final PageFile file;
  private final Catalog oldBase;
  private final Catalog newBase;
  private final RowIds rowIds;
  private long rows;

  /** Gives the id at the later commit of a row that was committed before the draft began. */
  public interface RowIds {
    long later(String table, long rowId);
  }

  Replay(PageFile file, Catalog oldBase, Catalog newBase, RowIds rowIds) {
    this.file = file;
    this.oldBase = oldBase;
    this.newBase = newBase;
    this.rowIds = rowIds;
  }

  /** Takes a table at two moments of the draft, and what the first has become. */
  @SuppressWarnings("ReferenceEquality") // A table that did not change is the same object.
  Table apply(Table before, Table after, Table target) {
    String name = after.name();
    if (oldBase.table(name) == newBase.table(name)) {
      return after;
    }
    TailEditor editor = new TailEditor(file, target);
    for (int row = before.tail().size(); row < after.tail().size(); row++) {
      editor.add(after.tail().row(row));
    }
    long oldOwn = oldBase.table(name).rowIds();
    long newOwn = newBase.table(name).rowIds();
    after
        .deleted(file)
        .forEachSince(
            before.deleted(file),
            after.rowIds(),
            id ->
                checkState(
                    editor.delete(id < oldOwn ? rowIds.later(name, id) : id - oldOwn + newOwn),
                    "a locked row has been deleted"));
    rows +=
        after.rowIds() - before.rowIds() + after.deletions().count() - before.deletions().count();
    Table edited = editor.finish();
    Rules.Identity counter = edited.rules().identity();
    return counter == null
        ? edited
        : edited.withRules(
            edited.rules().withIdentity(counter.orFurther(after.rules().identity())));
  }

  /** How many rows it has added and deleted. */
  long rows() {
    return rows;
  }
}
