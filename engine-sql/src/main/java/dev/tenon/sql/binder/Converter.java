package dev.tenon.sql.binder;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.sql.binder.lowering.LiteralRows;
import dev.tenon.sql.binder.lowering.SetOperations;
import dev.tenon.sql.binder.lowering.Subquery;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.parser.syntax.MaterializedName;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Definition;
import dev.tenon.sql.plan.logical.Expressions;
import dev.tenon.sql.plan.logical.Node;
import dev.tenon.sql.plan.logical.Query;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.Limits;
import dev.tenon.sql.typing.Types;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.prepare.Prepare;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlSetOperator;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.jspecify.annotations.Nullable;

/**
 * Builds the logical plan of a validated query.
 *
 * <p>It stands in for Calcite's own converter, which rewrites window functions and aggregates, and
 * loses track of an outer column that crosses a grouping. Here a column has one number, and an
 * outer query's column goes by it too.
 */
final class Converter {
  /** A recursion's types widen to fit its step, but a product's scale would grow for ever. */
  private static final int MAX_WIDENINGS = 2;

  private static final int RECURSIVE_SCALE = 16;

  private final Validator validator;
  private final Prepare.CatalogReader catalog;
  private final Columns columns;
  private final ExactRexBuilder builder;
  private final Limits limits;

  /** The tables that WITH has named. */
  private Map<String, NamedRows> named = Map.of();

  /** The aliases of what is being converted and of the subqueries around it, innermost first. */
  private List<String> aliases = List.of();

  private interface NamedRows {
    BoundRows use(List<String> aliases, boolean keepOrder);
  }

  Converter(Validator validator, Prepare.CatalogReader catalog, Columns columns, Limits limits) {
    this.validator = validator;
    this.catalog = catalog;
    this.columns = columns;
    this.limits = limits;
    this.builder = (ExactRexBuilder) columns.rex();
  }

  Validator validator() {
    return validator;
  }

  Limits limits() {
    return limits;
  }

  Columns columns() {
    return columns;
  }

  ExactRexBuilder builder() {
    return builder;
  }

  /** With {@code keepOrder}, an ORDER BY is kept even if no LIMIT depends on it. */
  BoundRows query(SqlNode query, @Nullable Scope outer, boolean keepOrder) {
    limits.countQuery();
    return switch (query.getKind()) {
      case SELECT -> new SelectClauses(this, (SqlSelect) query, outer).convert(keepOrder);
      case WITH -> with((SqlWith) query, outer, keepOrder);
      case VALUES -> values((SqlCall) query, outer);
      case UNION, INTERSECT, EXCEPT -> combine((SqlCall) query, operands((SqlCall) query, outer));
      default -> throw Errors.unsupported(query, query.getKind().sql);
    };
  }

  /** A table or a subquery of a FROM clause. Hints and EXPLAIN know its tables by the alias too. */
  BoundRows aliased(String alias, SqlNode table, @Nullable Scope outer, boolean keepOrder) {
    return seeing(
        named,
        Expressions.concat(List.of(alias), aliases),
        () ->
            table instanceof SqlIdentifier name
                ? table(name, keepOrder)
                : query(table, outer, keepOrder));
  }

  private BoundRows table(SqlIdentifier name, boolean keepOrder) {
    limits.countQuery();
    NamedRows defined = name.isSimple() ? named.get(name.getSimple()) : null;
    if (defined != null) {
      return defined.use(aliases, keepOrder);
    }
    Catalog.RelationTable found =
        requireNonNull(catalog.getTable(name.names)).unwrapOrThrow(Catalog.RelationTable.class);
    List<RelDataType> types =
        RelOptUtil.getFieldTypeList(found.getRowType(builder.getTypeFactory()));
    if (found.relation() instanceof Relation.Stored stored) {
      Table table = stored.table();
      List<Integer> own = addColumns(table.columns());
      List<Integer> outputs = new ArrayList<>(own);
      outputs.removeIf(
          column -> table.rules().hides(table.columns().get(column - own.get(0)).name()));
      if (outputs.size() < stored.columns().size()) {
        outputs.addAll(addColumns(List.of(Iterables.getLast(stored.columns()))));
      } else {
        columns.add("row id of " + stored.name(), DataType.BIGINT);
      }
      List<String> names = Expressions.concat(List.of(stored.name()), aliases);
      return BoundRows.of(
          new Query(new Node.Scan(table, own.get(0), names, List.of()), outputs), types);
    } else if (found.relation() instanceof Relation.Source source) {
      List<Integer> outputs = addColumns(source.source().columns());
      return BoundRows.of(
          new Query(
              new Node.SourceScan(source.source(), source.name(), outputs, List.of()), outputs),
          types);
    }
    return found.query().use(aliases, false);
  }

