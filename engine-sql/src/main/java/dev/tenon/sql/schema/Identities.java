package dev.tenon.sql.schema;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.ExactNumbers;
import dev.tenon.sql.parser.Alteration;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.sql.parser.TableElement;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Sequence;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/**
 * Makes and changes identities. One that names a sequence, as PostgreSQL's dumps do, draws from it
 * by a default, so that {@code setval} moves it.
 */
record Identities(SearchPath path, WriteTransaction transaction) {
  Table withIdentity(Table table, String column, TableElement.Identity given) {
    Rules rules = table.rules();
    DataType type = table.columns().get(table.position(column)).type();
    if (rules.identity() != null
        || !type.isInteger()
        || rules.defaults().containsKey(column)
        || rules.generated().containsKey(column)
        || given.step() == 0) {
      throw new TenonException(
          SqlState.INVALID_DEFINITION,
          "column "
              + column
              + " cannot be an identity: a table may have one, of an integer type, with no DEFAULT and a step other than 0");
    }
    rules =
        rules.withIdentity(
            new Rules.Identity(column, given.always(), given.start(), given.step(), given.start()));
    SqlIdentifier named = given.sequence();
    if (named != null) {
      Catalog catalog = transaction.catalog();
      String key = path.forNew(catalog, named);
      if (!catalog.sequences().containsKey(key)) {
        Names.isFree(catalog, key, false);
        Sequence.Options options =
            new Sequence.Options(
                given.step(),
                Math.min(given.start(), given.step() > 0 ? 1 : -ExactNumbers.max(type)),
                Math.max(given.start(), given.step() > 0 ? ExactNumbers.max(type) : -1),
                given.start(),
                false);
        transaction.setCatalog(
            catalog.withSequence(key, Sequence.at(key, options, given.start(), false)));
      }
      rules =
          rules
              .withDefaults(
                  plus(
                      rules.defaults(),
                      column,
                      "nextval(" + SqlText.string(SqlText.name(catalog.nameOf(key))) + ")"))
              .withOwnedSequences(plus(rules.ownedSequences(), key, column));
    }
    return table.withRules(rules);
  }

  static Map<String, String> plus(Map<String, String> map, String key, String value) {
    return ImmutableMap.<String, String>builder().putAll(map).put(key, value).buildKeepingLast();
  }

  void alter(String name, Alteration.OfIdentity action) {
    Table table = transaction.table(name);
    String column = action.column();
    int position = Names.columns(table, List.of(column)).get(0);
    Rules.Identity identity = table.rules().identity();
    if (action instanceof Alteration.AddIdentity add) {
      if (table.columns().get(position).nullable()) {
        throw new TenonException(
            SqlState.NOT_IN_REQUIRED_STATE,
            "column " + column + " must be NOT NULL before it becomes an identity");
      }
      transaction.setTable(withIdentity(table, column, add.identity()));
    } else if (action instanceof Alteration.Restart restart
        && (table.rules().isIdentity(column)
            || table.rules().ownedSequences().containsValue(column))) {
      restart(transaction, name, column, restart.value());
    } else if (identity == null || !identity.column().equals(column)) {
      if (!(action instanceof Alteration.DropIdentity drop && drop.ifExists())) {
        throw new TenonException(
            SqlState.NOT_IN_REQUIRED_STATE,
            "column " + column + " of " + table.label() + " is not an identity");
      }
    } else if (action instanceof Alteration.SetGenerated set) {
      transaction.setTable(
          table.withRules(
              table
                  .rules()
                  .withIdentity(
                      new Rules.Identity(
                          column,
                          set.always(),
                          identity.start(),
                          identity.step(),
                          identity.next()))));
    } else {
      transaction.setTable(
          table.withRules(
              table
                  .rules()
                  .withIdentity(null)
                  .withDefaults(
                      Maps.filterKeys(table.rules().defaults(), other -> !other.equals(column)))));
      new Drops(transaction, false).relations(ownedBy(table, column));
    }
  }

  static Set<String> ownedBy(Table table, String column) {
    return Maps.filterValues(table.rules().ownedSequences(), column::equals).keySet();
  }

  /** Has a table's identity, and the sequences that it owns, start again. */
  static void restartAll(WriteTransaction transaction, String name) {
    transaction
        .table(name)
        .columns()
        .forEach(column -> restart(transaction, name, column.name(), null));
  }

  private static void restart(
      WriteTransaction transaction, String name, String column, @Nullable Long value) {
    Table table = transaction.table(name);
    Rules.Identity identity = table.rules().identity();
    if (identity != null && identity.column().equals(column)) {
      transaction.setTable(
          table.withRules(
              table
                  .rules()
                  .withIdentity(identity.withNext(value == null ? identity.start() : value))));
    }
    for (String key : ownedBy(table, column)) {
      Sequence.Options options =
          requireNonNull(transaction.catalog().sequences().get(key)).options();
      Sequence restarted =
          Sequence.at(key, options, value == null ? options.start() : value, false);
      restarted.checkInRange(restarted.stored().value());
      transaction.setCatalog(transaction.catalog().withSequence(key, restarted));
    }
  }
}
