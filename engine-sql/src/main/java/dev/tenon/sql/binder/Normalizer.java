package dev.tenon.sql.binder;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import dev.tenon.core.type.DataType;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.binder.syntax.ArraySyntax;
import dev.tenon.sql.binder.syntax.WithItems;
import dev.tenon.sql.function.Analytic;
import dev.tenon.sql.function.FunctionRegistry;
import dev.tenon.sql.function.builtin.SeriesFamily;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.parser.syntax.MaterializedName;
import dev.tenon.sql.plan.logical.Hint;
import dev.tenon.sql.typing.Errors;
import dev.tenon.sql.typing.Labels;
import dev.tenon.sql.typing.Limits;
import dev.tenon.sql.typing.Literals;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlHint;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlUnresolvedFunction;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.fun.SqlLiteralChainOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.util.SqlShuttle;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.jspecify.annotations.Nullable;

/**
 * Copies a parsed query, which the validator would change, into the few forms that the binder
 * knows: each function as a plain call, row values taken apart, and long chains balanced.
 */
final class Normalizer extends SqlShuttle {
  /** Clauses that the grammar has no node for. */
  static final String DISTINCT_ON = "DISTINCT ON";

  static final String WITH_TIES = "FETCH ... WITH TIES";
  private static final String GROUP_BY_ALL = "GROUP BY ALL";

  /** A shorter chain of unions keeps its shape, on which a recursion depends. */
  private static final int MIN_BALANCED_UNION = 16;

  private final List<Hint> hints;
  private final Catalog catalog;
  private final Limits limits;
  private final FunctionRegistry functions;
  private List<SqlNode> windows = List.of();
  private int parameterCount;
  private @Nullable SqlNode root;

  /** Adds the hints that it meets to those given. */
  Normalizer(List<Hint> hints, Catalog catalog, Limits limits) {
    this.hints = hints;
    this.catalog = catalog;
    this.limits = limits;
    this.functions = catalog.functions();
  }

  SqlNode normalize(SqlNode node) {
    root = root == null ? node : root;
    return requireNonNull(node.accept(this));
  }

  int parameterCount() {
    return parameterCount;
  }

  static boolean isClause(SqlCall call, String name) {
    return call.getKind() == SqlKind.OTHER && call.getOperator().getName().equals(name);
  }

  static SqlSelect select(SqlNode item, @Nullable SqlNode from) {
    return Queries.select(List.of(item), from, null);
  }

  @Override
  public SqlNode visit(SqlDynamicParam parameter) {
    parameterCount = Math.max(parameterCount, parameter.getIndex() + 1);
    return parameter;
  }

  @Override
  public SqlNode visit(SqlLiteral literal) {
    return Literals.normalize(literal);
  }

  @Override
  public SqlNode visit(SqlIdentifier name) {
    String word = name.isSimple() && !name.isComponentQuoted(0) ? name.getSimple() : "";
    SqlParserPos at = name.getParserPosition();
    if (word.equals("current_user") || word.equals("session_user")) {
      return SqlStdOperatorTable.CAST.createCall(
          at, SqlLiteral.createCharString(Relations.USER, at), Types.toSpec(DataType.VARCHAR, at));
    } else if (word.equals("current_schema")) {
      SqlNode schema =
          catalog
              .relations()
              .currentSchema()
              .<SqlNode>map(text -> SqlLiteral.createCharString(text, at))
              .orElse(SqlLiteral.createNull(at));
      return SqlStdOperatorTable.CAST.createCall(at, schema, Types.toSpec(DataType.VARCHAR, at));
    }
    DataType type = Spellings.clockType(word);
    if (type != null) {
      return Spellings.now(type, at, functions);
    }
    // The validator writes a table's schema into its name, which another search path would then
    // see.
    return name instanceof MaterializedName ? name : name.clone(at);
  }

  @Override
  public SqlNode visit(SqlNodeList list) {
    return new SqlNodeList(list.stream().map(this::normalize).toList(), list.getParserPosition());
  }

