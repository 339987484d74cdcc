package dev.tenon.sql.binder;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.text.ValueFormatter;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.Constant;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.binder.syntax.GrammarOperators;
import dev.tenon.sql.binder.syntax.GroupedKeys;
import dev.tenon.sql.binder.syntax.OuterColumns;
import dev.tenon.sql.binder.syntax.UsingColumns;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.typing.Argument;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.Labels;
import dev.tenon.sql.typing.Literals;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.sql.typing.Quotients;
import dev.tenon.sql.typing.Types;
import dev.tenon.storage.catalog.Table;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.calcite.config.NullCollation;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.runtime.CalciteContextException;
import org.apache.calcite.runtime.Resources;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlUnknownLiteral;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.fun.SqlInOperator;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.util.SqlShuttle;
import org.apache.calcite.sql.validate.IdentifierNamespace;
import org.apache.calcite.sql.validate.SelectNamespace;
import org.apache.calcite.sql.validate.SqlMonotonicity;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorCatalogReader;
import org.apache.calcite.sql.validate.SqlValidatorException;
import org.apache.calcite.sql.validate.SqlValidatorImpl;
import org.apache.calcite.sql.validate.SqlValidatorNamespace;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql.validate.SqlValidatorTable;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.calcite.sql.validate.implicit.TypeCoercion;
import org.apache.calcite.sql.validate.implicit.TypeCoercionImpl;
import org.apache.calcite.util.DateString;
import org.apache.calcite.util.TimestampString;
import org.jspecify.annotations.Nullable;

/** Calcite's validator, with Tenon's types for literals, parameters and scalar calls. */
final class Validator extends SqlValidatorImpl {
  private static final SqlValidator.Config CONFIG =
      SqlValidator.Config.DEFAULT
          .withConformance(StatementParser.CONFORMANCE)
          .withIdentifierExpansion(true)
          .withTypeCoercionEnabled(false)
          .withCallRewrite(false)
          .withDefaultNullCollation(NullCollation.HIGH);

  private final Map<Integer, ParameterTypes.Marker> parameters = new HashMap<>();

  private final ScalarCalls calls;
  private boolean sharesColumns;

  Validator(
      SqlValidatorCatalogReader catalog, RelDataTypeFactory typeFactory, Quotients quotients) {
    super(new GrammarOperators(), catalog, typeFactory, CONFIG);
    calls = new ScalarCalls(quotients);
  }

  ScalarCalls calls() {
    return calls;
  }

  /** The type of a parameter: that which its context gave it, or else VARCHAR. */
  RelDataType typeOf(SqlDynamicParam parameter) {
    return Types.toRelType(typeFactory, marker(parameter.getIndex()).type(), true);
  }

  ParameterTypes parameterTypes(int count) {
    return new ParameterTypes(IntStream.range(0, count).mapToObj(this::marker).toList());
  }

  private ParameterTypes.Marker marker(int index) {
    return parameters.getOrDefault(index, ParameterTypes.Marker.UNKNOWN);
  }

  /** The names of a validated query's columns, without the numbers that Calcite adds to repeats. */
  List<String> columnNames(SqlNode query) {
    List<String> names = new ArrayList<>(getValidatedNodeType(query).getFieldNames());
    SqlSelect select = Labels.firstSelect(query);
    for (int i = 0; select != null && i < names.size(); i++) {
      if (SqlUtil.stripAs(select.getSelectList().get(i)) instanceof SqlIdentifier column) {
        names.set(i, Labels.of(column));
      }
    }
    return names;
  }

  private void infer(@Nullable SqlNode node, DataType type) {
    infer(
        node, type, type.isCharacter() ? ParameterTypes.Basis.UNKNOWN : ParameterTypes.Basis.CALL);
  }

  private void infer(@Nullable SqlNode node, DataType type, ParameterTypes.Basis basis) {
    if (node instanceof SqlDynamicParam parameter) {
      parameters.putIfAbsent(parameter.getIndex(), new ParameterTypes.Marker(type, basis));
      setValidatedNodeType(parameter, typeOf(parameter));
    }
  }

