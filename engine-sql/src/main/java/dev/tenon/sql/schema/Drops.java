package dev.tenon.sql.schema;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.stored.StoredNames;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.sql.write.ForeignKeys;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.ForeignKey;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.View;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;

/** DROP. What depends on the dropped thing goes too under CASCADE, and is an error otherwise. */
record Drops(WriteTransaction transaction, boolean cascade) {
  void apply(SearchPath path, SqlStatement.Drop statement) {
    Catalog before = transaction.catalog();
    Set<String> relations = new LinkedHashSet<>();
    String kind = Ascii.toLowerCase(statement.kind().name());
    for (SqlIdentifier name : statement.names()) {
      String last = Iterables.getLast(name.names);
      if (statement.kind() == SqlStatement.ObjectKind.SCHEMA) {
        if (!statement.ifExists() || before.hasSchema(last)) {
          relations.addAll(contents(last));
        }

      } else if (!statement.ifExists() || path.find(before, name).isPresent()) {
        String key = path.require(before, name, kind, ImmutableSet.copyOf(before.relations()));
        Names.checkKind(before, key, kind);
        relations.add(key);
      }
    }
    relations(relations);
    if (statement.kind() == SqlStatement.ObjectKind.SCHEMA) {
      Set<String> gone =
          Set.copyOf(Lists.transform(statement.names(), name -> Iterables.getLast(name.names)));
      transaction.setCatalog(
          transaction
              .catalog()
              .withSchemas(Sets.difference(before.schemas(), gone))
              .withoutStrayComments());
    }
  }

  private List<String> contents(String schema) {
    Catalog catalog = transaction.catalog();
    if (SearchPath.isSystemSchema(schema) || schema.startsWith(QualifiedName.TEMPORARY)) {
      throw new TenonException(
          SqlState.NOT_PERMITTED, "the schema " + schema + " cannot be dropped");
    }
    SearchPath.checkSchema(catalog, schema);
    List<String> keys =
        Streams.stream(catalog.relations())
            .filter(key -> catalog.nameOf(key).schema().equals(schema))
            .toList();
    if (!keys.isEmpty() && !cascade) {
      throw refusal(
          "schema " + schema, Names.kindOf(catalog, keys.get(0)) + " " + keys.get(0) + " is in it");
    }
    return keys;
  }

  /** Drops tables, views and sequences together, so they may depend on each other. */
  void relations(Set<String> named) {
    Catalog before = transaction.catalog();
    Set<String> keys = new LinkedHashSet<>(named);
    for (String key : named) {
      Optional.ofNullable(before.tables().get(key))
          .ifPresent(table -> keys.addAll(table.rules().ownedSequences().keySet()));
    }
    for (View view : before.views().values()) {
      // A view lists what it reads through other views too.
      Optional<String> used = view.relationsUsed().stream().filter(named::contains).findFirst();
      if (used.isPresent() && keys.add(view.name()) && !cascade) {
        throw new TenonException(
            SqlState.DEPENDENT_OBJECTS,
            "cannot drop "
                + Names.kindOf(before, used.get())
                + " "
                + used.get()
                + ": view "
                + view.name()
                + " depends on it; drop that first");
      }
    }
    for (Table table : before.tables().values()) {
      if (keys.contains(table.name())) {
        transaction.dropTable(table);
      } else {
        release(table, keys);
      }
    }
    for (String key : keys) {
      if (!before.tables().containsKey(key)) {
        transaction.setCatalog(transaction.catalog().withView(key, null).withSequence(key, null));
      }
    }
    if (!keys.isEmpty()) {
      transaction.setCatalog(transaction.catalog().withoutStrayComments());
    }
  }

  /** Takes from a table that stays whatever refers to the relations that go. */
  private void release(Table table, Set<String> gone) {
    Rules rules = table.rules();
    List<ForeignKey> foreignKeys = new ArrayList<>();
    for (ForeignKey key : rules.foreignKeys()) {
      if (!gone.contains(key.parent())) {
        foreignKeys.add(key);
      } else if (!cascade) {
        throw needed("drop table " + key.parent(), new ForeignKeys.Link(table.name(), key));
      }
    }
    Map<String, String> defaults = new HashMap<>(rules.defaults());
    if (!Collections.disjoint(gone, transaction.catalog().sequences().keySet())) {
      rules
          .defaults()
          .forEach(
              (column, text) -> {
                for (QualifiedName sequence : StoredNames.sequencesOf(text)) {
                  if (gone.contains(sequence.key())
                      && defaults.remove(column) != null
                      && !cascade) {
                    throw refusal(
                        "sequence " + sequence.key(), "a default of " + table.label() + " uses it");
                  }
                }
              });
    }
    Rules kept =
        rules
            .withForeignKeys(foreignKeys)
            .withDefaults(defaults)
            .withOwnedSequences(
                Maps.filterKeys(rules.ownedSequences(), sequence -> !gone.contains(sequence)));
    if (!kept.equals(rules)) {
      transaction.setTable(table.withRules(kept));
    }
  }

  /** Drops the foreign keys that rest on an index of a table. */
  void foreignKeysOn(String table, String index) {
    for (ForeignKeys.Link link : ForeignKeys.linksTo(transaction.catalog(), table)) {
      if (link.key().parentIndex().equals(index)) {
        if (!cascade) {
          throw needed("drop " + index, link);
        }
        transaction.setTable(
            Constraints.withoutForeignKeys(transaction.table(link.child()), link.key()::equals));
      }
    }
  }

  private static TenonException refusal(String what, String reason) {
    return new TenonException(
        SqlState.DEPENDENT_OBJECTS,
        "cannot drop " + what + ": " + reason + "; add CASCADE to drop that too");
  }

  static TenonException needed(String action, ForeignKeys.Link link) {
    return new TenonException(
        SqlState.DEPENDENT_OBJECTS,
        "cannot "
            + action
            + ": foreign key "
            + link.key().name()
            + " of table "
            + link.child()
            + " depends on it");
  }
}