  @Override
  public SqlNode visit(SqlCall call) {
    return limits.inside(call, () -> convert(call));
  }

  private SqlNode convert(SqlCall call) {
    SqlNode withoutArrays = ArraySyntax.expand(call);
    if (withoutArrays != null) {
      return normalize(withoutArrays);
    }
    SqlNode expanded =
        Analytics.includes(call, catalog.functions())
            ? new Analytics(this::normalize, windows, functions).fold(call)
            : RowValues.expand(call, this::normalize);
    if (expanded != null) {
      return expanded;
    }
    return switch (call.getKind()) {
      case HINT -> {
        hints.add(hint((SqlHint) call));
        yield call;
      }
      case AND, OR ->
          balance(
              call.getOperator(),
              call.getParserPosition(),
              chain(call).stream().map(this::normalize).toList());
      case UNION ->
          chain(call).size() < MIN_BALANCED_UNION
              ? copyOf(call)
              : balance(
                  call.getOperator(),
                  call.getParserPosition(),
                  chain(call).stream().map(this::normalize).toList());
      case SELECT -> select((SqlSelect) call, null);
      case ORDER_BY -> ordered((SqlOrderBy) call);
      case WITH -> copyOf(WithItems.inOrder((SqlWith) call));
      case WITH_ITEM -> WithItems.markRecursion((SqlWithItem) numberRepeats(copyOf(call), 2));
      case JOIN -> bindCommasLast((SqlJoin) copyOf(call));
      case COLLECTION_TABLE -> tableCall(call, List.of());
      case AS, LATERAL -> {
        SqlNode aliased =
            call.operand(0).getKind() == SqlKind.LATERAL
                ? call.<SqlCall>operand(0).operand(0)
                : call.operand(0);
        yield aliased.getKind() == SqlKind.COLLECTION_TABLE
            ? tableCall((SqlCall) aliased, call.getOperandList().subList(1, call.operandCount()))
            : numberRepeats(copyOf(call), 0);
      }
      case UNNEST,
          MATCH_RECOGNIZE,
          PIVOT,
          UNPIVOT,
          TABLESAMPLE,
          SNAPSHOT,
          LAMBDA,
          WITHIN_DISTINCT,
          EXTEND,
          DEFAULT,
          ITEM,
          DOT,
          OVERLAPS,
          JDBC_FN,
          ARRAY_VALUE_CONSTRUCTOR,
          ARRAY_QUERY_CONSTRUCTOR,
          MAP_VALUE_CONSTRUCTOR,
          MAP_QUERY_CONSTRUCTOR,
          CURSOR,
          UNIQUE ->
          throw Errors.unsupported(
              call,
              call.getKind() == SqlKind.ITEM
                  ? "a subscript"
                  : call.getKind() == SqlKind.DOT
                      ? "a field of a row value"
                      : call.getOperator().getName());
      case LITERAL_CHAIN -> SqlLiteralChainOperator.concatenateOperands(call);
      default -> Spellings.rewrite(copyOf(call), functions);
    };
  }

  private static Hint hint(SqlHint hint) {
    if (hint.getOptionFormat() == SqlHint.HintOptionFormat.KV_LIST) {
      throw Errors.unsupported(hint, "a hint with named options");
    }
    return new Hint(hint.getName(), hint.getOptionList());
  }

  private SqlCall copyOf(SqlCall call) {
    CallCopyingArgHandler copier = new CallCopyingArgHandler(call, true);
    call.getOperator().acceptCall(this, call, false, copier);
    return (SqlCall) copier.result();
  }

  /** The operands of a chain of one operator, which the parser nests as deep as it is long. */
  private static List<SqlNode> chain(SqlCall call) {
    List<SqlNode> operands = new ArrayList<>();
    SqlNode rest = call;
    while (rest instanceof SqlCall link && link.getOperator().equals(call.getOperator())) {
      operands.add(link.operand(1));
      rest = link.operand(0);
    }
    operands.add(rest);
    return Lists.reverse(operands);
  }

