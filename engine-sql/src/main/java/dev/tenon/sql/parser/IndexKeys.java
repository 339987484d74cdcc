package dev.tenon.sql.parser;

import dev.tenon.sql.parser.grammar.Token;
import dev.tenon.storage.btree.KeyOrder;
import dev.tenon.storage.catalog.Index;
import dev.tenon.storage.catalog.Rules;
import dev.tenon.storage.catalog.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/**
 * What an index orders its rows by, as CREATE INDEX and ON CONFLICT spell it.
 *
 * @param condition the WHERE of a partial index
 */
public record IndexKeys(List<IndexKeys.Part> parts, @Nullable String condition) {
  /** A column's name, or the text of an expression. */
  public record Part(String text, boolean isColumn, KeyOrder order) {
    /** It as an expression. */
    public String sql() {
      return isColumn ? SqlText.name(text) : "(" + text + ")";
    }
  }

  public static IndexKeys ascending(List<String> columns) {
    return new IndexKeys(
        columns.stream().map(column -> new Part(column, true, KeyOrder.of(false, false))).toList(),
        null);
  }

  /** The keys that an index was made with. */
  public static IndexKeys of(Table table, Index index) {
    List<Part> parts = new ArrayList<>();
    String condition = null;
    for (int at = 0; at < index.columns().size(); at++) {
      String column = table.columns().get(index.columns().get(at)).name();
      Rules.Generated rule = table.rules().generated().get(column);
      if (rule == null || !rule.hidden()) {
        parts.add(new Part(column, true, index.orders().get(at)));
      } else if (at == 0 && rule.condition() != null) {
        condition = rule.condition();
      } else {
        parts.add(new Part(rule.expression(), false, index.orders().get(at)));
      }
    }
    return new IndexKeys(List.copyOf(parts), condition);
  }

  /** Reads {@code (keys) [WHERE condition]}, with the clauses between that only tune an index. */
  static IndexKeys read(TokenCursor tokens, Clauses clauses) {
    tokens.expect("(");
    List<Part> parts = new ArrayList<>();
    do {
      parts.add(part(tokens, clauses));
    } while (tokens.accept(","));
    clauses.closeList();
    if (tokens.accept("INCLUDE")) {
      clauses.optionalColumnNames();
    }
    tokens.accept("NULLS", "DISTINCT");
    clauses.refuse("NULLS NOT DISTINCT", "NULLS");
    clauses.optionalWith();
    return new IndexKeys(
        List.copyOf(parts), tokens.accept("WHERE") ? tokens.expressionText() : null);
  }

  private static Part part(TokenCursor tokens, Clauses clauses) {
    boolean bracketed = tokens.accept("(");
    Token first = tokens.peek(1);
    boolean bare = !bracketed && Set.of(",", ")").contains(tokens.peek(2).image);
    String column =
        bare
            ? tokens.name()
            : tokens.expression() instanceof SqlIdentifier name && name.isSimple()
                ? name.getSimple()
                : null;
    String text = column != null ? column : tokens.textFrom(first);
    if (bracketed) {
      tokens.expect(")");
    }
    clauses.refuse("COLLATE", "COLLATE");
    if (tokens.word().matches("\"?\\w+_PATTERN_OPS\"?")) {
      // Text is always ordered by its bytes.
      tokens.take();
    }
    boolean descending = !tokens.accept("ASC") && tokens.accept("DESC");
    boolean nullsFirst =
        tokens.accept("NULLS", "FIRST") || (!tokens.accept("NULLS", "LAST") && descending);
    return new Part(text, column != null, KeyOrder.of(descending, nullsFirst));
  }

  /** The names of the columns, and the texts of the expressions. */
  public List<String> texts() {
    return parts.stream().map(Part::text).toList();
  }

  public String sql() {
    return parts.stream()
            .map(part -> part.sql() + part.order.clause())
            .collect(Collectors.joining(", ", "(", ")"))
        + (condition == null ? "" : " WHERE " + condition);
  }
}
