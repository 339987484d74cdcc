package dev.tenon.sql.parser;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.vector.Values;
import dev.tenon.operators.expression.cast.Casts;
import dev.tenon.storage.catalog.QualifiedName;
import dev.tenon.storage.catalog.Subject;
import dev.tenon.storage.transaction.Isolation;
import dev.tenon.storage.transaction.LockMode;
import dev.tenon.storage.transaction.RowLocks;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/**
 * A parsed statement. Unquoted names are in lower case. A table's name may be qualified, and knows
 * its position. An empty list of columns means that none was given. Options keep their order; their
 * names are in lower case, and one given without a value is {@code "true"}.
 */
public sealed interface SqlStatement {
  /** SELECT, VALUES, WITH or a set operation. */
  record Query(SqlNode query) implements SqlStatement {}

  /**
   * A query of literals alone, as a pool sends to test a connection. It needs no grammar or plan.
   */
  record Constants(List<Column> columns, List<@Nullable Object> values) implements SqlStatement {
    /** Null if the text is any other statement. */
    public static @Nullable Constants of(String sql) {
      List<@Nullable Object> values =
          sql.length() > TokenCursor.MAX_CHARACTERS
              ? null
              : new TemplateScanner(sql).scanConstants();
      if (values == null) {
        return null;
      }
      List<Column> columns = new ArrayList<>();
      for (Object value : values) {
        DataType type =
            value instanceof BigDecimal number
                ? Casts.decimal(number).type()
                : Values.typeOf(requireNonNull(value));
        columns.add(new Column("?column?", requireNonNull(type), false));
      }
      return new Constants(columns, values);
    }
  }

  /** {@code query FOR UPDATE | SHARE [OF tables] [NOWAIT | SKIP LOCKED]}. */
  record LockingQuery(
      SqlNode query, LockMode mode, List<SqlIdentifier> tables, RowLocks.Waiting waiting)
      implements SqlStatement {}

  /** {@code LOCK [TABLE] names [IN mode MODE] [NOWAIT]}. */
  record LockTables(List<SqlIdentifier> tables, LockMode mode, boolean waits)
      implements SqlStatement {}

  /** {@code EXPLAIN [ANALYZE] [VERBOSE]} of a query, a change of rows or a CREATE TABLE AS. */
  record Explain(boolean analyze, boolean verbose, SqlStatement statement)
      implements SqlStatement {}

  /** A statement that changes the rows of a table. */
  sealed interface Change extends SqlStatement {
    SqlIdentifier table();

    /** What its expressions call the table. */
    String alias();

    List<SqlNode> returning();
  }

  /** {@code INSERT INTO table [(columns)] source}. DEFAULT VALUES is one row of no values. */
  record Insert(
      SqlIdentifier table,
      String alias,
      List<String> columns,
      boolean overriding,
      SqlNode source,
      @Nullable OnConflict conflict,
      List<SqlNode> returning)
      implements Change {}

  /** {@code ON CONFLICT}. With no assignments it does nothing. */
  record OnConflict(
      @Nullable String constraint,
      @Nullable IndexKeys keys,
      List<SetClause> assignments,
      @Nullable SqlNode where) {}

  /** {@code column = value}; the value is null for DEFAULT. */
  record SetClause(String column, @Nullable SqlNode value) {}

  /**
   * The query of {@code SET (a, b) = (SELECT ...)}. It is joined to each row under these names, by
   * which the clauses for its columns refer to it.
   */
  record RowSubquery(String alias, List<String> columns, SqlNode query) {}

  /** UPDATE or, with no assignments, DELETE. */
  record Modify(
      SqlIdentifier table,
      String alias,
      List<SetClause> assignments,
      List<RowSubquery> rowSubqueries,
      @Nullable SqlNode from,
      @Nullable SqlNode where,
      List<SqlNode> returning)
      implements Change {}

  /** {@code MERGE INTO table USING source ON condition}, and its WHEN clauses. */
  record Merge(
      SqlIdentifier table,
      String alias,
      SqlNode source,
      SqlNode on,
      List<When> clauses,
      List<SqlNode> returning)
      implements Change {}

  /**
   * A WHEN clause of MERGE.
   *
   * @param assignments those of an UPDATE, or the values of an INSERT. If that names no columns,
   *     their names are empty.
   */
  record When(
      Rows rows,
      @Nullable SqlNode condition,
      Effect action,
      List<SetClause> assignments,
      boolean overriding) {
    /** The rows that it is for. */
    public enum Rows {
      MATCHED,
      ONLY_IN_SOURCE,
      ONLY_IN_TARGET
    }

    /** What it does with them. */
    public enum Effect {
      DELETE,
      UPDATE,
      INSERT,
      NOTHING
    }
  }

  /** A statement that makes a table. A temporary one is named as in the schema pg_temp. */
  sealed interface TableCreation extends SqlStatement {
    SqlIdentifier name();

    boolean dropsOnCommit();

    default boolean isTemporary() {
      return name().names.size() == 2 && name().names.get(0).equals(QualifiedName.TEMPORARY);
    }
  }

  /** What statements can make, rename and drop. */
  enum ObjectKind {
    TABLE,
    VIEW,
    SEQUENCE,
    INDEX,
    SCHEMA
  }

  /** {@code CREATE SCHEMA [IF NOT EXISTS] name}. */
  record CreateSchema(String name, boolean ifNotExists) implements Definition {}

  /** {@code DROP kind [IF EXISTS] names [CASCADE]}. */
  record Drop(ObjectKind kind, List<SqlIdentifier> names, boolean ifExists, boolean cascade)
      implements Definition {}