  static SqlNode balance(SqlOperator operator, SqlParserPos at, List<SqlNode> operands) {
    int half = (operands.size() + 1) / 2;
    return operands.size() == 1
        ? operands.get(0)
        : operator.createCall(
            at,
            balance(operator, at, operands.subList(0, half)),
            balance(operator, at, operands.subList(half, operands.size())));
  }

  /** Numbers the repeated names of a table's query, as Calcite's star needs them all to differ. */
  private static SqlCall numberRepeats(SqlCall table, int queryOperand) {
    SqlSelect select = Labels.firstSelect(table.operand(queryOperand));
    if (select != null && !select.hasOrderBy()) {
      Multiset<String> seen = HashMultiset.create();
      select
          .getSelectList()
          .replaceAll(
              item -> {
                String name = Labels.isStar(item) ? null : SqlValidatorUtil.alias(item);
                int before = name == null ? 0 : seen.add(name, 1);
                return before == 0
                    ? item
                    : SqlValidatorUtil.addAlias(SqlUtil.stripAs(item), name + "_" + before);
              });
    }
    return table;
  }

  /** Takes the table's alias and its columns', or none. */
  private SqlNode tableCall(SqlCall table, List<SqlNode> aliases) {
    SqlCall function = table.operand(0);
    SqlParserPos at = table.getParserPosition();
    List<SqlNode> operands =
        new ArrayList<>(
            aliases.isEmpty()
                ? List.of(new SqlIdentifier(function.getOperator().getName(), at))
                : aliases);
    operands.add(
        0,
        SeriesFamily.isCalledBy(function)
            ? SqlStdOperatorTable.LATERAL.createCall(
                at,
                select(
                    SqlValidatorUtil.addAlias(normalize(function), columnOf(function, aliases)),
                    null))
            : TableCalls.resolve(function, catalog));
    return SqlStdOperatorTable.AS.createCall(at, operands);
  }

  /**
   * The name of the one column of a function in FROM. PostgreSQL knows the elements of a JSON array
   * both as {@code value} and by the alias; here it is whichever the query uses.
   */
  private String columnOf(SqlCall function, List<SqlNode> aliases) {
    String name = function.getOperator().getName();
    if (name.contains("_array_elements")
        && (aliases.isEmpty()
            || contains(
                root,
                node ->
                    node instanceof SqlIdentifier used
                        && Iterables.getLast(used.names).equals("value")))) {
      return "value";
    }
    return aliases.isEmpty() ? name : ((SqlIdentifier) aliases.get(0)).getSimple();
  }

  /** The parser reads {@code a, b RIGHT JOIN c} from the left, but a comma binds last of all. */
  private static SqlNode bindCommasLast(SqlJoin join) {
    boolean differs =
        join.getJoinType() == JoinType.RIGHT
            || join.getJoinType() == JoinType.FULL
            || join.isNatural()
            || join.getConditionType() == JoinConditionType.USING;
    SqlJoin first = join;
    while (differs && first.getLeft() instanceof SqlJoin left) {
      if (left.getJoinType() == JoinType.COMMA) {
        first.setLeft(left.getRight());
        left.setRight(join);
        return left;
      }
      first = left;
    }
    return join;
  }

  /** An ORDER BY joins the SELECT that it follows, whose windows it may name. */
  private SqlNode ordered(SqlOrderBy order) {
    if (order.query instanceof SqlWith with && with.body.getKind() == SqlKind.SELECT) {
      SqlNode body =
          new SqlOrderBy(
              order.getParserPosition(), with.body, order.orderList, order.offset, order.fetch);
      return normalize(new SqlWith(with.getParserPosition(), with.withList, body));
    }
    return order.query instanceof SqlSelect select
        ? limits.inside(select, () -> select(select, order))
        : copyOf(order);
  }

