package dev.tenon.sql.binder;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.typing.Labels;
import dev.tenon.sql.typing.Limits;
import dev.tenon.sql.typing.ParameterTypes;
import dev.tenon.sql.typing.TypeFactory;
import dev.tenon.sql.typing.Types;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.prepare.Prepare;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.validate.SqlValidatorUtil;

/** Resolves the names and types of one statement. It leaves the parsed statement unchanged. */
public final class Binder {
  private final RelDataTypeFactory typeFactory = new TypeFactory();
  private final ExactRexBuilder builder = new ExactRexBuilder(typeFactory);
  private final Hints hints = new Hints();
  private final Limits limits = new Limits();
  private final Set<Relation.View> openViews = new HashSet<>();
  private final RelOptCluster cluster;
  private final Catalog catalog;
  private Supplier<ParameterTypes> parametersSoFar = () -> ParameterTypes.NONE;

  public Binder(Relations relations) {
    cluster = RelOptCluster.create(new HepPlanner(HepProgram.builder().build()), builder);

    catalog = new Catalog(relations, typeFactory, this::expand);
  }

  public BoundQuery bindQuery(SqlNode query) {
    return guarded(() -> bind(query, UnaryOperator.identity(), true));
  }

  /** Binds the rows of an INSERT, and converts them to the types of its columns. */
  public BoundQuery bindInsert(List<Column> targets, SqlNode source) {
    return guarded(
        () -> {
          InsertSource insert = new InsertSource(targets, source);
          BoundQuery rows = bind(source, insert::assignItems, true);
          RelNode assigned =
              project(rows.rel(), insert.assignColumns(rows.rel(), builder), names(targets));
          return new BoundQuery(
              assigned, targets, rows.parameterTypes(), rows.relationsUsed(), hints);
        });
  }

  private BoundQuery guarded(Supplier<BoundQuery> binding) {
    try {
      return binding.get();
    } catch (RuntimeException | AssertionError | StackOverflowError e) {
      throw parametersSoFar.get().attachTo(ValidatorErrors.translate(e, catalog));
    }
  }

  private BoundQuery bind(SqlNode query, UnaryOperator<SqlNode> prepare, boolean keepOrder) {
    Prepare.CatalogReader reader = catalog.reader();
    Validator validator = new Validator(reader, typeFactory);
    Normalizer normalizer = new Normalizer(hints, catalog, limits);
    SqlNode normalized = normalizer.normalize(query);
    if (normalizer.parameterCount() > 0) {
      parametersSoFar = () -> validator.parameterTypes(normalizer.parameterCount());
    }
    SqlNode validated = validator.validate(prepare.apply(normalized));
    RelNode rel =
        new Converter(validator, reader, cluster, hints, limits).query(validated, null, keepOrder);
    List<String> labels = Labels.of(query, validator.columnNames(validated));
    List<Column> columns = new ArrayList<>();
    for (RelDataTypeField field : rel.getRowType().getFieldList().subList(0, labels.size())) {
      RelDataType type = field.getType();
      columns.add(
          new Column(labels.get(field.getIndex()), Types.toDataType(type), type.isNullable()));
    }
    Limits.checkColumns(labels.size());
    return new BoundQuery(
        rel,
        List.copyOf(columns),
        validator.parameterTypes(normalizer.parameterCount()),
        catalog.relationsUsed(),
        hints);
  }

  private RelNode expand(Relation.View view) {
    if (!openViews.add(view)) {
      throw new TenonException(
          SqlState.INVALID_STATEMENT, "view " + view.name() + " is defined in terms of itself");
    }
    try {
      SqlNode query = ((SqlStatement.Query) StatementParser.parse(view.sql())).query();
      BoundQuery bound = guarded(() -> bind(query, UnaryOperator.identity(), false));
      List<String> names = new ArrayList<>(names(bound.columns()));
      if (view.columnNames().size() > names.size()) {
        throw new TenonException(SqlState.INVALID_STATEMENT, "it has more names than columns");
      }
      Collections.copy(names, view.columnNames());
      return project(bound.rel(), firstColumns(bound.rel(), names.size()), names);
    } catch (TenonException e) {
      throw new TenonException(e.state(), "in view " + view.name() + ", " + e.getMessage(), e);
    } finally {
      openViews.remove(view);
    }
  }

  private List<? extends RexNode> firstColumns(RelNode rel, int count) {
    return builder.identityProjects(rel.getRowType()).subList(0, count);
  }

  private static RelNode project(
      RelNode input, List<? extends RexNode> values, List<String> names) {
    RelOptCluster cluster = input.getCluster();
    RelDataType row =
        RexUtil.createStructType(
            cluster.getTypeFactory(), values, SqlValidatorUtil.uniquify(names, true), null);
    return new LogicalProject(cluster, cluster.traitSet(), List.of(), input, values, row, Set.of());
  }

  private static List<String> names(List<Column> columns) {
    return columns.stream().map(Column::name).toList();
  }
}