  private List<Integer> addColumns(List<Column> described) {
    return described.stream().map(column -> columns.add(aliases.get(0), column)).toList();
  }

  private BoundRows with(SqlWith with, @Nullable Scope outer, boolean keepOrder) {
    Map<String, NamedRows> visible = named;
    Set<String> names = new HashSet<>();
    for (SqlNode node : with.withList) {
      SqlWithItem item = (SqlWithItem) node;
      String name = item.name.getSimple();
      if (!names.add(name)) {
        throw Errors.at(item.name, SqlState.DUPLICATE_OBJECT, "WITH names " + item.name + " twice");
      }
      Map<String, NamedRows> before = visible;
      Supplier<BoundRows> rows =
          () ->
              item.recursive.booleanValue()
                  ? recursion(item, outer)
                  : query(item.query, outer, true);
      NamedQuery query =
          new NamedQuery(
              columns, name, materialized(item), false, () -> seeing(before, List.of(name), rows));
      visible = plus(before, item, query::use);
    }
    return seeing(visible, aliases, () -> query(with.body, outer, keepOrder));
  }

  private static Definition.Materialized materialized(SqlWithItem item) {
    if (item.name instanceof MaterializedName name) {
      return name.isNegated() ? Definition.Materialized.NEVER : Definition.Materialized.ALWAYS;
    }
    return Definition.Materialized.IF_CHEAPER;
  }

  private static Map<String, NamedRows> plus(
      Map<String, NamedRows> tables, SqlWithItem item, NamedRows rows) {
    return ImmutableMap.<String, NamedRows>builder()
        .putAll(tables)
        .put(item.name.getSimple(), rows)
        .buildKeepingLast();
  }

  private BoundRows seeing(
      Map<String, NamedRows> tables, List<String> names, Supplier<BoundRows> conversion) {
    Map<String, NamedRows> enclosingTables = named;
    List<String> enclosingNames = aliases;
    named = tables;
    aliases = names;
    BoundRows rows = conversion.get();
    named = enclosingTables;
    aliases = enclosingNames;
    return rows;
  }

  private BoundRows recursion(SqlWithItem item, @Nullable Scope outer) {
    SqlCall union = (SqlCall) item.query;
    BoundRows seed = query(union.operand(0), outer, false);
    int id = columns.add(item.name.getSimple(), DataType.BIGINT);
    List<DataType> types = dataTypes(seed);
    for (int round = 0; ; round++) {
      List<RelDataType> row = types.stream().map(columns::relType).toList();
      List<RelDataType> seen = new ArrayList<>(row);
      for (int i = 0; round == 0 && i < seen.size(); i++) {
        RelDataType own = seed.types().get(i);
        seen.set(i, own.getSqlTypeName() == SqlTypeName.NULL ? own : seen.get(i));
      }
      BoundRows step =
          seeing(
              plus(named, item, (names, ordered) -> lastRound(item, id, seen)),
              aliases,
              () -> query(union.operand(1), outer, false));
      List<DataType> wider = new ArrayList<>();
      for (int i = 0; i < types.size(); i++) {
        wider.add(
            widen(
                types.get(i),
                Types.toDataType(commonType(List.of(seen.get(i), step.types().get(i)))),
                round));
      }
      if (wider.equals(types) || round == MAX_WIDENINGS) {
        Query rows =
            SetOperations.recursion(
                columns, id, !isAll(union), row, List.of(seed.query(), step.query()));
        nameColumns(item, rows.outputs());
        return BoundRows.of(rows, row);
      }
      types = wider;
    }
  }

  private BoundRows lastRound(SqlWithItem item, int id, List<RelDataType> types) {
    List<Integer> outputs = SetOperations.newColumns(columns, types);
    nameColumns(item, outputs);
    return BoundRows.of(new Query(new Node.Rounds(id, false, outputs), outputs), types);
  }

  private void nameColumns(SqlWithItem item, List<Integer> outputs) {
    List<String> names = requireNonNull(validator.getNamespace(item)).getRowType().getFieldNames();
    for (int i = 0; i < outputs.size(); i++) {
      columns.alias(outputs.get(i), names.get(i));
    }
  }