  /** Calcite names only the first part of a table's name if that is no schema. */
  @Override
  public CalciteContextException newValidationError(
      SqlNode node, Resources.ExInst<SqlValidatorException> error) {
    if (node instanceof SqlIdentifier name
        && name.names.size() > 1
        && error.str().equals("Object '" + name.names.get(0) + "' not found")) {
      throw Errors.at(
          node,
          SqlState.UNDEFINED_TABLE,
          "table " + name + " does not exist; there is no schema " + name.skipLast(1));
    }
    return super.newValidationError(node, error);
  }

  /**
   * Calcite would work a column's order out anew at each use, in time exponential in the nesting.
   */
  @Override
  protected SelectNamespace createSelectNamespace(SqlSelect select, SqlNode enclosing) {
    return new SelectNamespace(this, select, enclosing) {
      @Override
      public SqlMonotonicity getMonotonicity(String column) {
        return SqlMonotonicity.NOT_MONOTONIC;
      }
    };
  }

  @Override
  protected void validateSelect(SqlSelect select, RelDataType targetRowType) {
    for (SqlNode count : Arrays.asList(select.getOffset(), select.getFetch())) {
      SqlNode value =
          count instanceof SqlCall ties && Normalizer.isClause(ties, Normalizer.WITH_TIES)
              ? ties.operand(0)
              : count;
      infer(value, DataType.BIGINT);
      if (value instanceof SqlCall call && ScalarCalls.includes(call)) {
        deriveType(getEmptyScope(), call);
      }
    }
    super.validateSelect(select, targetRowType);
  }

  /**
   * Once FROM is known, hides the outer columns of a grouped query, which Calcite would want
   * grouped.
   */
  @Override
  protected void validateWhereClause(SqlSelect select) {
    super.validateWhereClause(select);
    if (sharesColumns) {
      new UsingColumns(getWhereScope(select)).rewrite(select);
    }
    if (isAggregate(select)) {
      GroupedKeys.extend(select, requireNonNull(getRawSelectScope(select)), Validator::storedTable);
      OuterColumns.hide(select, requireNonNull(getRawSelectScope(select)));
    }
  }

  private static @Nullable Table storedTable(SqlValidatorNamespace item) {
    SqlValidatorTable table = item instanceof IdentifierNamespace ? item.getTable() : null;
    Catalog.RelationTable found = table == null ? null : table.unwrap(Catalog.RelationTable.class);
    return found != null && found.relation() instanceof Relation.Stored stored
        ? stored.table()
        : null;
  }

  /** A string literal takes the type of the other values of its column. */
  @Override
  protected void validateValues(
      SqlCall values, RelDataType targetRowType, SqlValidatorScope scope) {
    Map<Integer, DataType> types = new HashMap<>();
    for (boolean converting : new boolean[] {false, true}) {
      for (SqlNode row : values.getOperandList()) {
        List<SqlNode> cells =
            row.getKind() == SqlKind.ROW && values.operandCount() > 1
                ? RowValues.fields(row)
                : List.of();
        for (int i = 0; i < cells.size(); i++) {
          SqlNode cell = cells.get(i);
          DataType type = types.get(i);
          if (converting
              && cell instanceof SqlCharStringLiteral
              && type != null
              && !type.isCharacter()
              && !Casts.isNumber(type)) {
            ((SqlCall) row)
                .setOperand(
                    i,
                    new Assignment(new Column("", type, true))
                        .createCall(cell.getParserPosition(), cell));
          } else if (type == null && cell.getKind() != SqlKind.ROW) {
            DataType own = Argument.of(cell, deriveType(scope, cell)).type();
            types.compute(i, (column, none) -> own);
          }
        }
      }
    }
    super.validateValues(values, targetRowType, scope);
  }

  @Override
  protected void validateJoin(SqlJoin join, SqlValidatorScope scope) {
    sharesColumns |= join.isNatural() || join.getConditionType() == JoinConditionType.USING;
    super.validateJoin(join, scope);
  }

  @Override
  public SqlNode expand(SqlNode expression, SqlValidatorScope scope) {
    return super.expand(
        sharesColumns ? requireNonNull(expression.accept(new UsingColumns(scope))) : expression,
        scope);
  }

