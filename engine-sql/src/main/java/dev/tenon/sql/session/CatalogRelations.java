package dev.tenon.sql.session;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Sets;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.scan.TableSource;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.binder.relation.TableFunction;
import dev.tenon.sql.format.FileFormat;
import dev.tenon.sql.format.file.FileAccess;
import dev.tenon.sql.format.file.Rejects;
import dev.tenon.sql.function.FunctionRegistry;
import dev.tenon.sql.statement.Views;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.catalog.View;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One commit's tables and views, and one statement's system tables, as the binder sees them. */
final class CatalogRelations implements Relations {

  private final Catalog catalog;
  private final SearchPath path;
  private final FileAccess files;
  private final Registrations registered;

  /** Made on demand, since most statements name none of them. */
  private final Supplier<Map<String, Map<String, SystemTable>>> systemSchemas;

  CatalogRelations(
      Catalog catalog, Map<String, SystemTable> sys, FileAccess files, Registrations registered) {
    this.registered = registered;
    this.catalog = catalog;
    this.files = files;
    this.path = new SearchPath(files.settings());
    this.systemSchemas =
        Suppliers.memoize(
            () ->
                ImmutableMap.of(
                    InformationSchema.SCHEMA,
                    InformationSchema.all(this::userRelations, schemas(), catalog),
                    SystemTables.SCHEMA,
                    ImmutableSortedMap.<String, SystemTable>naturalOrder()
                        .putAll(sys)
                        .put("comments", SystemTables.comments(catalog, path))
                        .put("definitions", SchemaScript.of(catalog))
                        .buildOrThrow()));
  }

  @Override
  public @Nullable Relation find(String schema, String name) {
    if (SearchPath.isSystemSchema(schema)) {
      TableSource system =
          schema.equals(APPLICATION)
              ? ofApplication(name)
              : systemSchemas.get().getOrDefault(schema, Map.of()).get(name);
      return system == null ? null : new Relation.Source(name, system);
    }
    QualifiedName qualified = new QualifiedName(path.actual(schema), name);
    if (!catalog.has(qualified)) {
      return null;
    }
    Table table = catalog.tables().get(qualified.key());
    if (table != null) {
      return new Relation.Stored(table, table.visibleColumns());
    }
    View view = catalog.views().get(qualified.key());
    return view == null ? null : new Relation.View(view.name(), view.sql(), view.columnNames());
  }

  private @Nullable TableSource ofApplication(String name) {
    TableSource own = registered.tables().get(name);
    return own == null && name.equals(Rejects.TABLE) && files.rejects().isInUse()
        ? ReadFiles.rejected(files.rejects())
        : own;
  }

  @Override
  public List<String> names(String schema) {
    if (SearchPath.isSystemSchema(schema)) {
      return List.copyOf(systemSchemas.get().getOrDefault(schema, Map.of()).keySet());
    }
    return keys().stream()
        .map(catalog::nameOf)
        .filter(name -> name.schema().equals(path.actual(schema)))
        .map(QualifiedName::name)
        .toList();
  }

  private Set<String> keys() {
    return Sets.union(catalog.tables().keySet(), catalog.views().keySet());
  }

  @Override
  public List<String> schemas() {
    SortedSet<String> all =
        new TreeSet<>(List.of(InformationSchema.SCHEMA, QualifiedName.PUBLIC, SystemTables.SCHEMA));
    catalog.schemas().stream().filter(path::sees).map(RelationInfo::shown).forEach(all::add);
    return List.copyOf(all);
  }

  @Override
  public List<String> searchPath() {
    return path.schemas();
  }

  @Override
  public Optional<String> currentSchema() {
    return path.current(catalog);
  }

  @Override
  public String hint(String name) {
    return path.hint(catalog, name, keys());
  }

  @Override
  public @Nullable TableFunction function(String name) {
    FileFormat format = FileFormat.readBy(name);
    return format == null ? null : new ReadFiles(format, files);
  }

  @Override
  public FunctionRegistry functions() {
    return registered.functions();
  }

  private List<RelationInfo> userRelations() {
    List<RelationInfo> relations = new ArrayList<>();
    for (Table table : catalog.tables().values()) {
      if (path.sees(catalog.nameOf(table.name()).schema())) {
        relations.add(RelationInfo.of(catalog, table));
      }
    }
    for (View view : catalog.views().values()) {
      relations.add(RelationInfo.of(catalog, view, columns(view)));
    }
    relations.sort(
        Comparator.comparing(RelationInfo::kind)
            .thenComparing(RelationInfo::schema)
            .thenComparing(RelationInfo::name));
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
                        relations.add(RelationInfo.system(schema, name, table.columns()))));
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