  private SqlNode select(SqlSelect parsed, @Nullable SqlOrderBy order) {
    List<SqlNode> enclosing = windows;
    windows = parsed.getWindowList();
    SqlSelect copy =
        (SqlSelect)
            copyOf(
                new SqlSelect(
                    parsed.getParserPosition(),
                    (SqlNodeList) parsed.getOperandList().get(0),
                    parsed.getSelectList(),
                    parsed.getFrom(),
                    parsed.getWhere(),
                    parsed.getGroup(),
                    parsed.getHaving(),
                    null,
                    parsed.getQualify(),
                    order == null ? null : order.orderList,
                    order == null ? null : order.offset,
                    order == null ? null : order.fetch,
                    parsed.getHints()));
    windows = enclosing;
    if (copy.getQualify() instanceof SqlCall on && isClause(on, DISTINCT_ON)) {
      // Its values are resolved as those of ORDER BY are, so they travel at its front.
      List<SqlNode> keys = new ArrayList<>(on.getOperandList().subList(1, on.operandCount()));
      SqlParserPos at = on.getParserPosition();
      copy.setQualify(
          on.getOperator()
              .createCall(
                  at,
                  on.operand(0),
                  SqlLiteral.createExactNumeric(Integer.toString(keys.size()), at)));
      keys.addAll(Objects.requireNonNullElse(copy.getOrderList(), SqlNodeList.EMPTY));
      copy.setOrderBy(new SqlNodeList(keys, at));
    }
    if (copy.getGroup() != null
        && copy.getGroup().size() == 1
        && copy.getGroup().get(0) instanceof SqlCall all
        && isClause(all, GROUP_BY_ALL)) {
      groupByAll(copy, all);
    }
    label(parsed, copy);
    return copy;
  }

  /** Groups by each item that reads a column and holds no aggregate. */
  private static void groupByAll(SqlSelect select, SqlNode place) {
    List<SqlNode> ordinals = new ArrayList<>();
    for (int i = 0; i < select.getSelectList().size(); i++) {
      SqlNode item = SqlUtil.stripAs(select.getSelectList().get(i));
      if (Labels.isStar(item)) {
        throw Errors.unsupported(place, "GROUP BY ALL with a star");
      } else if (contains(item, SqlIdentifier.class::isInstance)
          && !contains(
              item,
              node -> node instanceof SqlCall call && Analytic.of(call.getOperator()) != null)) {
        ordinals.add(
            SqlLiteral.createExactNumeric(Integer.toString(i + 1), place.getParserPosition()));
      }
    }
    select.setGroupBy(
        ordinals.isEmpty() ? null : new SqlNodeList(ordinals, place.getParserPosition()));
  }

  /** Lets outer queries and ORDER BY name a function's result, where that can hide no column. */
  private static void label(SqlSelect parsed, SqlSelect copy) {
    List<String> labels = parsed.getSelectList().stream().map(Labels::of).toList();
    Multiset<String> counts = HashMultiset.create(labels);
    for (int i = 0; i < labels.size(); i++) {
      SqlNode item = copy.getSelectList().get(i);
      String label = labels.get(i);
      Predicate<SqlNode> mention =
          node -> node instanceof SqlIdentifier name && name.names.contains(label);
      if (item instanceof SqlCall call
          && (call.getOperator() instanceof SqlFunction
              || (parsed.getSelectList().get(i) instanceof SqlCall given
                  && given.getOperator() instanceof SqlUnresolvedFunction))
          && counts.count(label) == 1
          && !contains(item, mention)
          && !contains(copy.getGroup(), mention)) {
        copy.getSelectList().set(i, SqlValidatorUtil.addAlias(item, label));
      }
    }
  }

  private static boolean contains(@Nullable SqlNode node, Predicate<SqlNode> test) {
    List<SqlNode> children =
        node instanceof SqlNodeList list
            ? list
            : node instanceof SqlCall call ? call.getOperandList() : List.of();
    return node != null
        && (test.test(node) || children.stream().anyMatch(child -> contains(child, test)));
  }
}
