package dev.tenon.sql.binder;

import com.google.common.collect.ImmutableSet;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.function.FunctionRegistry;
import dev.tenon.sql.typing.Types;
import java.util.AbstractMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.prepare.Prepare;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.logical.LogicalTableScan;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.schema.Table;
import org.apache.calcite.schema.TranslatableTable;
import org.apache.calcite.schema.impl.AbstractSchema;
import org.apache.calcite.schema.impl.AbstractTable;
import org.apache.calcite.sql.validate.SqlNameMatchers;
import org.jspecify.annotations.Nullable;

/** Shows Calcite the relations of one statement, and notes which it uses. */
final class Catalog {

  private final Relations relations;
  private final RelDataTypeFactory typeFactory;
  private final Function<Relation.View, RelNode> views;
  private final Map<String, Table> used = new LinkedHashMap<>();
  private final Map<String, Table> calls = new HashMap<>();
  private final Set<String> columnNames = new LinkedHashSet<>();

  Catalog(
      Relations relations, RelDataTypeFactory typeFactory, Function<Relation.View, RelNode> views) {
    this.relations = relations;
    this.typeFactory = typeFactory;
    this.views = views;
  }

  Prepare.CatalogReader reader() {
    CalciteSchema root = CalciteSchema.createRootSchema(false, false);
    for (String schema : List.of(Relations.PUBLIC, "sys", "information_schema")) {
      root.add(schema, new LazySchema(schema));
    }
    return new CalciteCatalogReader(
        root,
        SqlNameMatchers.withCaseSensitive(true),
        List.of(List.of(Relations.PUBLIC), List.of()),
        typeFactory,
        CalciteConnectionConfig.DEFAULT) {};
  }

  FunctionRegistry functions() {
    return relations.functions();
  }

  Set<String> relationsUsed() {
    return ImmutableSet.copyOf(used.keySet());
  }

  /** The columns of the relations used so far. */
  Set<String> columnNames() {
    return columnNames;
  }

  List<String> relationNames(String schema) {
    return relations.names(schema);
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
    TableFunction.Rows rows = function.call(arguments);
    Table table = new RelationTable(new Relation.Table(name, rows.columns(), rows));
    if (!rows.cacheable()) {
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
    String key = schema.equals(Relations.PUBLIC) ? name : schema + "." + name;
    Relation relation = relations.find(schema, name);
    return relation == null
        ? null
        : used.computeIfAbsent(key, unused -> new RelationTable(relation));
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

  private final class RelationTable extends AbstractTable implements TranslatableTable {
    private final Relation relation;
    private @Nullable RelDataType rowType;

    RelationTable(Relation relation) {
      this.relation = relation;
    }

    @Override
    public RelDataType getRowType(RelDataTypeFactory factory) {
      if (rowType == null) {
        rowType =
            relation instanceof Relation.Table table
                ? Types.toRowType(typeFactory, table.columns())
                : views.apply((Relation.View) relation).getRowType();
        columnNames.addAll(rowType.getFieldNames());
      }
      return rowType;
    }

    @Override
    public RelNode toRel(RelOptTable.ToRelContext context, RelOptTable table) {
      // Each use of a view gets a tree of its own, so that correlation variables stay distinct.
      return relation instanceof Relation.View view
          ? views.apply(view)
          : LogicalTableScan.create(context.getCluster(), table, context.getTableHints());
    }

    @Override
    public <C> @Nullable C unwrap(Class<C> wanted) {
      return wanted.isInstance(relation) ? wanted.cast(relation) : super.unwrap(wanted);
    }
  }
}
