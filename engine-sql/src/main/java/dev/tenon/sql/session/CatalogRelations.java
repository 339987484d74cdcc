package dev.tenon.sql.session;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Iterables;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.binder.Relation;
import dev.tenon.sql.binder.Relations;
import dev.tenon.sql.binder.TableFunction;
import dev.tenon.sql.csv.FileAccess;
import dev.tenon.sql.csv.ReadCsv;
import dev.tenon.sql.function.FunctionRegistry;
import dev.tenon.sql.statement.Views;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.View;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One commit's tables and views, and one statement's system tables, as the binder sees them. */
final class CatalogRelations implements Relations {

  private final Catalog catalog;
  private final FileAccess files;
  private final FunctionRegistry functions;

  /** Made on demand, since most statements name none of them. */
  private final Supplier<Map<String, Map<String, SystemTable>>> systemSchemas;

  CatalogRelations(
      Catalog catalog, Map<String, SystemTable> sys, FileAccess files, FunctionRegistry functions) {
    this.functions = functions;
    this.catalog = catalog;
    this.files = files;
    this.systemSchemas =
        Suppliers.memoize(
            () ->
                ImmutableMap.of(
                    InformationSchema.SCHEMA,
                    InformationSchema.all(this::userRelations, catalog.sequences().values()),
                    SystemTables.SCHEMA,
                    ImmutableSortedMap.<String, SystemTable>naturalOrder()
                        .putAll(sys)
                        .put("definitions", SchemaScript.of(catalog))
                        .buildOrThrow()));
  }

  @Override
  public @Nullable Relation find(String schema, String name) {
    if (!schema.equals(PUBLIC)) {
      SystemTable system = systemSchemas.get().getOrDefault(schema, Map.of()).get(name);
      return system == null ? null : new Relation.Source(name, system);
    }
    Table table = catalog.tables().get(name);
    if (table != null) {
      return new Relation.Stored(table, table.columns());
    }
    View view = catalog.views().get(name);
    return view == null ? null : new Relation.View(name, view.sql(), view.columnNames());
  }

  @Override
  public List<String> names(String schema) {
    return ImmutableList.copyOf(
        schema.equals(PUBLIC)
            ? Iterables.concat(catalog.tables().keySet(), catalog.views().keySet())
            : systemSchemas.get().getOrDefault(schema, Map.of()).keySet());
  }

  @Override
  public @Nullable TableFunction function(String name) {
    return name.equals(ReadCsv.NAME) ? new ReadCsv(files) : null;
  }

  @Override
  public FunctionRegistry functions() {
    return functions;
  }

  private List<RelationInfo> userRelations() {
    List<RelationInfo> relations = new ArrayList<>();
    for (Table table : catalog.tables().values()) {
      relations.add(RelationInfo.of(catalog, table));
    }
    for (View view : catalog.views().values()) {
      relations.add(RelationInfo.computed(PUBLIC, view.name(), columns(view), view.sql()));
    }
    return relations;
  }

  /** System tables, then tables, then views, each in order of schema and name. */
  List<RelationInfo> all() {
    List<RelationInfo> relations = new ArrayList<>();
    systemSchemas
        .get()
        .forEach(
            (schema, tables) ->
                tables.forEach(
                    (name, table) ->
                        relations.add(RelationInfo.computed(schema, name, table.columns(), null))));
    relations.addAll(userRelations());
    return relations;
  }

  /** A view of a file that is gone, or forbidden, is still listed, though its types are unknown. */
  private List<Column> columns(View view) {
    try {
      return Views.columns(this, view);
    } catch (TenonException unreadable) {
      files.worker().checkCancelled();
      return SystemTables.columns(DataType.VARCHAR, view.columnNames().toArray(String[]::new));
    }
  }
}