  @Override
  protected void validateHavingClause(SqlSelect select) {
    if (select.getHaving() != null) {
      select.setHaving(expandCondition(select.getHaving(), select));
    }
    super.validateHavingClause(select);
  }

  @Override
  protected void validateQualifyClause(SqlSelect select) {
    SqlNode clause = select.getQualify();
    if (clause == null) {
      return;
    }
    SqlCall on =
        clause instanceof SqlCall call && Normalizer.isClause(call, Normalizer.DISTINCT_ON)
            ? call
            : null;
    SqlNode condition = expandCondition(on == null ? clause : on.operand(0), select);
    inferUnknownTypes(
        typeFactory.createSqlType(SqlTypeName.BOOLEAN), getSelectScope(select), condition);
    condition.validate(this, getSelectScope(select));
    if (!SqlTypeUtil.inBooleanFamily(deriveType(getSelectScope(select), condition))) {
      throw Errors.at(condition, SqlState.TYPE_MISMATCH, "QUALIFY needs a BOOLEAN");
    }
    select.setQualify(
        on == null
            ? condition
            : on.getOperator().createCall(on.getParserPosition(), condition, on.operand(1)));
  }

  private SqlNode expandCondition(SqlNode condition, SqlSelect select) {
    SqlValidatorScope from = getWhereScope(select);
    return expand(
        withAliases(
            condition,
            select,
            name ->
                !from.findQualifyingTableNames(
                        name.getSimple(), name, getCatalogReader().nameMatcher())
                    .isEmpty()),
        from);
  }

  /** Puts the select list's values in place of their aliases, where those are not columns too. */
  static SqlNode withAliases(
      SqlNode expression, SqlSelect select, Predicate<SqlIdentifier> isColumn) {
    return requireNonNull(
        expression.accept(
            new SqlShuttle() {
              @Override
              public SqlNode visit(SqlIdentifier name) {
                for (SqlNode item :
                    name.isSimple() && !isColumn.test(name)
                        ? select.getSelectList()
                        : List.<SqlNode>of()) {
                  if (item.getKind() == SqlKind.AS
                      && name.getSimple().equals(SqlValidatorUtil.alias(item))) {
                    return SqlUtil.stripAs(item);
                  }
                }
                return name;
              }

              @Override
              public @Nullable SqlNode visit(SqlCall call) {
                return call.isA(SqlKind.QUERY) ? call : super.visit(call);
              }
            }));
  }

  @Override
  public RelDataType deriveType(SqlValidatorScope scope, SqlNode node) {
    Cancellation.poll();
    if (node instanceof SqlDynamicParam parameter) {
      return typeOf(parameter);
    }
    if (node instanceof SqlDataTypeSpec spec) {
      return Types.toRelType(typeFactory, Types.resolve(spec), true);
    }
    boolean ours =
        node instanceof SqlCall call ? ScalarCalls.includes(call) : Literals.isValue(node);
    if (!ours) {
      if (node instanceof SqlCall call && call.getOperator() instanceof SqlInOperator) {
        matchSubquery(scope, call);
      }
      return super.deriveType(scope, node);
    }
    RelDataType type = getValidatedNodeTypeIfKnown(node);
    if (type == null) {
      type = node instanceof SqlCall call ? callType(scope, call) : literalType((SqlLiteral) node);
      type = scope.nullifyType(node, type);
      setValidatedNodeType(node, type);
    }
    return type;
  }

