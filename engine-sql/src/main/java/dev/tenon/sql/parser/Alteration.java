package dev.tenon.sql.parser;

import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.jspecify.annotations.Nullable;

/** One action of ALTER TABLE. */
public sealed interface Alteration {
  /** {@code ADD [COLUMN] [IF NOT EXISTS] column}, or {@code ADD constraint}. */
  record Add(boolean ifNotExists, List<TableElement> elements) implements Alteration {}

  /** {@code DROP [COLUMN] [IF EXISTS] name}. */
  record DropColumn(boolean ifExists, String name) implements Alteration {}

  /** {@code DROP CONSTRAINT [IF EXISTS] name}. */
  record DropConstraint(boolean ifExists, String name) implements Alteration {}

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
}
