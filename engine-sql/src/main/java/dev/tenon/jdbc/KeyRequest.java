package dev.tenon.jdbc;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.type.Column;
import dev.tenon.jdbc.internal.SqlErrors;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.sql.parser.text.ScriptSplitter;
import dev.tenon.sql.session.Session;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The columns that an application wants back from a change. They are asked for with RETURNING. */
interface KeyRequest {
  KeyRequest NONE = (table, change) -> List.of();

  List<String> columns(Table table, SqlStatement.Change change);

  /** An INSERT's identity column or, failing that, its primary key. */
  static KeyRequest of(int generatedKeys) throws SQLException {
    if (generatedKeys == Statement.NO_GENERATED_KEYS) {
      return NONE;
    } else if (generatedKeys != Statement.RETURN_GENERATED_KEYS) {
      throw SqlErrors.of(
          SqlState.INVALID_PARAMETER,
          generatedKeys + " is neither RETURN_GENERATED_KEYS nor NO_GENERATED_KEYS");
    }
    return (table, change) -> {
      Rules.Identity identity = table.rules().identity();
      if (!(change instanceof SqlStatement.Insert)) {
        return List.of();
      } else if (identity != null) {
        return List.of(identity.column());
      }
      return table.primaryKey().stream()
          .flatMap(index -> table.names(index.columns()).stream())
          .toList();
    };
  }

  /** Names match in any case. One that matches nothing is left for the statement to refuse. */
  static KeyRequest of(String @Nullable [] names) {
    return names == null || names.length == 0
        ? NONE
        : (table, change) ->
            Arrays.stream(names)
                .map(
                    name ->
                        table.position(name) >= 0
                            ? name
                            : table.columns().stream()
                                .map(Column::name)
                                .filter(name::equalsIgnoreCase)
                                .findFirst()
                                .orElse(name))
                .toList();
  }

  static KeyRequest of(int @Nullable [] positions) {
    return positions == null || positions.length == 0
        ? NONE
        : (table, change) -> {
          for (int position : positions) {
            if (position < 1 || position > table.visibleColumns().size()) {
              throw new TenonException(
                  SqlState.INVALID_INDEX, table.label() + " has no column " + position);
            }
          }
          return Arrays.stream(positions)
              .mapToObj(position -> table.visibleColumns().get(position - 1).name())
              .toList();
        };
  }

  /** The statement as one whose rows are the keys, unless it has none to give. */
  default Optional<String> returning(Session session, String sql) {
    if (equals(NONE) || !(session.parse(sql) instanceof SqlStatement.Change change)) {
      return Optional.empty();
    } else if (!change.returning().isEmpty()) {
      return Optional.of(sql);
    }
    return session
        .target(change)
        .map(table -> columns(table, change))
        .filter(columns -> !columns.isEmpty())
        .map(
            columns ->
                ScriptSplitter.split(sql).get(0).text() + "\nRETURNING " + SqlText.names(columns));
  }
}