  /** Types the tested values of IN, ANY or ALL by the subquery's columns, as for a comparison. */
  private void matchSubquery(SqlValidatorScope scope, SqlCall call) {
    if (!call.operand(1).isA(SqlKind.QUERY) || getValidatedNodeTypeIfKnown(call) != null) {
      return;
    }
    boolean row = call.operand(0).getKind() == SqlKind.ROW;
    SqlCall owner = row ? call.operand(0) : call;
    List<RelDataTypeField> columns = deriveType(scope, call.operand(1)).getFieldList();
    for (int i = 0; i < Math.min(row ? owner.operandCount() : 1, columns.size()); i++) {
      SqlNode value = owner.operand(i);
      List<Argument> pair =
          List.of(
              Argument.of(value, deriveType(scope, value)),
              Argument.of(call.operand(1), columns.get(i).getType()));
      DataType type =
          Errors.locate(call, () -> new CallTypes("=", pair).compared()).operands().get(0);
      infer(value, type);
      if (value instanceof SqlCharStringLiteral && !type.isCharacter()) {
        Assignment conversion = new Assignment(new Column("", type, true));
        owner.setOperand(i, conversion.createCall(value.getParserPosition(), value));
      }
    }
  }

  private RelDataType callType(SqlValidatorScope scope, SqlCall call) {
    List<SqlNode> operands = ScalarCalls.operands(call);
    SqlValidatorScope operandScope = scope.getOperandScope(call);
    List<RelDataType> types = new ArrayList<>();
    for (SqlNode operand : operands) {
      types.add(deriveType(operandScope, operand));
    }
    ScalarCalls.Typed typed = calls.resolve(call, types);
    for (int i = 0; i < operands.size(); i++) {
      if (operands.get(i) instanceof SqlDynamicParam) {
        infer(
            operands.get(i),
            typed.signature().operands().get(i),
            ScalarCalls.basis(call, typed, i));
      }
    }
    return typed.resultType(typeFactory, types);
  }

  private RelDataType literalType(SqlLiteral literal) {
    validateLiteral(literal);
    Constant constant = Errors.locate(literal, () -> Literals.toConstant(literal));
    return Types.toRelType(typeFactory, constant.type(), constant.value() == null);
  }

  /** Calcite asks this for the type of a USING column, even with its own coercions off. */
  @Override
  public TypeCoercion getTypeCoercion() {
    return new TypeCoercionImpl(typeFactory, this) {
      @Override
      public @Nullable RelDataType commonTypeForBinaryComparison(
          @Nullable RelDataType left, @Nullable RelDataType right) {
        return left == null || right == null
            ? null
            : factory.leastRestrictive(List.of(left, right));
      }
    };
  }

  @Override
  public SqlLiteral resolveLiteral(SqlLiteral literal) {
    if (!(literal instanceof SqlUnknownLiteral)) {
      return literal;
    }
    Object value =
        requireNonNull(Errors.locate(literal, () -> Literals.toConstant(literal)).value());
    String text = ValueFormatter.format(value);
    SqlParserPos position = literal.getParserPosition();
    return value instanceof LocalDate
        ? SqlLiteral.createDate(new DateString(text), position)
        : SqlLiteral.createTimestamp(
            SqlTypeName.TIMESTAMP, new TimestampString(text), Types.TIMESTAMP_DIGITS, position);
  }

  @Override
  public void validateLiteral(SqlLiteral literal) {
    // Literals are checked as they are read.
  }

  @Override
  public void validateDataType(SqlDataTypeSpec type) {
    Types.resolve(type);
  }

  @Override
  protected void inferUnknownTypes(RelDataType expected, SqlValidatorScope scope, SqlNode node) {
    DataType type = expected.getSqlTypeName() == SqlTypeName.NULL ? null : Types.find(expected);
    if (node instanceof SqlDynamicParam) {
      if (type != null) {
        infer(node, type.isCharacter() ? DataType.VARCHAR : type);
      }
    } else if (SqlUtil.isNullLiteral(node, false)) {
      setValidatedNodeType(
          node, type == null ? deriveType(scope, node) : Types.toRelType(typeFactory, type, true));
    } else if (node instanceof SqlCall call && ScalarCalls.includes(call)) {
      deriveType(scope, call);
      ScalarCalls.operands(call).forEach(operand -> inferUnknownTypes(unknownType, scope, operand));
    } else {
      super.inferUnknownTypes(expected, scope, node);
    }
  }

  /** Calcite comes here for each name that it resolves, which its longest loops all do. */
  @Override
  public SqlValidatorCatalogReader getCatalogReader() {
    Cancellation.poll();
    return super.getCatalogReader();
  }
}
