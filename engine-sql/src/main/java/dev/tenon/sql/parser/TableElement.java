package dev.tenon.sql.parser;

import dev.tenon.storage.catalog.ForeignKey;
import java.util.List;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/** A part of a table's definition. Expressions are kept as their text. */
public sealed interface TableElement {
  /** Null for a constraint that was given none. */
  @Nullable String name();

  /** A column. Its keys, checks and references follow it as elements of their own. */
  record ColumnDefinition(
      String name,
      SqlDataTypeSpec type,
      boolean notNull,
      @Nullable String defaultText,
      @Nullable Identity identity,
      @Nullable String generatedText)
      implements TableElement {}

  /**
   * {@code GENERATED ALWAYS | BY DEFAULT AS IDENTITY}, or another spelling of it.
   *
   * @param sequence the SEQUENCE NAME that it is to draw from, as in a dump by PostgreSQL
   */
  record Identity(boolean always, long start, long step, @Nullable SqlIdentifier sequence) {}

  /** {@code PRIMARY KEY} or {@code UNIQUE}. */
  record Key(@Nullable String name, boolean primary, List<String> columns)
      implements TableElement {}

  /** {@code CHECK (condition)}. */
  record Check(@Nullable String name, String condition) implements TableElement {}

  /** {@code FOREIGN KEY}. No parent columns stand for the parent's primary key. */
  record Reference(
      @Nullable String name,
      List<String> columns,
      SqlIdentifier parent,
      List<String> parentColumns,
      ForeignKey.Action onDelete,
      ForeignKey.Action onUpdate)
      implements TableElement {}
}
