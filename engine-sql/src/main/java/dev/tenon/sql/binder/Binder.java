package dev.tenon.sql.binder;

import com.google.common.collect.Iterators;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.sql.binder.lowering.Projection;
import dev.tenon.sql.binder.relation.Relation;
import dev.tenon.sql.binder.relation.Relations;
import dev.tenon.sql.binder.syntax.Overviews;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.parser.stored.StoredNames;
import dev.tenon.sql.parser.syntax.Overview;
import dev.tenon.sql.plan.logical.Columns;
import dev.tenon.sql.plan.logical.Definition;
import dev.tenon.sql.plan.logical.Hint;
import dev.tenon.sql.plan.logical.Query;
import dev.tenon.sql.typing.Labels;
import dev.tenon.sql.typing.Limits;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.sql.typing.Quotients;
import dev.tenon.sql.typing.TypeFactory;
import dev.tenon.sql.typing.Types;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.calcite.prepare.Prepare;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.jspecify.annotations.Nullable;

/** Resolves the names and types of one statement. It leaves the parsed statement unchanged. */
public final class Binder {
  private final RelDataTypeFactory typeFactory = newTypeFactory();
  private final ExactRexBuilder builder = new ExactRexBuilder(typeFactory);
  private final Columns columns = new Columns(builder);
  private final List<Hint> hints = new ArrayList<>();
  private final Limits limits = new Limits();
  private final Set<Relation.View> openViews = new HashSet<>();

  private final Catalog catalog;
  private final Quotients quotients;
  private Supplier<ParameterTypes> parametersSoFar = () -> ParameterTypes.NONE;

  public Binder(Relations relations) {
    this(relations, false);
  }

  /** See {@link Quotients} for when their scale is coarse. */
  public Binder(Relations relations, boolean coarseQuotients) {
    quotients = new Quotients(coarseQuotients);

    catalog = new Catalog(relations, typeFactory, this::expand);
  }

  private static RelDataTypeFactory newTypeFactory() {
    WarmUp.awaitBinder();
    return new TypeFactory();
  }

  public BoundQuery bindQuery(SqlNode query) {
    Overview overview = Overview.askedBy(query);
    if (overview == null) {
      return guarded(() -> bind(query, UnaryOperator.identity(), false));
    }
    SqlNode source = ((SqlCall) query).operand(0);
    BoundQuery rows = bindQuery(source);
    Table table = wholeTable(source);
    return bindQuery(
        overview == Overview.DESCRIBE
            ? Overviews.describe(table == null ? rows.columns() : table.visibleColumns(), table)
            : Overviews.summarize(source, rows.columns(), table != null));
  }

  /** The table that a query reads, if it is no more than {@code SELECT * FROM} that. */
  private @Nullable Table wholeTable(SqlNode query) {
    return query instanceof SqlSelect select
            && select.getSelectList().size() == 1
            && Labels.isStar(select.getSelectList().get(0))
            && select.getWhere() == null
            && select.getFrom() instanceof SqlIdentifier
            && catalog.firstUsed() instanceof Relation.Stored stored
        ? stored.table()
        : null;
  }

  /** Binds the text of a view. */
  public BoundQuery bindStored(String sql) {
    SqlNode query = StoredNames.pinned(((SqlStatement.Query) StatementParser.parse(sql)).query());
    return guarded(() -> bind(query, UnaryOperator.identity(), true));
  }

  /** Binds the rows of an INSERT, and converts them to the types of its columns. */
  public BoundQuery bindInsert(List<Column> targets, SqlNode source) {
    return guarded(
        () -> {
          InsertSource insert = new InsertSource(targets, source);
          BoundQuery rows = bind(source, insert::assignItems, false);
          Query assigned =
              Projection.of(
                  columns, rows.query().node(), insert.assignColumns(values(rows), builder));
          return new BoundQuery(
              assigned,
              columns,
              targets,
              rows.parameterTypes(),
              rows.relationsUsed(),
              hints,
              quotients.risk());
        });
  }

  private BoundQuery guarded(Supplier<BoundQuery> binding) {
    try {
      return binding.get();
    } catch (RuntimeException | AssertionError | StackOverflowError e) {
      throw parametersSoFar.get().attachTo(ValidatorErrors.translate(e, catalog));
    }
  }

  private BoundQuery bind(SqlNode query, UnaryOperator<SqlNode> prepare, boolean stored) {
    Prepare.CatalogReader reader = catalog.reader(stored);
    Validator validator = new Validator(reader, typeFactory, quotients);
    Normalizer normalizer = new Normalizer(hints, catalog, limits);
    SqlNode normalized = normalizer.normalize(query);
    if (normalizer.parameterCount() > 0) {
      parametersSoFar = () -> validator.parameterTypes(normalizer.parameterCount());
    }
    SqlNode validated = validator.validate(prepare.apply(normalized));
    BoundRows rows =
        new Converter(validator, reader, columns, limits).query(validated, null, !stored);
    List<String> labels = Labels.of(query, validator.columnNames(validated));
    List<Column> described = new ArrayList<>();
    for (RelDataType type : rows.types()) {
      described.add(
          new Column(labels.get(described.size()), Types.toDataType(type), type.isNullable()));
    }
    Limits.checkColumns(labels.size());
    return new BoundQuery(
        rows.query(),
        columns,
        List.copyOf(described),
        validator.parameterTypes(normalizer.parameterCount()),
        catalog.relationsUsed(),
        hints,
        quotients.risk());
  }

  private Catalog.BoundView expand(Relation.View view) {
    BoundQuery bound = bindView(view);
    List<String> names = new ArrayList<>(names(bound.columns()));
    Collections.copy(names, view.columnNames());
    Iterator<BoundQuery> uses =
        Iterators.concat(
            Iterators.singletonIterator(bound), Stream.generate(() -> bindView(view)).iterator());
    Supplier<BoundRows> binding =
        () -> {
          BoundQuery next = uses.next();
          return new BoundRows(next.query().node(), values(next));
        };
    return new Catalog.BoundView(
        RexUtil.createStructType(
            typeFactory, values(bound), SqlValidatorUtil.uniquify(names, true), null),
        new NamedQuery(columns, view.name(), Definition.Materialized.IF_CHEAPER, true, binding));
  }

  private BoundQuery bindView(Relation.View view) {
    if (!openViews.add(view)) {
      throw new TenonException(
          SqlState.INVALID_STATEMENT, "view " + view.name() + " is defined in terms of itself");
    }
    try {
      BoundQuery bound = bindStored(view.sql());
      if (view.columnNames().size() > bound.columns().size()) {
        throw new TenonException(SqlState.INVALID_STATEMENT, "it has more names than columns");
      }
      return bound;
    } catch (TenonException e) {
      throw new TenonException(e.state(), "in view " + view.name() + ", " + e.getMessage(), e);
    } finally {
      openViews.remove(view);
    }
  }

  /** A reference to each column of a query's result. */
  private List<RexNode> values(BoundQuery bound) {
    List<RexNode> values = new ArrayList<>();
    for (int column : bound.query().outputs()) {
      boolean nullable = bound.columns().get(values.size()).nullable();
      values.add(
          new RexInputRef(
              column,
              typeFactory.createTypeWithNullability(
                  columns.reference(column).getType(), nullable)));
    }
    return values;
  }

  private static List<String> names(List<Column> columns) {
    return columns.stream().map(Column::name).toList();
  }
}
