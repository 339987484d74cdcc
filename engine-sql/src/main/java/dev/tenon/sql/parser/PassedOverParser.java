package dev.tenon.sql.parser;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableMap;
import dev.tenon.core.error.TenonException;
import java.util.Optional;

/**
 * Reads the statements of PostgreSQL's dumps and migrations that can change no answer here: owners,
 * privileges, and settings whose value is how Tenon behaves anyway.
 */
final class PassedOverParser {
  private static final String NO_USERS = "Tenon has no users or privileges";
  private static final String ANY = "(?s).*";

  /** For each setting, the values that may be passed over. */
  private static final ImmutableMap<String, String> SETTINGS =
      ImmutableMap.<String, String>builder()
          .put("application_name", ANY)
          .put("check_function_bodies", ANY)
          .put("client_encoding", "utf-?8|unicode|sql_ascii")
          .put("client_min_messages", ANY)
          .put("default_table_access_method", "heap")
          .put("default_tablespace", ANY)
          .put("default_with_oids", "false|off")
          .put("escape_string_warning", ANY)
          .put("idle_in_transaction_session_timeout", "0")
          .put("row_security", ANY)
          .put("standard_conforming_strings", "on")
          .put("statement_timeout", "0")
          .put("transaction_timeout", "0")
          .put("xmloption", ANY)
          .buildOrThrow();

  private PassedOverParser() {}

  /** The statement that comes next, if it is one to pass over. */
  static Optional<SqlStatement> statement(TokenCursor tokens) {
    if (tokens.at("GRANT") || tokens.at("REVOKE")) {
      return Optional.of(skip(tokens, tokens.word(), NO_USERS));
    } else if (tokens.at("ALTER", "DEFAULT", "PRIVILEGES")
        || tokens.at("SET", "SESSION", "AUTHORIZATION")) {
      return Optional.of(skip(tokens, "a statement about users", NO_USERS));
    } else if (tokens.accept("CREATE", "EXTENSION", "IF", "NOT", "EXISTS", "plpgsql")) {
      return Optional.of(
          skip(tokens, "CREATE EXTENSION plpgsql", "a function that needs it will be refused"));
    } else if (tokens.at("SELECT")
        && tokens.accept(
            "SELECT",
            "pg_catalog",
            ".",
            "set_config",
            "(",
            "'search_path'",
            ",",
            "''",
            ",",
            "false",
            ")")) {
      // A dump names the schema of everything, and whoever loads it wants to keep their own path.
      return Optional.of(warning("emptying search_path", "a dump does not need it"));
    }
    return Optional.empty();
  }

  /** The same for what follows ALTER and a name. */
  static Optional<SqlStatement> alteration(TokenCursor tokens) {
    if (tokens.accept("OWNER", "TO")) {
      tokens.take();
      return Optional.of(warning("OWNER TO", NO_USERS));
    } else if (tokens.at("CLUSTER", "ON") || tokens.at("REPLICA", "IDENTITY")) {
      return Optional.of(skip(tokens, tokens.word(), "it only concerns PostgreSQL's storage"));
    }
    return Optional.empty();
  }

  /** The same for a setting. One that would change what statements mean is refused. */
  static Optional<SqlStatement> setting(String name, String value) {
    String harmless = SETTINGS.get(name);
    if (harmless != null && !Ascii.toLowerCase(value).matches(harmless)) {
      throw TenonException.unsupported("setting " + name + " to " + SqlText.string(value));
    }
    return harmless == null
        ? Optional.empty()
        : Optional.of(warning("SET " + name, "Tenon has no need of it"));
  }

  /** Passes over the rest of a statement. */
  static SqlStatement skip(TokenCursor tokens, String what, String reason) {
    tokens.skipStatement();
    return warning(what, reason);
  }

  private static SqlStatement warning(String what, String reason) {
    return new SqlStatement.PassedOver(what + " was passed over: " + reason);
  }
}