  /** {@code ALTER kind [IF EXISTS] name RENAME TO newName}, of an index, a view or a sequence. */
  record Rename(ObjectKind kind, SqlIdentifier name, boolean ifExists, String newName)
      implements Definition {}

  /**
   * {@code COMMENT ON ... IS text}. No text removes the comment.
   *
   * @param part a column or a constraint of what is named
   */
  record Comment(
      ObjectKind kind,
      SqlIdentifier name,
      Subject.@Nullable Kind partKind,
      String part,
      @Nullable String text)
      implements Definition {}

  /** A statement that can change no answer here, such as GRANT, and only gives a warning. */
  record PassedOver(String warning) implements SqlStatement {}

  /** A statement that defines tables or indexes, and holds no query. */
  sealed interface Definition extends SqlStatement {}

  /** {@code CREATE TABLE [IF NOT EXISTS] name (elements) [WITH (options)]}. */
  record CreateTable(
      SqlIdentifier name,
      boolean ifNotExists,
      List<TableElement> elements,
      Map<String, String> options,
      boolean dropsOnCommit)
      implements Definition, TableCreation {
    public List<TableElement.ColumnDefinition> columns() {
      return ImmutableList.copyOf(Iterables.filter(elements, TableElement.ColumnDefinition.class));
    }
  }

  /** {@code CREATE [UNIQUE] INDEX [[IF NOT EXISTS] name] ON table keys}. */
  record CreateIndex(
      @Nullable String name,
      boolean unique,
      boolean ifNotExists,
      SqlIdentifier table,
      IndexKeys keys)
      implements Definition {}

  /** {@code TRUNCATE [TABLE] names [RESTART IDENTITY] [CASCADE]}. */
  record Truncate(List<SqlIdentifier> tables, boolean restartIdentity, boolean cascade)
      implements Definition {}

  /**
   * A statement that begins or ends a transaction or a savepoint, whose name it has if so. A mode
   * that it does not set is null.
   */
  record Control(
      Action action, String savepoint, @Nullable Isolation isolation, @Nullable Boolean readOnly)
      implements SqlStatement {
    public Control(Action action, String savepoint) {
      this(action, savepoint, null, null);
    }

    /** What it does. */
    public enum Action {
      BEGIN,
      SET_MODES,
      COMMIT,
      ROLLBACK,
      SAVEPOINT,
      RELEASE,
      ROLLBACK_TO
    }
  }

  /** An option of a sequence. The bounds of its type and whether it cycles are numbers too. */
  enum SequenceOption {
    TYPE_MAX,
    INCREMENT,
    MINVALUE,
    MAXVALUE,
    START,
    RESTART,
    CYCLE
  }

  /**
   * {@code CREATE SEQUENCE [IF NOT EXISTS] name options}, or ALTER with IF EXISTS. An option with
   * no value has its default.
   *
   * @param tolerant whether it has the IF
   * @param owner the column of OWNED BY, with its table; or just the name {@code none}
   */
  record DefineSequence(
      SqlIdentifier name,
      boolean creates,
      boolean tolerant,
      Map<SequenceOption, Optional<Long>> options,
      @Nullable SqlIdentifier owner)
      implements Definition {}

  /** {@code VACUUM}. */
  record Vacuum() implements SqlStatement {}

  /** {@code CHECKPOINT}. */
  record Checkpoint() implements SqlStatement {}

  /** {@code ANALYZE [table]}, which has nothing to do: statistics are kept as rows are written. */
  record Analyze() implements SqlStatement {}

  /** {@code BACKUP TO 'path'}. */
  record Backup(String path) implements SqlStatement {}

  /** {@code CHECK DATABASE}. */
  record CheckDatabase() implements SqlStatement {}

  /** {@code CREATE TABLE [IF NOT EXISTS] name [(columns)] [WITH (options)] AS query}. */
  record CreateTableAs(
      SqlIdentifier name,
      boolean ifNotExists,
      List<String> columns,
      Map<String, String> options,
      SqlNode query,
      boolean dropsOnCommit)
      implements TableCreation {}

  /** {@code CREATE [OR REPLACE] VIEW [IF NOT EXISTS] name [(columns)] AS query}. */
  record CreateView(
      SqlIdentifier name,
      boolean orReplace,
      boolean ifNotExists,
      List<String> columns,
      SqlNode query,
      String queryText)
      implements SqlStatement {}

  /** {@code COPY table [(columns)] FROM 'path' [[WITH] (options)]}. */
  record CopyFrom(
      SqlIdentifier table, List<String> columns, String path, Map<String, String> options)
      implements SqlStatement {}

  /** {@code COPY (query) TO 'path' [[WITH] (options)]}. A table stands for the query of it. */
  record CopyTo(SqlNode query, String path, Map<String, String> options) implements SqlStatement {}

  /** {@code SET name = value}, or with TO. Setting DEFAULT is a {@link Reset}. */
  record Set(String name, String value) implements SqlStatement {}

  /** {@code SET LOCAL}: a setting that lasts until the transaction ends. */
  record SetLocal(Set change) implements SqlStatement {}

  /** {@code RESET name}; the name is null for ALL. */
  record Reset(@Nullable String name) implements SqlStatement {}

  /** {@code SHOW name}; the name is null for ALL. */
  record Show(@Nullable String name) implements SqlStatement {}

  /** {@code CREATE DEVICE name [WITH (options)]}. */
  record CreateDevice(String name, Map<String, String> options) implements SqlStatement {}

  /** {@code DROP DEVICE [IF EXISTS] name}. */
  record DropDevice(String name, boolean ifExists) implements SqlStatement {}

  /** {@code ALTER TABLE [IF EXISTS] name actions}. */
  record AlterTable(SqlIdentifier name, boolean ifExists, List<Alteration> actions)
      implements Definition {}
}