  private static DataType widen(DataType before, DataType after, int round) {
    if (after.kind() != TypeKind.DECIMAL || after.equals(before)) {
      return after;
    }
    return DataType.decimal(
        DataType.MAX_DECIMAL_DIGITS,
        round > 0 && after.scale() > before.scale()
            ? Math.max(before.scale(), RECURSIVE_SCALE)
            : after.scale());
  }

  private static boolean isAll(SqlCall setOperation) {
    return ((SqlSetOperator) setOperation.getOperator()).isAll();
  }

  /** The inputs of a set operation. A union within a union gives its own, if it converts none. */
  private List<BoundRows> operands(SqlCall call, @Nullable Scope outer) {
    boolean unites = call.getKind() == SqlKind.UNION;
    List<BoundRows> inputs = new ArrayList<>();
    for (SqlNode operand : call.getOperandList()) {
      if (unites
          && operand.getKind() == SqlKind.UNION
          && (!isAll(call) || isAll((SqlCall) operand))) {
        limits.countQuery();
        List<BoundRows> own = operands((SqlCall) operand, outer);
        boolean uniform = own.stream().map(Converter::dataTypes).distinct().count() == 1;
        inputs.addAll(uniform ? own : List.of(combine((SqlCall) operand, own)));
      } else {
        inputs.add(query(operand, outer, unites && isAll(call)));
      }
    }
    return inputs;
  }

  private BoundRows combine(SqlCall call, List<BoundRows> inputs) {
    return combine(call.getKind(), isAll(call), inputs);
  }

  private BoundRows combine(SqlKind kind, boolean all, List<BoundRows> inputs) {
    List<RelDataType> types =
        IntStream.range(0, inputs.get(0).values().size())
            .mapToObj(
                i -> commonType(Lists.transform(inputs, input -> input.values().get(i).getType())))
            .toList();
    return BoundRows.of(
        SetOperations.of(columns, kind, all, types, inputs.stream().map(BoundRows::query).toList()),
        types);
  }

  private RelDataType commonType(List<RelDataType> types) {
    return requireNonNull(builder.getTypeFactory().leastRestrictive(types));
  }

  private static List<DataType> dataTypes(BoundRows rows) {
    return rows.types().stream().map(Types::toDataType).toList();
  }

  /** Puts each run of rows that read no column in one node, and keeps the order of all rows. */
  private BoundRows values(SqlCall values, @Nullable Scope outer) {
    List<RelDataType> types =
        RelOptUtil.getFieldTypeList(
            SqlTypeUtil.promoteToRowType(
                builder.getTypeFactory(), validator.getValidatedNodeType(values), null));
    Scalars scalars = new Scalars(this, new Scope(outer, oneRow()));
    List<BoundRows> parts = new ArrayList<>();
    List<List<RexNode>> constants = new ArrayList<>();
    for (SqlNode row : values.getOperandList()) {
      List<RexNode> cells = new ArrayList<>();
      for (SqlNode cell : RowValues.fields(row)) {
        RelDataType column = types.get(cells.size());
        RexNode value = scalars.plain(cell, "VALUES");
        cells.add(
            column.getSqlTypeName() == SqlTypeName.NULL
                ? value
                : builder.convert(value, Types.toDataType(column)));
      }
      if (cells.stream()
          .allMatch(
              cell -> values.operandCount() == 1 ? cell instanceof RexLiteral : isConstant(cell))) {
        constants.add(cells);
      } else {
        flush(constants, types, parts);
        parts.add(scalars.scope().source().rows().project(columns, cells));
      }
    }
    flush(constants, types, parts);
    return parts.size() == 1 ? parts.get(0) : combine(SqlKind.UNION, true, parts);
  }

  static boolean isConstant(RexNode value) {
    return value instanceof RexCall call
        ? !(call.getOperator() instanceof Subquery)
            && call.getOperator().isDeterministic()
            && call.getOperands().stream().allMatch(Converter::isConstant)
        : value instanceof RexLiteral || value instanceof RexDynamicParam;
  }

  private void flush(List<List<RexNode>> rows, List<RelDataType> types, List<BoundRows> parts) {
    if (!rows.isEmpty()) {
      parts.add(BoundRows.of(LiteralRows.of(columns, types, rows), types));
      rows.clear();
    }
  }

  /** What a SELECT without FROM reads. */
  Scope.Source oneRow() {
    return new Scope.Source(
        BoundRows.of(LiteralRows.of(columns, List.of(), List.of(List.of())), List.of()),
        List.of(),
        Map.of());
  }
}
