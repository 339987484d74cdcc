package dev.tenon.sql.schema;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import dev.tenon.core.type.Column;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.stored.StoredNames;
import dev.tenon.sql.statement.StatementContext;
import dev.tenon.sql.statement.Views;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Sequence;
import dev.tenon.storage.catalog.Subject;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.View;
import dev.tenon.storage.store.WriteTransaction;
import dev.tenon.storage.upkeep.TableRewriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.calcite.sql.SqlIdentifier;

/** Gives things new names, and changes whatever refers to them. Views are left to their callers. */
record Renames(StatementContext context, WriteTransaction transaction) {
  void apply(SqlStatement.Rename statement) {
    Catalog before = transaction.catalog();
    SearchPath path = context.path();
    if (statement.kind() == SqlStatement.ObjectKind.INDEX) {
      if (!statement.ifExists() || Indexes.owner(path, before, statement.name()).isPresent()) {
        constraint(
            Indexes.requireOwner(path, before, statement.name()).name(),
            Iterables.getLast(statement.name().names),
            statement.newName());
      }
    } else if (!statement.ifExists() || path.find(before, statement.name()).isPresent()) {
      String kind = Ascii.toLowerCase(statement.kind().name());
      String key =
          path.require(before, statement.name(), kind, ImmutableSet.copyOf(before.relations()));
      Names.checkKind(before, key, kind);
      relation(key, before.nameOf(key).withName(statement.newName()));
      transaction.setCatalog(
          Views.rebindDependents(
              context, "rename " + kind + " " + key, key, before, transaction.catalog()));
    }
  }

  /**
   * Renames a table, a view or a sequence, perhaps into another schema, and returns its new key.
   */
  String relation(String old, QualifiedName name) {
    Catalog catalog = transaction.catalog();
    String key = Names.key(catalog, name);
    Names.isFree(catalog, key, false);
    View view = catalog.views().get(old);
    Sequence sequence = catalog.sequences().get(old);
    if (view != null) {
      transaction.setCatalog(
          catalog
              .withView(old, null)
              .withView(key, new View(key, view.sql(), view.columnNames(), view.relationsUsed())));
    } else if (sequence != null) {
      transaction.setCatalog(
          catalog
              .withSequence(old, null)
              .withSequence(
                  key,
                  new Sequence(key, sequence.options(), sequence.stored(), sequence.counter())));
      Function<SqlIdentifier, QualifiedName> follow =
          used -> StoredNames.meaning(used).key().equals(old) ? name : StoredNames.meaning(used);
      everyTable(
          rules ->
              rules
                  .withDefaults(
                      Maps.transformValues(
                          rules.defaults(), text -> StoredNames.inExpression(text, follow)))
                  .withOwnedSequences(renameKey(rules.ownedSequences(), old, key)));
    } else {
      table(catalog.table(old), key);
    }
    transaction.setCatalog(
        transaction
            .catalog()
            .withCommentsMoved(
                subject ->
                    subject.kind() != Subject.Kind.SCHEMA && subject.owner().equals(old)
                        ? new Subject(subject.kind(), key, subject.part())
                        : subject));
    return key;
  }

  private void table(Table table, String key) {
    Table old =
        table.withRules(
            table
                .rules()
                .withChecks(Maps.transformValues(table.rules().checks(), Queries::unqualified)));
    if (context.store().profile(old.device()).isTape()) {
      // A cartridge goes by its table's name.
      TableRewriter.replace(
          context.worker(),
          transaction,
          old,
          old.emptied().described(key, old.columns()),
          UnaryOperator.identity());
    } else {
      transaction.setCatalog(
          transaction
              .catalog()
              .withTable(old.name(), null)
              .withTable(key, old.described(key, old.columns())));
    }
    everyTable(
        rules ->
            withForeignKeys(
                rules,
                own ->
                    own.parent().equals(old.name())
                        ? own.withParent(key, own.parentIndex())
                        : own));
  }

  void column(String name, String column, String newName) {
    UnaryOperator<String> renamed = any -> any.equals(column) ? newName : any;
    UnaryOperator<String> inText = text -> Queries.rename(text, column, newName);
    Table table = transaction.table(name);
    List<Column> columns =
        Lists.transform(table.columns(), old -> old.withName(renamed.apply(old.name())));
    Names.checkDistinct(Lists.transform(columns, Column::name));
    Rules rules = table.rules();
    Rules.Identity identity = rules.identity();
    transaction.setTable(
        table
            .described(name, columns)
            .withRules(
                withForeignKeys(
                        rules, key -> key.withColumns(key.columns().stream().map(renamed).toList()))
                    .withDefaults(renameKey(rules.defaults(), column, newName))
                    .withChecks(Maps.transformValues(rules.checks(), inText::apply))
                    .withGenerated(
                        Maps.transformValues(
                            renameKey(rules.generated(), column, newName),
                            rule -> rule.withTexts(inText)))
                    .withOwnedSequences(
                        Maps.transformValues(rules.ownedSequences(), renamed::apply))
                    .withIdentity(
                        identity == null
                            ? null
                            : new Rules.Identity(
                                renamed.apply(identity.column()),
                                identity.always(),
                                identity.start(),
                                identity.step(),
                                identity.next()))));
    moveComment(new Subject(Subject.Kind.COLUMN, name, column), newName);
  }

  /** Renames an index, a check or a foreign key that a table is known to have. */
  void constraint(String name, String old, String newName) {
    Table table = transaction.table(name);
    new Constraints(context, transaction, name).freeName(newName, List.of(), "");
    if (table.indexes().stream().anyMatch(index -> index.name().equals(old))) {
      new Indexes(context, transaction, name).checkFree(newName);
    }
    transaction.setTable(
        table
            .withIndexes(
                Lists.transform(
                    table.indexes(),
                    index -> index.name().equals(old) ? index.withName(newName) : index))
            .withRules(
                withForeignKeys(
                        table.rules(), key -> key.name().equals(old) ? key.withName(newName) : key)
                    .withChecks(renameKey(table.rules().checks(), old, newName))));
    everyTable(
        rules ->
            withForeignKeys(
                rules,
                key ->
                    key.parent().equals(name) && key.parentIndex().equals(old)
                        ? key.withParent(name, newName)
                        : key));
    moveComment(new Subject(Subject.Kind.CONSTRAINT, name, old), newName);
  }

  private void moveComment(Subject old, String part) {
    transaction.setCatalog(
        transaction
            .catalog()
            .withCommentsMoved(
                subject ->
                    subject.equals(old) ? new Subject(old.kind(), old.owner(), part) : subject));
  }

  /** Changes the rules of all tables. Those that stay as they were stay the same objects. */
  void everyTable(UnaryOperator<Rules> change) {
    for (Table table : transaction.catalog().tables().values()) {
      Rules changed = change.apply(table.rules());
      if (!changed.equals(table.rules())) {
        transaction.setTable(table.withRules(changed));
      }
    }
  }

  private static Rules withForeignKeys(Rules rules, UnaryOperator<ForeignKey> change) {
    return rules.withForeignKeys(rules.foreignKeys().stream().map(change).toList());
  }

  private static <V> Map<String, V> renameKey(Map<String, V> map, String old, String name) {
    Map<String, V> renamed = new HashMap<>();
    map.forEach((key, value) -> renamed.put(key.equals(old) ? name : key, value));
    return renamed;
  }
}
