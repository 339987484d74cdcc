package dev.tenon.sql.binder;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableSet;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.operators.scan.TableSource;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.binder.relation.TableFunction;
import dev.tenon.sql.function.FunctionRegistry;
import dev.tenon.sql.typing.Types;
import dev.tenon.storage.catalog.QualifiedName;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.prepare.Prepare;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.schema.Table;
import org.apache.calcite.schema.impl.AbstractSchema;
import org.apache.calcite.schema.impl.AbstractTable;
import org.apache.calcite.sql.validate.SqlNameMatchers;
import org.jspecify.annotations.Nullable;

/** Shows Calcite the relations of one statement, and notes which it uses. */
final class Catalog {

  private final Relations relations;
  private final RelDataTypeFactory typeFactory;
  private final Function<Relation.View, BoundView> views;
  private final Map<String, RelationTable> used = new LinkedHashMap<>();
  private final Map<String, RelationTable> calls = new HashMap<>();
  private final Set<String> columnNames = new LinkedHashSet<>();

  Catalog(
      Relations relations,
      RelDataTypeFactory typeFactory,
      Function<Relation.View, BoundView> views) {
    this.relations = relations;
    this.typeFactory = typeFactory;
    this.views = views;
  }

  /** A view with its columns, under the names that it gives them. */
  record BoundView(RelDataType rowType, NamedQuery query) {}

  /** Takes whether the query is a stored one, which no search path affects. */
  Prepare.CatalogReader reader(boolean stored) {
    CalciteSchema root = CalciteSchema.createRootSchema(false, false);
    List<List<String>> path = new ArrayList<>();
    root.add(Relations.APPLICATION, new LazySchema(Relations.APPLICATION));
    List<String> schemas = relations.schemas();
    schemas.forEach(schema -> root.add(schema, new LazySchema(schema)));
    for (String schema : stored ? List.of(QualifiedName.PUBLIC) : relations.searchPath()) {
      if (schemas.contains(schema)) {
        path.add(List.of(schema));
      }
    }
    Collections.addAll(path, List.of(Relations.APPLICATION), List.of());
    return new CalciteCatalogReader(
        root,
        SqlNameMatchers.withCaseSensitive(true),
        path,
        typeFactory,
        CalciteConnectionConfig.DEFAULT) {};
  }

  FunctionRegistry functions() {
    return relations.functions();
  }

  Set<String> relationsUsed() {
    return ImmutableSet.copyOf(used.keySet());
  }

  @Nullable Relation firstUsed() {
    return used.values().stream().findFirst().map(RelationTable::relation).orElse(null);
  }

  /** The columns of the relations used so far. */
  Set<String> columnNames() {
    return columnNames;
  }

  Relations relations() {
    return relations;
  }

  /**
   * Calls a table function, and returns the name of its rows. Rows that cannot be cached belong to
   * one statement, as a system table's do, and are listed among the relations used as one.
   */
  String call(String name, TableFunction.Arguments arguments) {
    TableFunction function = relations.function(name);
    if (function == null) {
      throw new TenonException(
          SqlState.UNDEFINED_FUNCTION, "table function " + name + " does not exist");
    }
    TableSource source = function.call(arguments);
    RelationTable table = new RelationTable(new Relation.Source(name, source));
    if (!source.isCacheable()) {
      used.put("sys." + name, table);
    }
    String key = name + "(" + calls.size() + ")";
    calls.put(key, table);
    return key;
  }

  private @Nullable Table find(String schema, String name) {
    if (calls.containsKey(name)) {
      return calls.get(name);
    }
    Relation relation = relations.find(schema, name);
    if (relation == null) {
      return null;
    }
    String key =
        relation instanceof Relation.Stored stored
                && stored.columns().size() == stored.table().visibleColumns().size()
            ? relation.name()
            : new QualifiedName(schema, name).key();
    return used.computeIfAbsent(key, unused -> new RelationTable(relation));
  }

  private final class LazySchema extends AbstractSchema {
    private final String schema;

    LazySchema(String schema) {
      this.schema = schema;
    }

    @Override
    protected Map<String, Table> getTableMap() {
      return new AbstractMap<>() {
        @Override
        public @Nullable Table get(@Nullable Object name) {
          return find(schema, String.valueOf(name));
        }

        @Override
        public Set<Map.Entry<String, Table>> entrySet() {
          // Calcite lists tables only to suggest a name, which Errors does better.
          return Set.of();
        }
      };
    }
  }

  /** What Calcite finds under a relation's name. */
  final class RelationTable extends AbstractTable {
    private final Relation relation;
    private final Supplier<BoundView> view;
    private @Nullable RelDataType rowType;

    RelationTable(Relation relation) {
      this.relation = relation;
      this.view = Suppliers.memoize(() -> views.apply((Relation.View) relation));
    }

    Relation relation() {
      return relation;
    }

    /** For a view only. */
    NamedQuery query() {
      return view.get().query();
    }

    @Override
    public RelDataType getRowType(RelDataTypeFactory factory) {
      if (rowType == null) {
        if (relation instanceof Relation.Stored table) {
          rowType = Types.toRowType(typeFactory, table.columns());
        } else if (relation instanceof Relation.Source source) {
          rowType = Types.toRowType(typeFactory, source.source().columns());
        } else {
          rowType = view.get().rowType();
        }
        columnNames.addAll(rowType.getFieldNames());
      }
      return rowType;
    }
  }
}
