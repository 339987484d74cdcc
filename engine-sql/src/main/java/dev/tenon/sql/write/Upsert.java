package dev.tenon.sql.write;

import com.google.common.collect.ImmutableList;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Batch;
import dev.tenon.core.vector.ComposedBatch;
import dev.tenon.core.vector.Slice;
import dev.tenon.core.vector.Values;
import dev.tenon.operators.expression.Parameters;
import dev.tenon.sql.binder.row.RowExpressions;
import dev.tenon.sql.parser.IndexKeys;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.storage.btree.KeyBytes;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.index.IndexReader;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.upkeep.Upkeep;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** INSERT ... ON CONFLICT, for one worker. Rows go in one by one, so each sees those before it. */
public final class Upsert {
  private final WriteScope scope;
  private final WriteTransaction transaction;
  private final String name;
  private final List<String> arbiters;
  private final @Nullable Update update;
  private final long firstNewId;
  private final ForeignKeys foreignKeys;

  /**
   * DO UPDATE.
   *
   * @param program from the existing row and then the proposed one, the new row and then whether to
   *     take it
   */
  public record Update(RowProgram program, Parameters parameters, Set<Integer> assigned) {}

  /** Takes the unique indexes whose conflicts it handles, and no update for DO NOTHING. */
  public Upsert(
      WriteScope scope,
      WriteTransaction transaction,
      String table,
      List<String> arbiters,
      @Nullable Update update) {
    this.scope = scope;
    this.transaction = transaction;
    this.name = table;
    this.arbiters = arbiters;
    this.update = update;
    this.foreignKeys = new ForeignKeys(transaction);
    this.firstNewId = transaction.table(table).rowIds();
  }

  /** The unique indexes whose conflicts a clause handles. */
  public static List<String> arbiters(Table table, SqlStatement.OnConflict conflict) {
    IndexKeys keys = conflict.keys();
    boolean any = conflict.constraint() == null && keys == null;
    List<String> found =
        table.indexes().stream()
            .filter(
                index ->
                    index.isUnique()
                        && (any
                            || index.name().equals(conflict.constraint())
                            || (keys != null && matches(table, keys, IndexKeys.of(table, index)))))
            .map(Index::name)
            .toList();
    if (found.isEmpty() && !any) {
      throw new TenonException(
          SqlState.UNDEFINED_OBJECT,
          table.label() + " has no primary key or unique index that matches ON CONFLICT");
    }
    return found;
  }

  /** A partial index matches only if the clause repeats its condition. */
  private static boolean matches(Table table, IndexKeys wanted, IndexKeys index) {
    return values(table, wanted).equals(values(table, index))
        && conditions(table, wanted).containsAll(conditions(table, index));
  }

  private static Set<Object> values(Table table, IndexKeys keys) {
    return keys.parts().stream()
        .<Object>map(
            part ->
                part.isColumn() && table.position(part.text()) >= 0
                    ? part.text()
                    : RowExpressions.value(table, part.sql()))
        .collect(Collectors.toSet());
  }

  private static List<RexNode> conditions(Table table, IndexKeys keys) {
    String condition = keys.condition();
    return condition == null
        ? List.of()
        : RelOptUtil.conjunctions(RowExpressions.value(table, condition));
  }

  /** Takes whole rows, and passes on each that is inserted or updated. */
  public void add(Worker worker, Batch rows, Consumer<Batch> written) {
    WriteScope here = scope.on(worker);
    Slice slice = new Slice(rows.types());
    for (int row = 0; row < rows.size(); row++) {
      TableWriter writer = new TableWriter(here, transaction, name, null);
      Batch proposed = writer.complete(slice.of(rows, row, 1));
      long existing = conflict(here, proposed);
      if (existing == IndexReader.ABSENT) {
        writer.add(worker, proposed);
        writer.finish(foreignKeys);
        written.accept(proposed);
      } else if (update != null) {
        update(here, update, existing, proposed, written);
      }
      Upkeep.boundMemory(worker, transaction);
    }
  }

  /** Checks foreign keys, which may refer to rows that came later. */
  public void finish() {
    foreignKeys.check(scope);
  }

  private long conflict(WriteScope here, Batch row) {
    Table table = transaction.table(name);
    for (String arbiter : arbiters) {
      Index index = table.index(arbiter);
      KeyBytes keys = index.keysOfRows();
      if (keys.hasNull(row, 0)) {
        continue;
      }
      byte[] key = keys.of(row, 0);
      here.reads().addKey(name, index, key);
      long id = here.search(table, index).find(here.worker(), key);
      if (id != IndexReader.ABSENT) {
        return id;
      }
    }
    return IndexReader.ABSENT;
  }

  private void update(
      WriteScope here, Update how, long id, Batch proposed, Consumer<Batch> written) {
    if (id >= firstNewId) {
      throw new TenonException(
          SqlState.CARDINALITY_VIOLATION,
          "ON CONFLICT DO UPDATE would change a row of table "
              + name
              + " twice; give each key only once");
    }
    List<DataType> types = proposed.types();
    ComposedBatch both =
        new ComposedBatch(ImmutableList.<DataType>builder().addAll(types).addAll(types).build());
    both.setSize(1);
    both.setAll(0, here.readAll(transaction.table(name)).fetch(here.worker(), id));
    both.setAll(types.size(), proposed);
    Batch result = how.program.apply(both, how.parameters);
    if (Boolean.TRUE.equals(Values.get(result.column(types.size()), 0))) {
      TableWriter writer = new TableWriter(here, transaction, name, how.assigned);
      Batch changed =
          writer.update(here.worker(), ComposedBatch.firstColumns(result, types), new long[] {id});
      writer.finish(foreignKeys);
      foreignKeys.act(here);
      written.accept(changed);
    }
  }
}
