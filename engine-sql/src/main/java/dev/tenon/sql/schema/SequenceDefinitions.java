package dev.tenon.sql.schema;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.SqlStatement.SequenceOption;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Sequence;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/** CREATE and ALTER SEQUENCE. */
final class SequenceDefinitions {
  private SequenceDefinitions() {}

  static void define(
      SearchPath path, WriteTransaction transaction, SqlStatement.DefineSequence statement) {
    Catalog catalog = transaction.catalog();
    if (!statement.creates()
        && statement.tolerant()
        && path.find(catalog, statement.name()).isEmpty()) {
      return;
    }
    Sequence old = statement.creates() ? null : path.sequence(catalog, statement.name());
    String name = old == null ? path.forNew(catalog, statement.name()) : old.name();
    if (catalog.nameOf(name).isTemporary()) {
      throw TenonException.unsupported("a temporary sequence");
    } else if (old == null && !Names.isFree(catalog, name, statement.tolerant())) {
      return;
    }
    Sequence.Options options =
        options(name, statement.options(), old == null ? null : old.options());
    Optional<Long> restart = statement.options().get(SequenceOption.RESTART);
    Sequence defined;
    if (old != null && restart == null) {
      defined = old.with(options);
    } else {
      defined =
          Sequence.at(
              name,
              options,
              restart == null ? options.start() : restart.orElse(options.start()),
              false);
    }
    defined.checkInRange(defined.stored().value());
    transaction.setCatalog(catalog.withSequence(name, defined));
    if (statement.owner() != null) {
      setOwner(path, transaction, name, statement.owner());
    }
  }

  private static void setOwner(
      SearchPath path, WriteTransaction transaction, String sequence, SqlIdentifier column) {
    for (Table table : transaction.catalog().tables().values()) {
      Map<String, String> owned = table.rules().ownedSequences();
      if (owned.containsKey(sequence)) {
        transaction.setTable(
            table.withRules(
                table
                    .rules()
                    .withOwnedSequences(Maps.filterKeys(owned, other -> !other.equals(sequence)))));
      }
    }
    String last = Iterables.getLast(column.names);
    if (!column.isSimple()) {
      Table table = path.table(transaction.catalog(), column.skipLast(1));
      Names.columns(table, List.of(last));
      require(
          !transaction.catalog().nameOf(table.name()).isTemporary(),
          sequence,
          "a permanent table as its owner");
      transaction.setTable(
          table.withRules(
              table
                  .rules()
                  .withOwnedSequences(
                      Identities.plus(table.rules().ownedSequences(), sequence, last))));
    } else {
      require(last.equals("none"), sequence, "OWNED BY table.column, or OWNED BY NONE");
    }
  }

  private static Sequence.Options options(
      String name, Map<SequenceOption, Optional<Long>> stated, Sequence.@Nullable Options old) {
    Map<SequenceOption, Long> given = new HashMap<>();
    if (old != null) {
      given.put(SequenceOption.INCREMENT, old.step());
      given.put(SequenceOption.MINVALUE, old.min());
      given.put(SequenceOption.MAXVALUE, old.max());
      given.put(SequenceOption.START, old.start());
      given.put(SequenceOption.CYCLE, old.cycles() ? 1L : 0L);
      if (stated.containsKey(SequenceOption.TYPE_MAX)) {
        given.remove(old.step() > 0 ? SequenceOption.MAXVALUE : SequenceOption.MINVALUE);
      }
    }
    stated.forEach((option, value) -> given.compute(option, (any, kept) -> value.orElse(null)));
    long typeMax = given.getOrDefault(SequenceOption.TYPE_MAX, Long.MAX_VALUE);
    long step = given.getOrDefault(SequenceOption.INCREMENT, 1L);
    long min = given.getOrDefault(SequenceOption.MINVALUE, step > 0 ? 1 : -typeMax - 1);
    long max = given.getOrDefault(SequenceOption.MAXVALUE, step > 0 ? typeMax : -1);
    long start = given.getOrDefault(SequenceOption.START, step > 0 ? min : max);
    require(step != 0, name, "an INCREMENT other than 0");
    require(min < max, name, "a MINVALUE below its MAXVALUE");
    require(
        min >= -typeMax - 1 && max <= typeMax, name, "a MINVALUE and a MAXVALUE within its type");
    require(min <= start && start <= max, name, "a START from " + min + " to " + max);
    return new Sequence.Options(
        step, min, max, start, given.getOrDefault(SequenceOption.CYCLE, 0L) != 0);
  }

  private static void require(boolean holds, String name, String what) {
    if (!holds) {
      throw new TenonException(SqlState.INVALID_PARAMETER, "sequence " + name + " needs " + what);
    }
  }
}
