package dev.tenon.sql.parser;

import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.jspecify.annotations.Nullable;

/** One action of ALTER TABLE. */
public sealed interface Alteration {
  /** {@code ADD [COLUMN] [IF NOT EXISTS] column}, or {@code ADD CONSTRAINT [IF NOT EXISTS]}. */
  record Add(boolean ifNotExists, List<TableElement> elements) implements Alteration {}

  /** {@code DROP [COLUMN] [IF EXISTS] name}. */
  record DropColumn(boolean ifExists, String name, boolean cascade) implements Alteration {}

  /** {@code DROP CONSTRAINT [IF EXISTS] name}; with no name, {@code DROP PRIMARY KEY}. */
  record DropConstraint(boolean ifExists, @Nullable String name, boolean cascade)
      implements Alteration {}

  /** {@code RENAME TO name}. */
  record Rename(String name) implements Alteration {}

  /** {@code RENAME [COLUMN] name TO newName}. */
  record RenameColumn(String name, String newName) implements Alteration {}

  /** {@code ALTER [COLUMN] name SET DEFAULT expression}, or {@code DROP DEFAULT}. */
  record SetDefault(String column, @Nullable String text) implements Alteration {}

  /** {@code ALTER [COLUMN] name SET | DROP NOT NULL}. */
  record SetNotNull(String column, boolean notNull) implements Alteration {}

  /** {@code ALTER [COLUMN] name [SET DATA] TYPE type [USING expression]}. */
  record SetType(String column, SqlDataTypeSpec type, @Nullable String using)
      implements Alteration {}

  /** {@code SET (options)}. */
  record SetOptions(Map<String, String> options) implements Alteration {}

  /** {@code SET SCHEMA name}. */
  record SetSchema(String name) implements Alteration {}

  /** {@code RENAME CONSTRAINT [IF EXISTS] name TO newName}. */
  record RenameConstraint(boolean ifExists, String name, String newName) implements Alteration {}

  /** An action on a column that is named with IF EXISTS. */
  record IfColumnExists(String column, Alteration action) implements Alteration {}

  /** A change of a column's identity. */
  sealed interface OfIdentity extends Alteration {
    String column();
  }

  /** {@code ALTER [COLUMN] name ADD GENERATED ... AS IDENTITY}. */
  record AddIdentity(String column, TableElement.Identity identity) implements OfIdentity {}

  /** {@code ALTER [COLUMN] name DROP IDENTITY [IF EXISTS]}. */
  record DropIdentity(String column, boolean ifExists) implements OfIdentity {}

  /** {@code ALTER [COLUMN] name RESTART [[WITH] value]}. */
  record Restart(String column, @Nullable Long value) implements OfIdentity {}

  /** {@code ALTER [COLUMN] name SET GENERATED ALWAYS | BY DEFAULT}. */
  record SetGenerated(String column, boolean always) implements OfIdentity {}
}
