package dev.tenon.sql.statement;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.sql.binder.Binder;
import dev.tenon.sql.binder.BoundQuery;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.stored.StoredNames;
import dev.tenon.sql.parser.stored.ViewText;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.View;
import dev.tenon.storage.store.WriteTransaction;
import java.util.ArrayList;
import java.util.List;

/** CREATE VIEW. Every stored view binds, and keeps the columns it was made with. */
public final class Views {
  private Views() {}

  /** The names and types of a stored view's columns. */
  public static List<Column> columns(Relations relations, View view) {
    return Names.rename(bind(relations, view).columns(), view.columnNames());
  }

  private static BoundQuery bind(Relations relations, View view) {
    return new Binder(relations).bindStored(view.sql());
  }

  static void create(
      StatementContext context, WriteTransaction transaction, SqlStatement.CreateView statement) {
    Catalog before = transaction.catalog();
    String name = context.path().forNew(before, statement.name());
    boolean replaces = statement.orReplace() && before.views().containsKey(name);
    if (!replaces && !Names.isFree(before, name, statement.ifNotExists())) {
      return;
    }
    BoundQuery bound = context.binder(before).bindQuery(statement.query());
    if (!bound.parameterTypes().isEmpty()) {
      throw new TenonException(SqlState.INVALID_STATEMENT, "a view cannot have ? parameters");
    } else if (bound.relationsUsed().contains(name)) {
      throw new TenonException(
          SqlState.INVALID_STATEMENT, "view " + name + " would be defined in terms of itself");
    } else if (before.nameOf(name).isTemporary()
        || bound.relationsUsed().stream().anyMatch(used -> before.nameOf(used).isTemporary())) {
      throw TenonException.unsupported("a temporary view, or a view of a temporary table,");
    }
    String sql =
        StoredNames.inQuery(statement.queryText(), used -> context.path().resolve(before, used));
    List<String> names =
        Names.rename(bound.columns(), statement.columns()).stream().map(Column::name).toList();
    List<String> had = replaces ? requireNonNull(before.views().get(name)).columnNames() : names;
    boolean extended = names.size() > had.size() && names.subList(0, had.size()).equals(had);
    Catalog after =
        (extended
                ? hideNewColumns(before, name, had, names.subList(had.size(), names.size()))
                : before)
            .withView(name, new View(name, sql, names, List.copyOf(bound.relationsUsed())));
    transaction.setCatalog(
        rebindDependents(context, "replace view " + name, name, before, after)
            .withoutStrayComments());
  }

  /** Keeps the views that read a table or view from seeing the columns that it is about to gain. */
  public static Catalog hideNewColumns(
      Catalog catalog, String name, List<String> columns, List<String> added) {
    Catalog after = catalog;
    for (View view : catalog.views().values()) {
      if (view.relationsUsed().contains(name)) {
        String sql = ViewText.hideNewColumns(view.sql(), catalog.nameOf(name), columns, added);
        after =
            after.withView(
                view.name(), new View(view.name(), sql, view.columnNames(), view.relationsUsed()));
      }
    }
    return after;
  }

  /** Refuses a change to a table or view, unless the views that read it keep their columns. */
  public static Catalog rebindDependents(
      StatementContext context, String action, String name, Catalog before, Catalog changed) {
    Catalog after = changed;
    for (View dependent : before.views().values()) {
      if (dependent.relationsUsed().contains(name)
          && changed.views().containsKey(dependent.name())) {
        after = after.withView(dependent.name(), rebind(context, dependent, action, before, after));
      }
    }
    return after;
  }

  /** The views that a change to a table would break, or whose columns it would change. */
  public static List<String> brokenBy(
      StatementContext context, String name, Catalog before, Catalog after) {
    List<String> broken = new ArrayList<>();
    for (View dependent : before.views().values()) {
      try {
        if (dependent.relationsUsed().contains(name)) {
          rebind(context, dependent, "", before, after);
        }
      } catch (TenonException refusal) {
        if (refusal.state() != SqlState.DEPENDENT_OBJECTS) {
          throw refusal;
        }
        broken.add(dependent.name());
      }
    }
    return broken;
  }

  /** Checks a view against the new form of one that it reads, and notes what it now depends on. */
  private static View rebind(
      StatementContext context, View view, String action, Catalog before, Catalog after) {
    String refusal = "cannot " + action + ": view " + view.name() + " depends on it, and ";
    BoundQuery old = bind(context.relations().apply(before), view);
    View current = requireNonNull(after.views().get(view.name()));
    BoundQuery now;
    try {
      now = bind(context.relations().apply(after), current);
    } catch (TenonException broken) {
      throw new TenonException(
          SqlState.DEPENDENT_OBJECTS, refusal + "would fail: " + broken.getMessage(), broken);
    }
    if (!shape(old).equals(shape(now))) {
      throw new TenonException(SqlState.DEPENDENT_OBJECTS, refusal + "its columns would change");
    }
    return new View(
        view.name(), current.sql(), view.columnNames(), List.copyOf(now.relationsUsed()));
  }

  private static List<Column> shape(BoundQuery query) {
    return query.columns().stream()
        .map(column -> new Column(column.name(), column.type(), true))
        .toList();
  }
}
